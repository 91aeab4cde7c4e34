package blocklock.dsp.channel;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.BlockLayout;
import java.util.Arrays;

/**
 * Finds the OFDM carriers whose response is too far off to decide by. On a dense grid a few degrees
 * are enough for that. Wrong decisions then tell nothing of the error, so the carrier does not come
 * back by itself. It shows by a misfit near that of chance, which the noise does not explain.
 */
final class LostCarriers {
  private static final int BLOCKS_PER_VERDICT = 32;

  /** In grid spacings squared. Symbols that fall anywhere on the grid have a misfit of 1/6. */
  private static final double NEAR_CHANCE = 0.08;

  /** Noise alone gives a mean this far above its own about once in 20,000 verdicts. */
  private static final double ABOVE_NOISE = 1.85;

  private final int[] used;
  private final double spacingSquared;
  private final float[] misfit;
  private final boolean[] lost;
  private int blocks;
  private boolean any;

  LostCarriers(BlockLayout layout) {
    used = layout.used();
    double half = layout.waveform().constellation().halfSpacing();
    spacingSquared = 4 * half * half;
    misfit = new float[layout.waveform().blockSize()];
    lost = new boolean[misfit.length];
  }

  /** Starts again, for a response that has been replaced. */
  void reset() {
    Arrays.fill(misfit, 0f);
    Arrays.fill(lost, false);
    blocks = 0;
    any = false;
  }

  /** Takes a block, the decisions on it, and the response and noise that they were made with. */
  void add(Iq received, Iq sent, Iq response, double noise) {
    for (int bin : used) {
      float re = response.re[bin] * sent.re[bin] - response.im[bin] * sent.im[bin];
      float im = response.re[bin] * sent.im[bin] + response.im[bin] * sent.re[bin];
      re -= received.re[bin];
      im -= received.im[bin];
      misfit[bin] += re * re + im * im;
    }
    if (++blocks < BLOCKS_PER_VERDICT) {
      return;
    }
    any = false;
    for (int bin : used) {
      double least =
          Math.max(ABOVE_NOISE * noise, NEAR_CHANCE * spacingSquared * response.power(bin));
      lost[bin] = misfit[bin] > blocks * least;
      any |= lost[bin];
      misfit[bin] = 0;
    }
    blocks = 0;
  }

  boolean any() {
    return any;
  }

  boolean lost(int bin) {
    return lost[bin];
  }
}
