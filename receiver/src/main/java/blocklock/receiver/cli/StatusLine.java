package blocklock.receiver.cli;

import blocklock.hw.StreamInfo;
import blocklock.receiver.pipeline.Receiver;
import blocklock.receiver.pipeline.Status;
import blocklock.receiver.standard.Decoded;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Shows how a reception is going. On a terminal it is one line that is written over. Elsewhere a
 * replay is silent, and a live source logs a line when lock or losses change.
 */
final class StatusLine implements Reception.Watcher {
  private static final long TERMINAL_NANOS = 250_000_000;
  private static final long LOG_NANOS = 1_000_000_000;

  /** Longer than the second in which DAB repeats its labels. */
  private static final long SETTLED_NANOS = 1_500_000_000;

  /** Noise alone touches full scale now and then; more than this share of samples does harm. */
  private static final double HARMFUL_CLIPPING = 1e-4;

  private final StreamInfo stream;
  private final boolean terminal = Terminal.showsErrors();
  private long shownNanos = System.nanoTime();
  private @Nullable Status shown;
  private List<String> identity = List.of();
  private long identityNanos;
  private boolean listed;

  StatusLine(StreamInfo stream) {
    this.stream = stream;
  }

  static boolean clips(Status status) {
    return status.clippedSamples() > HARMFUL_CLIPPING * status.samples();
  }

  static String losses(Status status) {
    return status.droppedSamples()
        + " samples lost in "
        + status.gaps()
        + (status.gaps() == 1 ? " gap" : " gaps")
        + (status.unmeasuredGaps() > 0
            ? ", and more in " + status.unmeasuredGaps() + " of unknown length"
            : "")
        + (status.ringDroppedSamples() > 0
            ? "; the receiver fell behind, see 'blocklock profile'"
            : "");
  }

  @Override
  public void look(Receiver receiver) {
    long now = System.nanoTime();
    if (now - shownNanos < (terminal ? TERMINAL_NANOS : LOG_NANOS)
        || !(terminal || stream.live())) {
      return;
    }
    Status status = receiver.status();
    Status before = shown;
    boolean changed =
        before == null
            || before.locked() != status.locked()
            || before.locks() != status.locks()
            || before.gaps() != status.gaps()
            || clips(before) != clips(status);
    Optional<Decoded> decoded = receiver.decoded();
    decoded.ifPresent(what -> listOnceSettled(what, now));
    String line =
        describe(
            status, before, receiver.tuning().sourceRateHz(), decoded, receiver.missedBursts());
    if (terminal) {
      Terminal.overwrite(line);
    } else if (changed) {
      Failures.note(line);
    }
    shown = status;
    shownNanos = now;
  }

  @Override
  public void finish(Map<String, Object> summary) {
    Terminal.clearLine();
  }

  /** Someone who pipes a stream into a player needs the services long before the end. */
  private void listOnceSettled(Decoded decoded, long now) {
    if (!decoded.identity().equals(identity)) {
      identity = decoded.identity();
      identityNanos = now;
      listed = false;
    } else if (!listed && !identity.isEmpty() && now - identityNanos >= SETTLED_NANOS) {
      listed = true;
      decoded
          .refusal()
          .ifPresentOrElse(Failures::warn, () -> Failures.note(DecodedText.of(decoded)));
    }
  }

  private String describe(
      Status status,
      @Nullable Status before,
      double rateHz,
      Optional<Decoded> decoded,
      long missed) {
    StringBuilder line = new StringBuilder();
    stream
        .sampleCount()
        .ifPresent(total -> line.append(100 * status.samples() / Math.max(1, total)).append("%  "));
    line.append(String.format(Locale.ROOT, "%.1f s  ", status.samples() / rateHz));
    double merDb = before == null ? status.merDb() : status.merDbSince(before);
    boolean locked = status.locked() && status.blocks() > 0;
    line.append(
        locked ? String.format(Locale.ROOT, "locked  %+.0f Hz  ", status.cfoHz()) : "searching  ");
    if (locked && !Double.isNaN(merDb)) {
      line.append(String.format(Locale.ROOT, "MER %.1f dB  ", merDb));
    }
    line.append(
        decoded
            .map(Decoded::headline)
            .filter(text -> !text.isEmpty())
            .orElse(status.blocks() + " blocks"));
    if (missed > 0) {
      line.append("  ").append(missed).append(" bursts missed");
    }
    if (status.gaps() > 0) {
      line.append("  ")
          .append(status.gaps())
          .append(" gaps, ")
          .append(status.droppedSamples())
          .append(" lost");
    }
    return line.append(clips(status) ? "  CLIPPING" : "").toString();
  }
}
