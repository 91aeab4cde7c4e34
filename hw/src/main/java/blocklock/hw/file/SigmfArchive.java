package blocklock.hw.file;

import blocklock.hw.BadInputException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.NonWritableChannelException;
import java.nio.channels.SeekableByteChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarFile;

/**
 * Reads a recording where it lies in a tar file. Nothing is unpacked, so no name reaches the disk.
 */
final class SigmfArchive {
  private static final int MAX_HEADER_BYTES = 8 << 20;

  private SigmfArchive() {}

  static SigmfDataset open(Path archive, Consumer<String> warnings) throws IOException {
    if (Files.exists(archive) && !Files.isRegularFile(archive)) {
      throw new BadInputException("a SigMF archive must be a plain file");
    }
    ByteInput tar = ByteInput.open(archive);
    try {
      tar.unpackIfCompressed();
      return open(tar, warnings);
    } catch (IOException | RuntimeException error) {
      tar.close();
      throw error;
    }
  }

  private static SigmfDataset open(ByteInput tar, Consumer<String> warnings) throws IOException {
    List<TarArchiveEntry> files = list(tar);
    // macOS adds a "._" twin of each file.
    List<TarArchiveEntry> metas =
        files.stream()
            .filter(file -> FileNames.extension(file.getName()).equals("sigmf-meta"))
            .filter(file -> !("/" + file.getName()).contains("/._"))
            .toList();
    if (metas.isEmpty()) {
      throw new BadInputException(
          "the archive holds no .sigmf-meta file; if it was cut short, unpack it and give --format");
    }
    String name = metas.get(0).getName();
    if (name.startsWith("/") || ("/" + name.replace('\\', '/')).contains("/../")) {
      throw new BadInputException(
          "a name in the archive leads outside it: pack it again with relative names");
    }
    if (metas.size() > 1) {
      warnings.accept(
          "holds %d recordings: reading %s; unpack it for the others"
              .formatted(metas.size(), name));
    }
    SigmfMetadata metadata = SigmfParser.read(content(tar, metas.get(0)));
    String dataset = metadata.dataset();
    String samples =
        dataset == null
            ? name.substring(0, name.length() - SigmfFiles.META.length()) + SigmfFiles.DATA
            : name.substring(0, name.lastIndexOf('/') + 1) + SigmfFiles.bareName(dataset);
    for (TarArchiveEntry file : files) {
      if (file.getName().equalsIgnoreCase(samples)) {
        ByteInput input = content(tar, file);
        return new SigmfDataset(metadata, input, input.remaining() < file.getSize());
      }
    }
    throw new BadInputException("the archive lacks " + samples + " as a plain file: pack it again");
  }

  private static ByteInput content(ByteInput tar, TarArchiveEntry file) {
    return tar.part(file.getDataOffset(), file.getSize());
  }

  private static List<TarArchiveEntry> list(ByteInput archive) throws IOException {
    try (TarFile tar = new TarFile(new HeadersOnly(archive))) {
      return tar.getEntries().stream()
          .filter(
              entry ->
                  entry.isFile() && !entry.isLink() && !entry.isSymbolicLink() && !entry.isSparse())
          .toList();
    } catch (BadInputException named) {
      throw named;
    } catch (IOException | RuntimeException error) {
      throw new BadInputException(
          "it is not a tar archive that can be read: unpack it and name the .sigmf-meta file",
          error);
    }
  }

  /**
   * Bounds what listing may read, as names are held in memory. It also hides the file's end, so
   * that an archive that was cut short still lists what it has.
   */
  private static final class HeadersOnly implements SeekableByteChannel {
    private final ByteInput file;
    private long bytesRead;

    HeadersOnly(ByteInput file) {
      this.file = file;
    }

    @Override
    public int read(ByteBuffer into) throws IOException {
      if (bytesRead > MAX_HEADER_BYTES) {
        throw new IOException("the archive's headers are too large");
      }
      // TarFile takes a short read for the archive's end.
      int start = into.position();
      while (into.hasRemaining() && file.read(into, into.remaining()) > 0) {}
      int count = into.position() - start;
      bytesRead += count;
      return count == 0 && into.hasRemaining() ? -1 : count;
    }

    @Override
    public long size() {
      return Long.MAX_VALUE;
    }

    @Override
    public long position() {
      return file.position();
    }

    @Override
    public SeekableByteChannel position(long to) {
      file.seek(to);
      return this;
    }

    @Override
    public int write(ByteBuffer from) {
      throw new NonWritableChannelException();
    }

    @Override
    public SeekableByteChannel truncate(long size) {
      throw new NonWritableChannelException();
    }

    @Override
    public boolean isOpen() {
      return true;
    }

    @Override
    public void close() {} // the samples are read from the same input
  }
}
