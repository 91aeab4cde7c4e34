package blocklock.receiver.profile;

import static blocklock.receiver.output.Json.round;

import blocklock.receiver.pipeline.Series;
import blocklock.receiver.pipeline.Status;
import java.util.LinkedHashMap;
import java.util.Map;

/** A profile for programs. What could not be measured is NaN, which JSON writes as null. */
final class ProfileFields {
  private ProfileFields() {}

  static Map<String, Object> of(Profile profile) {
    Run run = profile.run;
    Status status = profile.status;
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("status", profile.failed() ? "failed" : profile.locked() ? "done" : "no-signal");
    profile.problem().ifPresent(text -> fields.put("error", text));
    fields.put("waveform", profile.waveform);
    fields.put("source", profile.stream.description());
    fields.put("sample_rate", run.rateHz());
    fields.put("flags", Comparison.flags(run.threading));
    fields.put("samples", status.samples());
    fields.put("plays", profile.plays);
    fields.put("locks", status.locks());
    fields.put("time_to_lock_seconds", round(status.firstLockSeconds(), 4));
    fields.put("phase", profile.headline().steady() ? "steady" : "start_up");
    fields.putAll(phase(profile.headline()));
    fields.put("start_up", phase(profile.startUp));
    fields.put("allocated_bytes_per_block", run.threads.bytesPerBlock());
    fields.put("allocation_watched_blocks", run.threads.watchedBlocks());
    fields.put("dropped_samples", status.droppedSamples());
    fields.put("ring_dropped_samples", status.ringDroppedSamples());
    fields.put("ring_occupancy", occupancy(run));
    Map<String, Double> cpu = run.threads.cpuShares();
    cpu.replaceAll((thread, share) -> round(share, 4));
    fields.put("thread_cpu", cpu);
    fields.put("collector_pauses", pauses(run.pauses));
    fields.put("algorithm_delay_samples", delays(run));
    profile.capacity.ifPresent(capacity -> fields.putAll(capacity(capacity)));
    if (profile.comparison != null) {
      fields.put("compare", comparison(profile.comparison));
    }
    fields.put("notes", profile.notes());
    return fields;
  }

  private static Map<String, Object> phase(Phase phase) {
    Map<String, Object> latency = new LinkedHashMap<>();
    Map<String, Object> load = new LinkedHashMap<>();
    latency.put(Series.END_TO_END.key(), percentiles(phase, Series.END_TO_END));
    latency.put(Series.SOURCE.key(), percentiles(phase, Series.SOURCE));
    for (Stage stage : Stage.values()) {
      Map<String, Object> parts = percentiles(phase, stage.total);
      parts.put("queue", percentiles(phase, stage.queue));
      parts.put("work", percentiles(phase, stage.work));
      load.put(stage.total.key(), round(phase.load(stage.work), 5));
      stage.steps().forEach(step -> parts.put(step.key(), percentiles(phase, step)));
      latency.put(stage.total.key(), parts);
    }
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("seconds", round(phase.seconds(), 4));
    fields.put("blocks", phase.blocks());
    fields.put("latency_us", latency);
    fields.put("load", load);
    return fields;
  }

  private static Map<String, Object> percentiles(Phase phase, Series series) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("p50", round(phase.durations().micros(series, 50), 2));
    fields.put("p99", round(phase.durations().micros(series, 99), 2));
    fields.put("p999", round(phase.durations().micros(series, 99.9), 2));
    fields.put("max", round(phase.durations().micros(series, 100), 2));
    return fields;
  }

  private static Map<String, Object> occupancy(Run run) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("steady_mean", round(run.meanSteadyOccupancy(), 4));
    fields.put("max", round(run.mostOccupancy, 4));
    return fields;
  }

  private static Map<String, Object> pauses(Pauses pauses) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("count", pauses.count);
    fields.put("total_ms", pauses.totalMillis);
    fields.put("max_ms", pauses.longestMillis);
    return fields;
  }

  private static Map<String, Object> delays(Run run) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("front_end", run.receiver.frontEndDelay());
    fields.put("demodulator", run.trackingDelay);
    fields.put("acquisition", run.acquisitionDelay);
    return fields;
  }

  private static Map<String, Object> capacity(Capacity capacity) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("bottleneck", capacity.stage().total.key());
    capacity.step().ifPresent(step -> fields.put("bottleneck_step", step.key()));
    fields.put("highest_sample_rate", Math.round(capacity.highestRateHz()));
    fields.put("highest_sample_rate_from", capacity.flatOut() ? "flat-out" : "load");
    return fields;
  }

  private static Map<String, Object> comparison(Comparison comparison) {
    Map<String, Object> fields = new LinkedHashMap<>();
    if (comparison.decided()) {
      fields.put("best", Comparison.flags(comparison.best()));
    }
    fields.put("trials", comparison.trials().stream().map(ProfileFields::trial).toList());
    fields.put("skipped", comparison.skipped().stream().map(Comparison::flags).toList());
    return fields;
  }

  private static Map<String, Object> trial(Comparison.Trial trial) {
    Map<String, Object> fields = new LinkedHashMap<>();
    fields.put("flags", Comparison.flags(trial.threading()));
    fields.put("p50_us", round(trial.p50Micros(), 2));
    fields.put("p99_us", round(trial.p99Micros(), 2));
    fields.put("dropped_samples", trial.droppedSamples());
    fields.put("cores", round(trial.cores(), 3));
    return fields;
  }
}
