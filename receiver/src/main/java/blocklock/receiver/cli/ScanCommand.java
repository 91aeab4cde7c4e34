package blocklock.receiver.cli;

import blocklock.dsp.scan.BlockScanner;
import blocklock.dsp.scan.Candidate;
import blocklock.hw.BadInputException;
import blocklock.hw.Quantities;
import blocklock.hw.SampleSource;
import blocklock.hw.StreamInfo;
import blocklock.receiver.scan.Advice;
import blocklock.receiver.scan.Excerpt;
import blocklock.receiver.scan.Verifier;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "scan",
    description = "Find the guard, block size and carrier offset of an unknown signal.",
    sortOptions = false)
final class ScanCommand implements Callable<Integer> {
  /** Asked of a radio when no rate is given: nearly all can do it. */
  private static final double RADIO_RATE_HZ = 2.048e6;

  @Spec @Nullable CommandSpec spec;

  @Mixin(name = "source")
  SourceOptions source = new SourceOptions();

  @Option(
      names = "--duration",
      paramLabel = "SECONDS",
      description = "How much to look through. Default: all of a file; 3 s of a radio or a pipe.")
  @Nullable Double durationSeconds;

  @Option(
      names = "--save",
      paramLabel = "FILE",
      description = "Write the best candidate's waveform file.")
  @Nullable Path save;

  @Option(names = "--force", description = "Let --save replace a file.")
  boolean force;

  @Option(names = "--json", description = "Print one JSON object.")
  boolean json;

  @Override
  public Integer call() throws IOException {
    if (save != null && !force && Files.exists(save, LinkOption.NOFOLLOW_LINKS)) {
      throw new BadInputException(
          save + " exists: choose another name, or give --force to replace it");
    }
    StreamInfo info;
    List<Excerpt> excerpts;
    try (SampleSource samples =
        source.open(source.isRadio() ? OptionalDouble.of(RADIO_RATE_HZ) : OptionalDouble.empty())) {
      info = samples.info();
      excerpts = Excerpt.choose(samples, limit(info));
    }
    if (info.rateHz().isEmpty()) {
      Failures.warn("the sample rate is not known: give --rate for figures in hertz");
    }
    CompletableFuture<List<Advice.Known>> known = CompletableFuture.supplyAsync(Advice::known);
    ScanReport report = scan(info, excerpts.get(0), known);
    for (int i = 1; i < excerpts.size() && report.isEmpty(); i++) {
      report = scan(info, excerpts.get(i), known);
    }
    if (save != null && !report.isEmpty()) {
      Files.writeString(save, report.waveformFile());
    }
    System.out.println(json ? report.json() : report.text());
    return report.isEmpty() ? ExitStatus.NO_SIGNAL : ExitStatus.DONE;
  }

  private ScanReport scan(
      StreamInfo info, Excerpt excerpt, CompletableFuture<List<Advice.Known>> known) {
    ScanReport report = new ScanReport(info, excerpt, sourceWords(info), save);
    for (Candidate candidate : BlockScanner.scan(excerpt.samples())) {
      new Verifier(info, excerpt.samples(), known.join())
          .verify(candidate)
          .ifPresentOrElse(report::add, () -> report.reject(candidate));
    }
    return report;
  }

  private OptionalLong limit(StreamInfo info) {
    if (durationSeconds == null) {
      return OptionalLong.empty();
    }
    if (!(durationSeconds > 0)) {
      throw new IllegalArgumentException("--duration must be a number of seconds above 0");
    }
    double rateHz =
        info.rateHz()
            .orElseThrow(
                () ->
                    new IllegalArgumentException("--duration needs the sample rate: give --rate"));
    return OptionalLong.of(Math.max(1, Math.round(durationSeconds * rateHz)));
  }

  /** The source and its flags as they were given, for the next command. */
  private List<String> sourceWords(StreamInfo info) {
    boolean likeAFlag = source.name.startsWith("-") && source.name.length() > 1;
    List<String> words = new ArrayList<>(List.of(likeAFlag ? "./" + source.name : source.name));
    CommandSpec flags = Objects.requireNonNull(Objects.requireNonNull(spec).mixins().get("source"));
    for (OptionSpec flag : flags.options()) {
      for (String value : flag.originalStringValues()) {
        words.add(flag.longestName());
        if (flag.arity().max() > 0) {
          words.add(value);
        }
      }
    }
    if (source.isRadio() && source.rateHz == null) {
      info.rateHz()
          .ifPresent(hertz -> words.addAll(List.of("--rate", Quantities.formatFlag(hertz))));
    }
    return words;
  }
}
