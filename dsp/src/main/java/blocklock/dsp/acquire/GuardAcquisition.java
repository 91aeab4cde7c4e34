package blocklock.dsp.acquire;

import blocklock.dsp.channel.ReferenceMatcher;
import blocklock.dsp.channel.Spectra;
import blocklock.dsp.frontend.History;
import blocklock.dsp.waveform.KnownCells;
import blocklock.dsp.waveform.PhaseReference;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Acquires a signal that needs no channel estimate: its guard gives all but the whole carriers. */
final class GuardAcquisition extends Acquisition {
  private static final int MASK_BLOCKS = 128;

  /** What a shift must gain, for each carrier of it, so that a mask with no edges gives none. */
  private static final double SHIFT_COST = 2;

  private final Spectra spectra;
  private final CarrierMask mask;
  private final @Nullable ReferenceMatcher matcher;

  GuardAcquisition(Setup setup) {
    super(setup, SURE_SIGNIFICANCE);
    spectra = new Spectra(waveform, Math.min(capacity, MASK_BLOCKS));
    mask = new CarrierMask(layout);
    KnownCells known = PhaseReference.cellsOf(waveform);
    matcher = known.count() == 0 ? null : new ReferenceMatcher(known, waveform.blockSize());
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
    for (int i = 0; matcher != null && i < spectra.count(); i++) {
      if (Math.floorMod(spectra.firstNumber() + i, schedule.cycleBlocks()) == 0) {
        int shift = matcher.shiftOf(spectra.get(i));
        if (shift != ReferenceMatcher.ABSENT) {
          return shift;
        }
      }
    }
    return wholeCarriersByPower();
  }

  /**
   * A differential signal uses all its carriers all the time, so its edges show wherever it fits.
   */
  private int wholeCarriersByPower() {
    int spare = (waveform.blockSize() - layout.used().length) / 2;
    int range = Math.max(carrierRange(), waveform.differential() ? spare : 0);
    mask.measure(spectra);
    int best = 0;
    double highest = Double.NEGATIVE_INFINITY;
    for (int shift = -range; shift <= range; shift++) {
      double score = mask.score(shift) - SHIFT_COST * Math.abs(shift);
      if (score > highest) {
        highest = score;
        best = shift;
      }
    }
    return best;
  }
}
