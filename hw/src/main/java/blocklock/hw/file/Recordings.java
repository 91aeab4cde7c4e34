package blocklock.hw.file;

import blocklock.hw.BadInputException;
import blocklock.hw.SampleFormat;
import blocklock.hw.SampleSink;
import blocklock.hw.SampleSource;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** Opens and creates recordings by name. {@code -} is standard input or output. */
public final class Recordings {
  private Recordings() {}

  /** Opens a recording, and tells {@code warnings} both of faults and of what was assumed. */
  public static SampleSource open(String name, RecordingOptions options, Consumer<String> warnings)
      throws IOException {
    return open(name, options, warnings, warnings);
  }

  /**
   * Opens a file, a named pipe or standard input. A rate that nothing gives is left empty.
   *
   * @param warnings told of faults that were worked around, now or later from the reading thread
   * @param notes told of what was assumed
   * @throws BadInputException if the recording is damaged or its format cannot be known
   */
  public static SampleSource open(
      String name, RecordingOptions options, Consumer<String> warnings, Consumer<String> notes)
      throws IOException {
    return new RecordingOpener(name, options, warnings, notes).open();
  }

  /**
   * Creates a SigMF recording if the name has a SigMF extension, or has none and no format is
   * given. Otherwise it writes raw samples, as {@code format} or the extension says. SigMF and
   * pipes default to cf32.
   *
   * @param overwrite whether an existing file may be replaced
   */
  public static SampleSink create(
      String name, Optional<SampleFormat> format, RecordingHeader header, boolean overwrite)
      throws IOException {
    if (name.equals("-")) {
      return RawWriter.standardOutput(format.orElse(SampleFormat.CF32));
    }
    Path path = Path.of(name);
    boolean pipe = RawWriter.isPipe(path);
    if (isWrittenAsSigmf(name, format)) {
      return SigmfWriter.create(path, format.orElse(SampleFormat.CF32), header, overwrite);
    }
    Optional<SampleFormat> chosen = format.or(() -> FileNames.read(name).format());
    RawWriter.requireWritable(path, overwrite);
    if (chosen.isEmpty() && !pipe) {
      throw new BadInputException(
          name + ": give --format, or end the name in .sigmf-meta, .cf32, .cs16, .cs8 or .cu8");
    }
    return RawWriter.create(path, chosen.orElse(SampleFormat.CF32), overwrite);
  }

  /** The files that {@link #create} makes of a name. Refuses a kind that is not written. */
  public static List<Path> files(String name, Optional<SampleFormat> format)
      throws BadInputException {
    return isWrittenAsSigmf(name, format)
        ? SigmfWriter.files(Path.of(name))
        : List.of(Path.of(name));
  }

  private static boolean isWrittenAsSigmf(String name, Optional<SampleFormat> format)
      throws BadInputException {
    String extension = FileNames.extension(name);
    if (extension.equals("tar")
        || FileKind.named(extension).isPresent()
        || Compression.named(extension).isPresent()) {
      throw new BadInputException(
          "." + extension + " files are not written: end the name in .sigmf-meta, .cf32 or .cs16");
    }
    Path path = Path.of(name);
    return extension.startsWith("sigmf")
        || (extension.isEmpty()
            && format.isEmpty()
            && !RawWriter.isPipe(path)
            && !Files.isDirectory(path));
  }
}
