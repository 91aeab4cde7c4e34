package blocklock.receiver.profile;

import blocklock.hw.StreamInfo;
import blocklock.receiver.pipeline.Status;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What a {@link Profiler} found. */
public final class Profile {
  /** With fewer, one block in a thousand is less than one block. */
  private static final int ENOUGH_BLOCKS = 1000;

  private static final double ENOUGH_SECONDS = 1;

  final String waveform;
  final StreamInfo stream;
  final Run run;
  final Status status;
  final Phase steady;
  final Phase startUp;

  /** How many times the recording was begun. */
  final long plays;

  final Optional<Capacity> capacity;
  final @Nullable Comparison comparison;

  Profile(
      String waveform,
      StreamInfo stream,
      Run run,
      long plays,
      Optional<Capacity> capacity,
      @Nullable Comparison comparison) {
    this.waveform = waveform;
    this.stream = stream;
    this.run = run;
    this.plays = plays;
    this.capacity = capacity;
    this.comparison = comparison;
    status = run.status();
    steady = run.steady();
    startUp = run.startUp();
  }

  public boolean locked() {
    return status.blocks() > 0;
  }

  /** Whether the source broke down. The figures then hold for what came before. */
  public boolean failed() {
    return run.failure != null;
  }

  /** Why it failed, or why nothing locked. */
  public Optional<String> problem() {
    if (run.failure != null) {
      return Optional.of(String.valueOf(run.failure.getMessage()));
    } else if (locked()) {
      return Optional.empty();
    }
    String cause =
        status.samples() == 0
            ? "the source gave no samples"
            : status.ringDroppedSamples() > 0
                ? "the receiver fell behind and dropped samples; see whether 'rx' locks"
                : "check --rate, --format and --offset, or give a longer --duration";
    return Optional.of("no " + waveform + " signal found: " + cause);
  }

  public Map<String, Object> fields() {
    return ProfileFields.of(this);
  }

  public String table() {
    return ProfileTable.of(this);
  }

  /** Steady state, or start-up if no block came in steady state. */
  Phase headline() {
    return steady.blocks() > 0 ? steady : startUp;
  }

  /** What a reader must know before trusting the figures. */
  List<String> notes() {
    List<String> notes = new ArrayList<>();
    if (plays > 1) {
      notes.add("The samples were played " + plays + " times, and acquired anew each time.");
    }
    if (locked() && steady.blocks() == 0) {
      notes.add(
          "There was no steady state: no lock outlasted its backlog. The figures are start-up's.");
    } else if (locked() && (steady.blocks() < ENOUGH_BLOCKS || steady.seconds() < ENOUGH_SECONDS)) {
      notes.add(
          String.format(
              Locale.ROOT,
              "Steady state was short (%d blocks, %.2f s), so its tail is uncertain; raise --duration.",
              steady.blocks(),
              steady.seconds()));
    }
    if (status.ringDroppedSamples() > 0) {
      notes.add("The ring overflowed. Blocks that were dropped have no latency in these figures.");
    }
    if (comparison != null && !comparison.decided()) {
      notes.add("No best flags: the trial with the fewest drops did not reach steady state.");
    }
    return notes;
  }
}
