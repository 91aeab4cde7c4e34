package blocklock.dsp.kernel;

/**
 * The kernels to call: the vector ones where the JVM has them, else their scalar twins. A range is
 * {@code from} inclusive to {@code to} exclusive. Kernels keep no state, so any thread may call.
 */
public final class Kernels {
  public static final SampleKernels SAMPLES =
      VectorSupport.AVAILABLE ? VectorSampleKernels.create() : new SampleKernels();
  public static final SpectrumKernels SPECTRA =
      VectorSupport.AVAILABLE ? VectorSpectrumKernels.create() : new SpectrumKernels();
  public static final DecisionKernels DECISIONS =
      VectorSupport.SHUFFLES ? VectorDecisionKernels.create() : new DecisionKernels();
  public static final SoftBitKernels SOFT_BITS =
      VectorSupport.SHUFFLES ? VectorSoftBitKernels.create() : new SoftBitKernels();
  public static final TrellisKernels TRELLIS =
      VectorSupport.AVAILABLE ? VectorTrellisKernels.create() : new TrellisKernels();

  private Kernels() {}
}
