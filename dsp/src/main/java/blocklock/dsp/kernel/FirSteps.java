package blocklock.dsp.kernel;

/** The inner loop of the {@link Interpolator}. */
interface FirSteps {
  static FirSteps fastest() {
    return VectorSupport.AVAILABLE ? new VectorFirSteps() : new ScalarFirSteps();
  }

  /** How many outputs are in a run, at most {@link SteppedPulse#MAX_RUN}. */
  int lanes();

  /**
   * Sets {@link #lanes()} outputs to the sum of what the inputs from {@code from} to before {@code
   * end} add to them. The first input's weights are at {@code firstPosition} of the pulse.
   */
  void filterRun(SteppedPulse pulse, long firstPosition, Iq in, int from, int end, Iq out, int to);
}
