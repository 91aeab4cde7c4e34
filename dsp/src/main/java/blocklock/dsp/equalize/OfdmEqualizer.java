package blocklock.dsp.equalize;

import static blocklock.dsp.kernel.Kernels.SPECTRA;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.Constellation;
import blocklock.dsp.waveform.ReceiverSettings.EqualizerMethod;

/** One tap a carrier. Unbiased MMSE and zero forcing are then the same thing. */
final class OfdmEqualizer extends Equalizer {
  private final EqualizerMethod method;
  private final float[] inverse;

  OfdmEqualizer(BlockLayout layout, EqualizerMethod method) {
    super(layout);
    this.method = method == EqualizerMethod.ZF ? method : EqualizerMethod.MMSE;
    inverse = new float[size];
  }

  @Override
  public EqualizerMethod method() {
    return method;
  }

  @Override
  public void estimateSent(Iq spectrum, float[] doubt) {
    soften(variance);
    cells.decided.copyTo(0, spectrum, 0, size);
    System.arraycopy(cells.doubt, 0, doubt, 0, size);
    // Pilots measure the noise even where it is too strong for decisions to.
    addMisfit(quality.pilotMisfit(), quality.pilots());
  }

  @Override
  float[] reliability() {
    return power;
  }

  @Override
  void prepare() {
    variance = noise;
    SPECTRA.invert(power, (float) (noise * 1e-6), inverse, 0, size, sums);
    // Soft decisions look at two levels an axis, which is too few once noise reaches further.
    Constellation grid = layout.waveform().constellation();
    float least =
        grid.levels() == 2 ? 0 : (float) noise / (grid.halfSpacing() * grid.halfSpacing());
    for (int bin = 0; bin < size; bin++) {
      cells.weights[bin] = power[bin] > least ? power[bin] : 0;
    }
  }

  @Override
  void fillCells(Iq matched) {
    SPECTRA.scale(matched, inverse, cells.values, 0, size);
  }

  @Override
  void addKnownCells(Iq matched) {
    addPilotCells();
  }
}
