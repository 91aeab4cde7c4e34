package blocklock.dsp.acquire;

import blocklock.dsp.channel.Spectra;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.BlockLayout;

/**
 * Scores a shift of whole carriers by whether neighbouring pilots show much the same channel. That
 * tests their values, and so tells apart the shifts that put a comb of pilots onto itself.
 */
final class PilotSigns {
  private static final int MOST_BLOCKS = 8;

  private final BlockLayout layout;
  private final int size;

  PilotSigns(BlockLayout layout) {
    this.layout = layout;
    size = layout.waveform().blockSize();
  }

  /** From 0 to 1, for spectra that start at {@code first}. */
  double score(Spectra spectra, int shift, int first) {
    int blocks = Math.min(MOST_BLOCKS, spectra.count());
    double score = 0;
    for (int block = 0; block < blocks; block++) {
      score += agreement(spectra.get(block), shift, first + block) / blocks;
    }
    return score;
  }

  private double agreement(Iq spectrum, int shift, int block) {
    int[] bins = layout.pilotIndexes(block);
    Iq known = layout.pilotValues(block);
    double sumRe = 0;
    double sumIm = 0;
    double energy = Double.MIN_NORMAL;
    double lastRe = 0;
    double lastIm = 0;
    for (int i = 0; i < bins.length; i++) {
      int bin = Math.floorMod(bins[i] + shift, size);
      double re = spectrum.re[bin] * known.re[i] + spectrum.im[bin] * known.im[i];
      double im = spectrum.im[bin] * known.re[i] - spectrum.re[bin] * known.im[i];
      sumRe += re * lastRe + im * lastIm;
      sumIm += im * lastRe - re * lastIm;
      energy += re * re + im * im;
      lastRe = re;
      lastIm = im;
    }
    return (sumRe * sumRe + sumIm * sumIm) / (energy * energy + Double.MIN_NORMAL);
  }
}
