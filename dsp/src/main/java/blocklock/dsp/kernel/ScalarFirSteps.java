package blocklock.dsp.kernel;

/** The scalar twin of {@link VectorFirSteps}. */
final class ScalarFirSteps implements FirSteps {
  @Override
  public int lanes() {
    return 1;
  }

  @Override
  public void filterRun(
      SteppedPulse pulse, long firstPosition, Iq in, int from, int end, Iq out, int to) {
    float re = 0;
    float im = 0;
    long position = firstPosition;
    for (int n = from; n < end; n++, position -= pulse.positionsPerSample) {
      float weight = pulse.weights[pulse.indexOf(position)];
      re += weight * in.re[n];
      im += weight * in.im[n];
    }
    out.set(to, re, im);
  }
}
