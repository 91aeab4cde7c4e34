package blocklock.dsp.equalize;

import static blocklock.dsp.kernel.Kernels.SPECTRA;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.ReceiverSettings.EqualizerMethod;

/** One tap a carrier. Unbiased MMSE and zero forcing are then the same thing. */
final class OfdmEqualizer extends Equalizer {
  /** Low, since weak cells hold the estimate where it is and would slow the pilots down. */
  private static final float WEAK_WEIGHT = 0.25f;

  private final EqualizerMethod method;
  private final float[] inverse;
  private final int[] weak;
  private int weakCount;

  OfdmEqualizer(BlockLayout layout, EqualizerMethod method) {
    super(layout);
    this.method = method == EqualizerMethod.ZF ? method : EqualizerMethod.MMSE;
    inverse = new float[size];
    weak = new int[size];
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
    for (int i = 0; i < weakCount; i++) {
      estimateWeak(weak[i], spectrum, doubt);
    }
    // Pilots measure the noise even where it is too strong for decisions to.
    addMisfit(quality.pilotMisfit(), quality.pilots());
  }

  /**
   * Takes a cell too weak to decide on for Gaussian. That says nothing of the channel's phase, but
   * does of its size, and so a carrier that comes out of a fade is decided on again.
   */
  private void estimateWeak(int bin, Iq spectrum, float[] doubt) {
    if (dataMask[bin] > 0) {
      float sure = power[bin] / (power[bin] + (float) noise);
      float energy = sure * sure * (float) cells.values.power(bin);
      spectrum.set(
          bin,
          WEAK_WEIGHT * sure * cells.values.re[bin],
          WEAK_WEIGHT * sure * cells.values.im[bin]);
      doubt[bin] = WEAK_WEIGHT * (energy * (1 - WEAK_WEIGHT) + 1 - sure);
    }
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
    int[] used = layout.used();
    float least =
        grid.levels() == 2 ? 0 : (float) noise / (grid.halfSpacing() * grid.halfSpacing());
    System.arraycopy(power, 0, cells.weights, 0, size);
    weakCount = 0;
    for (int i = 0; least > 0 && i < used.length; i++) {
      if (power[used[i]] < least) {
        cells.weights[used[i]] = 0;
        weak[weakCount++] = used[i];
      }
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
