package blocklock.receiver.cli;

import blocklock.config.WaveformFile;
import blocklock.dsp.simulate.Transmission;
import blocklock.dsp.waveform.BlockSchedule;
import blocklock.dsp.waveform.Waveform;
import blocklock.hw.SampleSource;
import blocklock.receiver.identify.Target;
import blocklock.receiver.output.Json;
import blocklock.receiver.page.Controls;
import blocklock.receiver.profile.Profile;
import blocklock.receiver.profile.ProfileFolder;
import blocklock.receiver.profile.Profiler;
import blocklock.receiver.profile.Replay;
import blocklock.receiver.transmit.RoughLink;
import blocklock.receiver.transmit.SimulatedSource;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.OptionalDouble;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.IDefaultValueProvider;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

@Command(
    name = "profile",
    description = {
      "Measure latency and load by stage, at the source's own rate.",
      "With no SOURCE, a simulated signal is used."
    },
    customSynopsis = "blocklock profile [SOURCE] --waveform NAME|FILE [OPTIONS]",
    defaultValueProvider = ProfileCommand.OptionalSource.class)
final class ProfileCommand implements Callable<Integer> {
  private static final double SIMULATED_SECONDS = 3;

  /** Enough for the slowest acquisition, and as many again after it. */
  private static final int LEAST_SIMULATED_BLOCKS = 128;

  @Spec @Nullable CommandSpec spec;

  @Mixin WaveformOptions waveform = new WaveformOptions();

  @Option(names = "--compare", description = "Try threads, waits and slot sizes; print the best.")
  boolean compare;

  @Option(names = "--json", description = "Print JSON in place of the table.")
  boolean json;

  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "Write profile.json, latency.hlog and latency.png.")
  @Nullable Path out;

  @Option(names = "--force", description = "Replace files that exist.")
  boolean force;

  @Mixin PageOptions pageOptions = new PageOptions();
  @Mixin ReceiverOptions receiver = new ReceiverOptions();
  @Mixin SourceOptions source = new SourceOptions();

  /** A default makes SOURCE optional, for this command alone. */
  static final class OptionalSource implements IDefaultValueProvider {
    @Override
    public @Nullable String defaultValue(ArgSpec argument) {
      return argument.isPositional() ? "" : null;
    }
  }

  @Override
  public Integer call() throws IOException {
    Target target = receiver.tuned(waveform.target());
    WaveformFile file = target.file();
    Double seconds = receiver.durationSeconds;
    var plan =
        new Profiler.Plan(
            file.name(),
            receiver.threading(),
            seconds == null ? OptionalDouble.empty() : OptionalDouble.of(seconds),
            compare);
    OutputOptions.checkFiles(
        pageOptions.files(), source.name.isEmpty() ? "simulated:" : source.name, out, force);
    try (SampleSource samples = open(target);
        OpenPage page = new OpenPage(pageOptions, file, () -> Controls.of(samples));
        ProfileFolder folder = folder();
        StopSignal stop = new StopSignal()) {
      Profile profile =
          new Profiler(
                  () -> receiver.builder(target), page, plan, stop::requested, ProfileCommand::show)
              .profile(samples, folder == null ? interval -> {} : folder);
      Terminal.clearLine();
      if (json) {
        System.out.println(Json.of(profile.fields()));
      } else if (profile.locked()) {
        System.out.print(Failures.printable(profile.table()));
      }
      if (folder != null) {
        folder.save(profile);
      }
      if (stop.requested() && !profile.locked()) {
        Failures.note("error: stopped before any block was measured");
      } else {
        profile.problem().ifPresent(text -> Failures.note("error: " + text));
      }
      Exception failure = profile.failed() ? new IOException(profile.problem().orElse("")) : null;
      Exception withReport = page.finish(failure, stop, force);
      if (withReport != null) {
        return stop.finish(
            failure == null ? Failures.report(withReport, false) : ExitStatus.FAILED);
      }
      int exitStatus = stop.finish(profile.locked() ? ExitStatus.DONE : ExitStatus.NO_SIGNAL);
      page.linger(stop);
      return exitStatus;
    }
  }

  private @Nullable ProfileFolder folder() throws IOException {
    if (out == null) {
      return null;
    }
    ReportFolder.prepare(out, ProfileFolder.FILES, force);
    return new ProfileFolder(out);
  }

  private SampleSource open(Target target) throws IOException {
    WaveformFile file = target.file();
    var given = Objects.requireNonNull(spec).commandLine().getParseResult();
    if (given.hasMatchedPositional(0)) {
      return receiver.open(source, file);
    } else if (target.standard() != null) {
      throw new IllegalArgumentException(
          target.name()
              + " is a standard that is received and not sent; give a SOURCE that carries it");
    }
    CommandSpec ofSources = CommandSpec.forAnnotatedObject(new SourceOptions());
    for (OptionSpec option : given.matchedOptions()) {
      String flag = option.longestName();
      if (List.of("--offset", "--swap-iq").contains(flag)
          || (ofSources.findOption(flag) != null && !flag.equals("--rate"))) {
        throw new IllegalArgumentException(flag + " needs a SOURCE: give one, or leave it out");
      }
    }
    return simulated(file.waveform());
  }

  /** The demo's link, short enough to be made whole before it is played. */
  private SampleSource simulated(Waveform sent) {
    double rate = source.rateHz != null ? source.rateHz : sent.rate() * (sent.shaped() ? 2.4 : 1);
    double blockSamples = new BlockSchedule(sent).period() * rate / sent.rate();
    double seconds = Objects.requireNonNullElse(receiver.durationSeconds, SIMULATED_SECONDS);
    // A little over, since the simulated clock runs fast.
    double wanted = Math.max(LEAST_SIMULATED_BLOCKS, 1.01 * seconds * rate / blockSamples + 1);
    long blocks = (long) Math.max(1, Math.min(wanted, 0.98 * Replay.MOST_SAMPLES / blockSamples));
    var link = RoughLink.of(sent, rate).toBuilder().leadSamples(0).build();
    return new SimulatedSource(new Transmission(sent, link, rate, blocks, 1));
  }

  private static void show(String step) {
    if (Terminal.showsErrors()) {
      Terminal.overwrite(step + "...");
    }
  }
}
