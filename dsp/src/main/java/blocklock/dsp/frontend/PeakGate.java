package blocklock.dsp.frontend;

import blocklock.dsp.kernel.Iq;
import java.util.Arrays;

/**
 * Keeps wild samples out of the estimates of DC and imbalance, whose long averages would remember
 * them. It judges each segment by its largest |I| or |Q|, beside those of the segments before.
 */
final class PeakGate {
  /** What to do with a segment. */
  enum Verdict {
    USUAL,
    /** Learn nothing from it. */
    WILD,
    /** What came before was wild, for so long that it was learnt: start again. */
    AFTER_WILD
  }

  /** No signal comes near this, and squares of what does would overflow. */
  private static final float ABSURD = 0x1p50f;

  /** Nor does a radio span 120 dB. */
  private static final float ABSURD_RATIO = 0x1p20f;

  /** But a simulated signal can rise from next to nothing to a full scale of 16 bits. */
  private static final float LEAST_ABSURD = 0x1p16f;

  /** A sample 30 dB above the usual peak moves a segment's mean by some 5 standard deviations. */
  private static final float WILD_RATIO = 32;

  /** So many wild segments in a row are the stream's new level. */
  private static final int PATIENCE = 8;

  /** A fall by 60 dB ends what was no signal, or else begins silence, where nothing is lost. */
  private static final float FALL_RATIO = 1024;

  private float usual;
  private int wildInARow;

  /** Takes a first level from the stream's opening. A Gaussian's peak is some 3 medians. */
  void prime(Iq opening, int count) {
    float[] sizes = new float[Math.max(1, count)];
    for (int i = 0; i < count; i++) {
      float size = Math.max(Math.abs(opening.re[i]), Math.abs(opening.im[i]));
      sizes[i] = size < ABSURD ? size : 0;
    }
    Arrays.sort(sizes);
    usual = 3 * sizes[count / 2];
  }

  /** The size from which a sample is no sample, but a fault. */
  float absurd() {
    return usual == 0 ? ABSURD : Math.max(LEAST_ABSURD, Math.min(ABSURD, usual * ABSURD_RATIO));
  }

  Verdict judge(float peak) {
    if (peak > WILD_RATIO * usual && ++wildInARow <= PATIENCE) {
      return Verdict.WILD;
    }
    boolean fell = peak > 0 && peak * FALL_RATIO < usual;
    if (fell || wildInARow > PATIENCE) {
      usual = peak;
    } else if (peak > 0) {
      usual += (peak - usual) / 16;
    }
    wildInARow = 0;
    return fell ? Verdict.AFTER_WILD : Verdict.USUAL;
  }
}
