package blocklock.hw.file;

import blocklock.hw.BadInputException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Optional;
import org.apache.commons.compress.compressors.CompressorInputStream;
import org.apache.commons.compress.compressors.bzip2.BZip2CompressorInputStream;
import org.apache.commons.compress.compressors.gzip.GzipCompressorInputStream;
import org.apache.commons.compress.compressors.xz.XZCompressorInputStream;
import org.apache.commons.compress.compressors.zstandard.ZstdCompressorInputStream;

/** The ways of compressing a whole file that are read. Each is known by its first bytes. */
enum Compression {
  // The three reserved bits of the flags make the chance that samples pass for gzip 1 in 10^8.
  GZIP("gz", "1f8b0800", "ffffffe0"),
  XZ("xz", "fd377a585a00", "ffffffffffff"),
  ZSTD("zst", "28b52ffd", "ffffffff"),
  /** The parallel pzstd begins with a frame of 4 bytes that other readers skip. */
  PZSTD("zstd", "502a4d1804000000", "f0ffffffffffffff"),
  BZIP2("bz2", "425a6830314159", "fffffff0ffffff");

  /** The history that a decoder may keep. It is zstd's own default, and twice that of xz -9. */
  static final int WINDOW_MIB = 128;

  private final String extension;
  private final String magicHex;
  private final String maskHex;

  Compression(String extension, String magicHex, String maskHex) {
    this.extension = extension;
    this.magicHex = magicHex;
    this.maskHex = maskHex;
  }

  /** Waits for a pipe's next byte only while those so far could begin compressed data. */
  static Optional<Compression> of(ByteInput input) throws IOException {
    for (Compression compression : values()) {
      if (compression.starts(input)) {
        return Optional.of(compression);
      }
    }
    return Optional.empty();
  }

  private boolean starts(ByteInput input) throws IOException {
    byte[] magic = HexFormat.of().parseHex(magicHex);
    byte[] mask = HexFormat.of().parseHex(maskHex);
    for (int i = 0; i < magic.length; i++) {
      ByteBuffer start = input.peek(i + 1);
      if (start.limit() <= i || (start.get(i) & mask[i]) != magic[i]) {
        return false;
      }
    }
    return true;
  }

  static Optional<Compression> named(String extension) {
    return Arrays.stream(values()).filter(each -> each.extension.equals(extension)).findFirst();
  }

  /** The name that a file has once it is unpacked. */
  static String plainName(String name) {
    String extension = FileNames.extension(name);
    if (extension.equals("tgz") || extension.equals("txz")) {
      return name.substring(0, name.length() - extension.length()) + "tar";
    }
    return named(extension).isPresent() ? name.substring(0, name.lastIndexOf('.')) : name;
  }

  /** A file that a compressor has left in the place of {@code plain}. */
  static Optional<Path> copyOf(Path plain) {
    return Arrays.stream(values())
        .map(each -> Path.of(plain + "." + each.extension))
        .filter(Files::exists)
        .findFirst();
  }

  /** Opens a file, and unpacks it only if its name says that it is compressed. */
  static ByteInput openByName(Path path) throws IOException {
    ByteInput input = ByteInput.open(path);
    if (named(FileNames.extension(path.toString())).isPresent() && !input.unpackIfCompressed()) {
      input.close();
      throw notAsNamed();
    }
    return input;
  }

  static BadInputException notAsNamed() {
    return new BadInputException(
        "its name says that it is compressed, but its bytes do not: if it was unpacked, rename it");
  }

  /** Reads on through streams that were joined, as parallel compressors and {@code cat} do. */
  CompressorInputStream decoder(InputStream packed) throws IOException {
    return switch (this) {
      case GZIP ->
          GzipCompressorInputStream.builder()
              .setInputStream(packed)
              .setDecompressConcatenated(true)
              .get();
      case XZ ->
          XZCompressorInputStream.builder()
              .setInputStream(packed)
              .setDecompressConcatenated(true)
              .setMemoryLimitKiB((WINDOW_MIB + 1) << 10)
              .get();
      case ZSTD, PZSTD -> new ZstdCompressorInputStream(packed);
      case BZIP2 -> new BZip2CompressorInputStream(packed, true);
    };
  }

  @Override
  public String toString() {
    return this == PZSTD ? "zstd" : name().toLowerCase(Locale.ROOT);
  }
}
