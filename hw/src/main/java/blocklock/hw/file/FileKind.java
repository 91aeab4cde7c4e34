package blocklock.hw.file;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import blocklock.hw.BadInputException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.Consumer;

/** The files that are known by their first bytes: those that are read, and those only named. */
enum FileKind {
  WAV("an audio header", "wav|rf64"),
  SUN_AUDIO("an audio header", "au|snd"),
  UFF("an XML header", "uff"),
  SDRIQ("an SDRangel header", "sdriq"),
  NPY("a NumPy header", "npy"),
  FLAC("a FLAC header", "flac"),
  MATLAB("a MATLAB header", "mat"),
  HDF5("an HDF5 header", "h5|hdf5"),
  ARCHIVE("an archive's header", "zip|npz|7z");

  /** How many bytes {@link #of} needs. */
  static final int TELLING_BYTES = 32;

  private final String header;
  private final String extensions;

  FileKind(String header, String extensions) {
    this.header = header;
    this.extensions = extensions;
  }

  static Optional<FileKind> of(ByteBuffer start) {
    String text =
        ISO_8859_1.decode(start.slice(0, Math.min(TELLING_BYTES, start.limit()))).toString();
    return Arrays.stream(values()).filter(kind -> kind.starts(start, text)).findFirst();
  }

  /** The kind that an extension claims. */
  static Optional<FileKind> named(String extension) {
    return Arrays.stream(values()).filter(kind -> extension.matches(kind.extensions)).findFirst();
  }

  /** Such as "a NumPy header". */
  String header() {
    return header;
  }

  private boolean starts(ByteBuffer bytes, String text) {
    return switch (this) {
      case WAV -> Wav.starts(bytes);
      case SUN_AUDIO -> SingleRun.startsSunAudio(bytes);
      case UFF -> UffHeader.starts(text);
      case SDRIQ -> Sdriq.starts(bytes);
      case NPY -> text.startsWith(Npy.MAGIC);
      case FLAC -> text.startsWith("fLaC") || (text.startsWith("OggS") && text.endsWith("FLA"));
      case MATLAB ->
          text.startsWith("MATLAB ")
              || text.startsWith("Octave-1-")
              || text.startsWith("# Created by Octave");
      case HDF5 -> text.startsWith("\u0089HDF\r\n");
      case ARCHIVE -> text.startsWith("PK\3\4") || text.startsWith("7z\u00bc\u00af'");
    };
  }

  /**
   * Reads the header.
   *
   * @param notes told of what was assumed about the format
   * @throws BadInputException for a kind that is not read, with what it is and how to convert it
   */
  Container open(ByteInput input, Consumer<String> notes) throws IOException {
    return switch (this) {
      case WAV -> new Wav(input);
      case SUN_AUDIO -> SingleRun.sunAudio(input);
      case UFF -> new Uff(input);
      case SDRIQ -> Sdriq.open(input);
      case NPY -> new Npy(input, notes);
      case FLAC, MATLAB, HDF5, ARCHIVE -> throw withoutHeader("");
    };
  }

  /** The error for a file of this name whose header, if it has one, is not read. */
  BadInputException withoutHeader(String formatHint) {
    return new BadInputException(
        switch (this) {
          case WAV, SUN_AUDIO, SDRIQ, NPY ->
              "it has no " + header.replaceFirst("an? ", "") + ": " + formatHint;
          case UFF -> "it has no XML header, which a recorder writes last: " + formatHint;
          case FLAC ->
              "it is FLAC audio, which is not read: convert it to WAV with 'flac -d', or pipe"
                  + " 'flac -dc' to '-'";
          case MATLAB ->
              "it is a MATLAB file, which is not read: write the samples x as cf32 with"
                  + " fwrite(f, [real(x(:)) imag(x(:))].', 'float32')";
          case HDF5 -> "it is an HDF5 file, which is not read: save its samples with numpy.save";
          case ARCHIVE ->
              "it is a zip or 7z archive, as NumPy's .npz is, which is not read: unpack it first";
        });
  }
}
