package blocklock.dsp.acquire;

import blocklock.dsp.channel.Spectra;
import blocklock.dsp.waveform.BlockLayout;

/** Scores a shift of whole carriers by how much power then lies in the carriers in use. */
final class CarrierMask {
  /** Power this far under the mean is all equally absent. */
  private static final float FLOOR = 0.01f;

  private final int[] used;
  private final float[] logPower;
  private int blocks;

  CarrierMask(BlockLayout layout) {
    used = layout.used();
    logPower = new float[layout.waveform().blockSize()];
  }

  void measure(Spectra spectra) {
    blocks = spectra.count();
    spectra.meanPower(logPower);
    for (int bin = 0; bin < logPower.length; bin++) {
      logPower[bin] = (float) Math.log(logPower[bin] + FLOOR);
    }
  }

  /** A log-likelihood, at a quarter of its weight since no spectrum is as flat as it assumes. */
  double score(int shift) {
    double sum = 0;
    for (int bin : used) {
      sum += logPower[Math.floorMod(bin + shift, logPower.length)];
    }
    return sum * blocks / 4;
  }
}
