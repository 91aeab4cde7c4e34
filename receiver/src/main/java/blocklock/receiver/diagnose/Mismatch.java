package blocklock.receiver.diagnose;

import blocklock.dsp.frontend.Tuning;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.Constellation;
import blocklock.dsp.waveform.Waveform;
import blocklock.hw.StreamInfo;
import blocklock.receiver.pipeline.ReceiverBuilder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;

/**
 * A change of settings with which a signal is received that otherwise is not, or not rightly.
 *
 * @param mirrored whether the spectrum must be mirrored
 * @param constellation the one that the signal has, if the waveform names another
 */
public record Mismatch(boolean mirrored, Optional<Constellation> constellation) {
  /** A mirror image must be this much cleaner: some waveforms lock equally well on both. */
  private static final double CLEANER_DB = 3;

  /**
   * Tries other settings on samples of which {@code asSet} has made nothing clear. It names only
   * what a trial reception bears out.
   */
  public static Optional<Mismatch> find(
      ReceiverBuilder builder, StreamInfo stream, Iq samples, Trial asSet) {
    Waveform waveform = builder.tuning(stream).waveform();
    if (builder.standard().isPresent()) {
      boolean mended =
          !asSet.received() && Trial.of(builder.mirrored(stream), stream, samples).received();
      return mended ? Optional.of(new Mismatch(true, Optional.empty())) : Optional.empty();
    } else if (asSet.shows().isPresent()) {
      return of(false, asSet, waveform);
    } else if (asSet.received() && Double.isNaN(asSet.status().merDb())) {
      return Optional.empty(); // not equalized, so there is nothing to judge by
    }
    Trial mirror = Trial.of(builder.mirrored(stream), stream, samples);
    boolean better =
        !asSet.received()
            || mirror.shows().isPresent()
            || mirror.status().blocks() > 4 * asSet.status().blocks();
    if (mirror.received()
        && better
        && !(mirror.status().merDb() < asSet.status().merDb() + CLEANER_DB)) {
      return of(true, mirror, waveform);
    }
    // A lock rests on decisions, so the wrong constellation may give none although the guard shows.
    boolean guardShows = asSet.received() || asSet.status().failedAcquisitions() > 0;
    for (boolean mirrored : guardShows ? new boolean[] {false, true} : new boolean[0]) {
      for (Constellation other : others(waveform)) {
        ReceiverBuilder changed =
            (mirrored ? builder.mirrored(stream) : builder)
                .copy(waveform.toBuilder().constellation(other).build());
        Trial trial = Trial.of(changed, stream, samples);
        if (trial.shows().filter(shown -> shown != waveform.constellation()).isPresent()) {
          return of(mirrored, trial, waveform);
        }
      }
    }
    return Optional.empty();
  }

  /** What does not fit, and the flags that mend it. */
  public String advice(ReceiverBuilder builder, StreamInfo stream) {
    Tuning tuning = builder.tuning(stream);
    List<String> faults = new ArrayList<>();
    List<String> cures = new ArrayList<>();
    if (mirrored) {
      faults.add("the spectrum is mirrored");
      if (!stream.real()) {
        cures.add(builder.swapsIq() ? "leave out --swap-iq" : "add --swap-iq");
      }
      if (tuning.offsetHz() != 0) {
        cures.add("give --offset " + Math.round(-tuning.offsetHz()));
      }
    }
    constellation.ifPresent(
        shown -> {
          faults.add(
              "the symbols are "
                  + shown.key()
                  + " and not "
                  + tuning.waveform().constellation().key());
          cures.add("add --set constellation=" + shown.key());
        });
    return String.join(", and ", faults) + "; " + String.join(" and ", cures);
  }

  private static Optional<Mismatch> of(boolean mirrored, Trial trial, Waveform waveform) {
    Optional<Constellation> other =
        trial.shows().filter(shown -> shown != waveform.constellation());
    return mirrored || other.isPresent()
        ? Optional.of(new Mismatch(mirrored, other))
        : Optional.empty();
  }

  private static List<Constellation> others(Waveform waveform) {
    return Arrays.stream(Constellation.values())
        .filter(
            each ->
                each != waveform.constellation()
                    && (!waveform.differential() || each.bitsPerSymbol() <= 2))
        .toList();
  }
}
