package blocklock.dsp.demodulate;

import blocklock.dsp.equalize.Quality;
import blocklock.dsp.frontend.Cursor;
import blocklock.dsp.frontend.History;
import blocklock.dsp.kernel.Phasor;
import blocklock.dsp.sync.Synchronizer;
import java.util.function.Function;

/** Follows a step in gain, or in gain and phase, as a radio's gain control makes. */
final class GainSteps {
  /** A short block can seem to step in gain by chance. So many blocks after it may undo that. */
  private static final int DOUBTED_BLOCKS = 16;

  private final Synchronizer synchronizer;
  private final DecisionEvidence evidence;
  private final Function<History, Quality> receiver;

  /** The gain before the last step that was taken, or 0, and the block at which it was. */
  private double gainBeforeStep;

  private long stepBlock;

  /** The {@code receiver} equalizes the synchronizer's present block. */
  GainSteps(
      Synchronizer synchronizer, DecisionEvidence evidence, Function<History, Quality> receiver) {
    this.synchronizer = synchronizer;
    this.evidence = evidence;
    this.receiver = receiver;
  }

  void reset() {
    gainBeforeStep = 0;
  }

  /** Tries whether such a step is all that is wrong with a block. */
  Quality retry(History history, Quality quality) {
    Cursor cursor = synchronizer.cursor();
    double gain = synchronizer.gain();
    double phase = cursor.phase;
    double power = quality.power();
    double before = quality.error();
    if (!quality.hasDecisions() || !(power > 1e-4 && power < 1e4)) {
      return quality;
    }
    if (gainBeforeStep > 0 && Math.abs(synchronizer.block() - stepBlock) <= DOUBTED_BLOCKS) {
      synchronizer.setGain(gainBeforeStep);
      Quality undone = receiver.apply(history);
      if (!evidence.againstLock(undone)) {
        gainBeforeStep = 0;
        return undone;
      }
    }
    synchronizer.setGain(gain / Math.sqrt(power));
    for (int pass = 0; pass < 2; pass++) {
      Quality seen = receiver.apply(history);
      double excess = Math.max(0.5, Math.hypot(seen.gainRe(), seen.gainIm()));
      synchronizer.setGain(synchronizer.gain() / excess);
      cursor.phase += Phasor.turns(seen.gainRe(), seen.gainIm());
    }
    Quality mended = receiver.apply(history);
    if (!evidence.againstLock(mended) && mended.error() < before / 2) {
      gainBeforeStep = gain;
      stepBlock = synchronizer.block();
      return mended;
    }
    synchronizer.setGain(gain);
    cursor.phase = phase;
    return receiver.apply(history);
  }
}
