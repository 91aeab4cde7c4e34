package blocklock.hw.file;

import blocklock.hw.BadInputException;
import blocklock.hw.Quantities;
import blocklock.hw.SampleFormat;
import blocklock.hw.SampleSource;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** Finds a recording's container, and weighs the flags, the header and the name. */
final class RecordingOpener {
  private final String name;
  private final String label;

  /** The name less the ending of a compressed file, as {@code a.cu8} is of {@code a.cu8.gz}. */
  private final String plainName;

  private final boolean namedCompressed;
  private final String extension;
  private final RecordingOptions options;
  private final Clues named;
  private final Consumer<String> warnings;
  private final Consumer<String> notes;

  RecordingOpener(
      String name, RecordingOptions options, Consumer<String> warnings, Consumer<String> notes) {
    this.name = name;
    this.options = options;
    label = name.equals("-") ? "standard input" : name;
    plainName = Compression.plainName(name);
    namedCompressed = !plainName.equals(name);
    extension = FileNames.extension(plainName);
    named = FileNames.read(plainName);
    this.warnings = text -> warnings.accept(label + " " + text);
    this.notes = text -> notes.accept(label + ": " + text);
  }

  SampleSource open() throws IOException {
    try {
      return name.equals("-") ? open(ByteInput.standardInput()) : open(Path.of(name));
    } catch (BadInputException error) {
      String message = String.valueOf(error.getMessage());
      throw message.startsWith(label + " ")
          ? error
          : new BadInputException(label + ": " + message, error);
    }
  }

  private SampleSource open(Path path) throws IOException {
    if (extension.equals("sigmf-collection")) {
      throw new BadInputException("it is a collection: name one of its .sigmf-meta files");
    }
    if (extension.equals("sigmf") || extension.equals("tar")) {
      return open(SigmfArchive.open(path, warnings));
    }
    if (namedCompressed && extension.equals("sigmf-meta")) {
      throw new BadInputException("its metadata is compressed: unpack that file alone");
    }
    SigmfFiles pair = SigmfFiles.of(Path.of(plainName));
    boolean described =
        Files.exists(pair.meta()) && (SigmfFiles.isEither(plainName) || !Files.exists(path));
    return described || extension.equals("sigmf-meta")
        ? open((namedCompressed ? new SigmfFiles(pair.meta(), path) : pair).open())
        : open(ByteInput.open(path));
  }

  private SampleSource open(SigmfDataset dataset) throws IOException {
    try {
      dataset.mentionOddities(warnings);
      if (options.checksum()) {
        reportChecksum(dataset.verifyChecksum());
      }
      return source(dataset.input(), dataset);
    } catch (IOException | RuntimeException error) {
      dataset.input().close();
      throw error;
    }
  }

  private SampleSource open(ByteInput input) throws IOException {
    try {
      if (options.checksum()) {
        reportChecksum(false);
      }
      return source(input, recognize(input));
    } catch (IOException | RuntimeException error) {
      input.close();
      throw error;
    }
  }

  private void reportChecksum(boolean verified) {
    if (verified) {
      notes.accept("the SHA-512 checksum matches");
    } else {
      warnings.accept("has no checksum to verify");
    }
  }

  private Container recognize(ByteInput input) throws IOException {
    boolean formatKnown = options.format().isPresent() || named.format().isPresent();
    Optional<FileKind> claimed = FileKind.named(extension);
    // Waiting for a pipe's first bytes would put the receiver's start-up after them.
    if (!input.rereadable() && formatKnown && claimed.isEmpty() && !namedCompressed) {
      return SingleRun.rawOrCompressed(input);
    }
    if (!input.unpackIfCompressed() && namedCompressed) {
      throw Compression.notAsNamed();
    }
    Optional<FileKind> kind = FileKind.of(input.peek(FileKind.TELLING_BYTES));
    if (kind.isEmpty() && extension.equals("sdriq") && Sdriq.plausible(input.peek(Sdriq.BYTES))) {
      warnings.accept("has a header that is old or fails its checksum: check the rate");
      kind = claimed;
    }
    if (kind.isPresent()) {
      return kind.get().open(input, options.format().isPresent() ? unsaid -> {} : notes);
    }
    if (claimed.isPresent() && !formatKnown) {
      throw claimed.get().withoutHeader(hint(input));
    }
    return SingleRun.raw(input);
  }

  private SampleSource source(ByteInput input, Container container) throws IOException {
    Clues flags = new Clues(options.format(), options.rateHz(), options.frequencyHz());
    Clues stated = flags.or(container.clues());
    Clues all = stated.or(named);
    if (all.format().isEmpty()) {
      throw unknownFormat(input);
    }
    SampleFormat format = all.format().orElseThrow();
    FrameLayout layout = FrameLayout.of(format, container.numbersPerFrame(), options.channel());
    List<String> overruled = differences(container.clues(), all);
    if (!overruled.isEmpty()) {
      notes.accept("the flags overrule its header's " + String.join(", ", overruled));
    }
    List<String> assumed = differences(all, stated);
    if (!assumed.isEmpty()) {
      notes.accept("assuming " + String.join(", ", assumed) + " from its name");
    }
    if (layout.channels() > 1) {
      notes.accept(
          "reading channel %d; --channel picks from 0 to %d"
              .formatted(layout.channel(), layout.channels() - 1));
    }
    return new RecordingSource(label, input, container, layout, all, firstSample(all), warnings);
  }

  /** What {@code these} say and {@code those} do not, in words. */
  private static List<String> differences(Clues these, Clues those) {
    List<String> words = new ArrayList<>();
    if (!these.format().equals(those.format())) {
      these.format().ifPresent(format -> words.add("format " + format));
    }
    if (!these.rateHz().equals(those.rateHz())) {
      these.rateHz().ifPresent(hertz -> words.add("rate " + Quantities.formatRate(hertz)));
    }
    if (!these.frequencyHz().equals(those.frequencyHz())) {
      these
          .frequencyHz()
          .ifPresent(hertz -> words.add("frequency " + Quantities.formatHertz(hertz)));
    }
    return words;
  }

  private long firstSample(Clues clues) throws BadInputException {
    if (options.startSeconds() == 0) {
      return 0;
    }
    if (clues.rateHz().isEmpty() && options.fallbackRateHz().isEmpty()) {
      throw new BadInputException("--start needs the sample rate: give --rate");
    }
    return Math.round(
        options.startSeconds() * clues.rateHz().orElseGet(options.fallbackRateHz()::getAsDouble));
  }

  private BadInputException unknownFormat(ByteInput input) throws IOException {
    String cause =
        extension.equals("sigmf-data")
            ? "its .sigmf-meta file is missing"
            : "its sample format is not known";
    return new BadInputException(cause + ": " + hint(input));
  }

  private static String hint(ByteInput input) throws IOException {
    Optional<SampleFormat> guess =
        input.rereadable() ? FormatGuess.of(input.peek(FormatGuess.BYTES)) : Optional.empty();
    return "give --format cf32, cf64, cs16, cs8 or cu8"
        + guess.map(format -> " (it looks like " + format + ")").orElse("");
  }
}
