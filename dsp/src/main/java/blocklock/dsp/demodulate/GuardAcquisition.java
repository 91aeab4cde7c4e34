package blocklock.dsp.demodulate;

import blocklock.dsp.channel.Spectra;
import blocklock.dsp.frontend.Cursor;
import blocklock.dsp.frontend.History;
import blocklock.dsp.frontend.Tuning;
import blocklock.dsp.waveform.ReceiverSettings;
import blocklock.dsp.waveform.ReceiverSettings.ChannelMethod;

/** Acquires a signal that needs no channel estimate: its guard gives all but the whole carriers. */
final class GuardAcquisition extends Acquisition {
  private static final int MASK_BLOCKS = 128;

  /** What a shift must gain, for each carrier of it, so that a mask with no edges gives none. */
  private static final double SHIFT_COST = 2;

  private final GuardTracker tracker;
  private final Spectra spectra;
  private final CarrierMask mask;
  private final Cursor cursor = new Cursor();

  GuardAcquisition(Tuning tuning, ReceiverSettings methods, SearchPlan plan) {
    super(tuning, methods, plan, SURE_SIGNIFICANCE);
    tracker =
        new GuardTracker(tuning, layout, filter, methods.channel() == ChannelMethod.DIFFERENTIAL);
    spectra = new Spectra(waveform, Math.min(capacity, MASK_BLOCKS));
    mask = new CarrierMask(layout);
  }

  @Override
  Tracker tracker() {
    return tracker;
  }

  @Override
  boolean lockOn(History history) {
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
    excerpt.cursorAt((int) (start + schedule.bodyStart(block)), cursor);
    return tracker.holds(history, cursor, block, excerpt);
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
