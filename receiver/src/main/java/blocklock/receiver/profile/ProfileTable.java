package blocklock.receiver.profile;

import blocklock.hw.Quantities;
import blocklock.receiver.pipeline.Series;
import blocklock.receiver.pipeline.Status;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;
import java.util.stream.Collectors;

/** A profile for people. */
final class ProfileTable {
  private static final String ROW = "%-20s %10s %10s %10s %10s %8s";
  private static final String TRIAL = "%-47s %9s %9s %9s %6s";

  private final StringBuilder text = new StringBuilder();

  private ProfileTable() {}

  static String of(Profile profile) {
    ProfileTable table = new ProfileTable();
    if (profile.comparison != null) {
      table.comparison(profile.comparison);
    }
    table.line(
        "%s from %s at %s, with %s",
        profile.waveform,
        profile.stream.description(),
        Quantities.formatRate(profile.run.rateHz()),
        Comparison.flags(profile.run.threading));
    if (profile.steady.blocks() > 0) {
      table.phase(profile.steady);
    }
    table.phase(profile.startUp);
    table.line("");
    table.facts(profile.run, profile.status);
    profile.capacity.ifPresent(capacity -> table.capacity(capacity, profile.run.rateHz()));
    profile.notes().forEach(note -> table.line("Note: %s", note));
    return table.text.toString();
  }

  private void phase(Phase phase) {
    line("%n%s: %d blocks in %.2f s of samples", phase.title(), phase.blocks(), phase.seconds());
    line(ROW, "microseconds", "p50", "p99", "p99.9", "max", "load");
    row(phase, "source", Series.SOURCE, false);
    for (Stage stage : Stage.values()) {
      row(phase, words(stage.total.key()) + " queue", stage.queue, false);
      row(phase, words(stage.total.key()) + " work", stage.work, true);
      if (phase.steady()) {
        stage.steps().stream()
            .filter(step -> phase.durations().count(step) > 0)
            .forEach(step -> row(phase, "  " + step.key(), step, true));
      }
    }
    row(phase, "end to end", Series.END_TO_END, false);
  }

  private void row(Phase phase, String label, Series series, boolean work) {
    var durations = phase.durations();
    line(
        ROW,
        label,
        number(durations.micros(series, 50), 1),
        number(durations.micros(series, 99), 1),
        number(durations.micros(series, 99.9), 1),
        number(durations.micros(series, 100), 1),
        work && durations.count(series) > 0 ? percent(phase.load(series)) : "");
  }

  private void facts(Run run, Status status) {
    line("Time to lock     %s ms", number(status.firstLockSeconds() * 1e3, 1));
    line(
        "Algorithm delay  %d samples in the front end, %d in the demodulator; %d or more to lock",
        run.receiver.frontEndDelay(), run.trackingDelay, run.acquisitionDelay);
    line(
        "Dropped          %d samples at the ring, %d before it",
        status.ringDroppedSamples(), status.sourceLostSamples());
    line(
        "Ring occupancy   %s in steady state, %s at most",
        percent(run.meanSteadyOccupancy()), percent(run.mostOccupancy));
    line(
        "Allocated        %s bytes a block, over %d blocks",
        number(run.threads.bytesPerBlock(), 2), run.threads.watchedBlocks());
    line(
        "Collector        %d pauses, %d ms in all, %d ms at most",
        run.pauses.count, run.pauses.totalMillis, run.pauses.longestMillis);
    line(
        "Threads' CPU     %s",
        run.threads.cpuShares().entrySet().stream()
            .map(thread -> words(thread.getKey()) + " " + percent(thread.getValue()))
            .collect(Collectors.joining(", ")));
  }

  private void capacity(Capacity capacity, double rateHz) {
    double highest = new BigDecimal(capacity.highestRateHz(), new MathContext(2)).doubleValue();
    line(
        "Bottleneck       %s%s",
        words(capacity.stage().total.key()),
        capacity.step().map(step -> ", most of all its " + step.key() + " step").orElse(""));
    line(
        "Highest rate     %s %s, %.1f times this one",
        capacity.flatOut() ? "about" : "at least",
        Quantities.formatRate(highest),
        capacity.highestRateHz() / rateHz);
  }

  private void comparison(Comparison comparison) {
    line(TRIAL, "End to end, microseconds", "p50", "p99", "dropped", "cores");
    for (Comparison.Trial trial : comparison.trials()) {
      line(
          TRIAL,
          Comparison.flags(trial.threading()),
          number(trial.p50Micros(), 1),
          number(trial.p99Micros(), 1),
          trial.droppedSamples(),
          number(trial.cores(), 2));
    }
    if (!comparison.skipped().isEmpty()) {
      line("Skipped %d layouts that would spin on too few cores.", comparison.skipped().size());
    }
    if (comparison.decided()) {
      line("Best flags: %s", Comparison.flags(comparison.best()));
    }
    line("");
  }

  private void line(String format, Object... values) {
    text.append(String.format(Locale.ROOT, format, values).stripTrailing()).append('\n');
  }

  static String words(String key) {
    return key.replace('_', ' ');
  }

  private static String number(double value, int decimals) {
    return Double.isFinite(value) ? String.format(Locale.ROOT, "%." + decimals + "f", value) : "-";
  }

  private static String percent(double share) {
    return Double.isFinite(share) ? number(100 * share, 1) + "%" : "-";
  }
}
