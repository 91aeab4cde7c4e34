package blocklock.dsp.acquire;

import blocklock.dsp.channel.Spectra;
import blocklock.dsp.frontend.History;
import java.util.Optional;

/** Acquires a signal that needs no channel estimate: its guard gives all but the whole carriers. */
final class GuardAcquisition extends Acquisition {
  private static final int MASK_BLOCKS = 128;

  /** What a shift must gain, for each carrier of it, so that a mask with no edges gives none. */
  private static final double SHIFT_COST = 2;

  private final Spectra spectra;
  private final CarrierMask mask;

  GuardAcquisition(Setup setup) {
    super(setup, SURE_SIGNIFICANCE);
    spectra = new Spectra(waveform, Math.min(capacity, MASK_BLOCKS));
    mask = new CarrierMask(layout);
  }

  @Override
  Optional<Acquired> estimate(History history, Trial trial) {
    int start = synchronizeByGuard(history);
    if (waveform.ofdm() && !waveform.carriers().isEmpty()) {
      spectra.load(
          excerpt.samples, excerpt.count(), start - (waveform.cyclicPrefix() ? guard / 4 : 0));
      excerpt.retune((double) wholeCarriers() / waveform.blockSize());
    }
    long block = 0;
    while (start + schedule.bodyStart(block) < excerpt.count() / 2) {
      block++;
    }
    while (start + schedule.bodyStart(block) > excerpt.count() / 2) {
      block--;
    }
    int position = (int) (start + schedule.bodyStart(block));
    return lockedIf(trial.run(history, FirstEstimate.ofTiming(position, block)).passed());
  }

  private int wholeCarriers() {
    mask.measure(spectra);
    int best = 0;
    double highest = Double.NEGATIVE_INFINITY;
    for (int shift = -carrierRange(); shift <= carrierRange(); shift++) {
      double score = mask.score(shift) - SHIFT_COST * Math.abs(shift);
      if (score > highest) {
        highest = score;
        best = shift;
      }
    }
    return best;
  }
}
