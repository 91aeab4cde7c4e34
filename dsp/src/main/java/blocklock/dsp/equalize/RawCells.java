package blocklock.dsp.equalize;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.Waveform;
import java.util.Arrays;

/** Stands in for the equalizer where no channel is identified: it only restores the scale. */
public final class RawCells implements BlockEqualizer {
  private final BlockLayout layout;
  private Iq cells = new Iq(0);
  private int[] data = {};
  private float scale = 1;

  public RawCells(BlockLayout layout) {
    this.layout = layout;
  }

  /** Takes the gain with which samples are read. */
  public void setGain(double gain) {
    Waveform waveform = layout.waveform();
    scale = (float) (1 / gain / (waveform.ofdm() ? Math.sqrt(waveform.blockSize()) : 1));
  }

  @Override
  public void equalize(Observation observation) {
    cells = observation.spectrum;
    data = layout.data(observation.block);
  }

  @Override
  public void symbols(Iq out) {
    for (int i = 0; i < data.length; i++) {
      out.re[i] = cells.re[data[i]] * scale;
      out.im[i] = cells.im[data[i]] * scale;
    }
  }

  @Override
  public void variances(float[] out) {
    Arrays.fill(out, Float.POSITIVE_INFINITY);
  }

  @Override
  public double error() {
    return Double.NaN;
  }
}
