package blocklock.dsp.simulate;

import blocklock.dsp.kernel.Iq;
import java.util.Arrays;

/** What a receiving radio does to the signal and the noise that reach it. */
final class RadioFaults {
  private final Impairments link;
  private final float qFromQ;
  private final float qFromI;
  private final double steppedGain;

  RadioFaults(Impairments link) {
    this.link = link;
    double gain = Math.pow(10, link.iqGainDb() / 20);
    qFromQ = (float) (gain * Math.cos(Math.toRadians(link.iqPhaseDegrees())));
    qFromI = (float) (gain * Math.sin(Math.toRadians(link.iqPhaseDegrees())));
    steppedGain = Math.pow(10, link.gainStepDb() / 20);
  }

  /** Works in place on samples of which the first has index {@code first} in the stream. */
  void apply(Iq samples, long first) {
    float[] re = samples.re;
    float[] im = samples.im;
    int count = samples.length();
    if (qFromQ != 1 || qFromI != 0) {
      for (int i = 0; i < count; i++) {
        im[i] = qFromQ * im[i] + qFromI * re[i];
      }
    }
    for (int at = 0, run; at < count; at += run) {
      run = link.gainSteps().run(first + at, count - at);
      double gain = link.amplitude() * (link.gainSteps().covers(first + at) ? steppedGain : 1);
      convert(re, at, run, (float) gain, (float) (link.amplitude() * link.dcRe()));
      convert(im, at, run, (float) gain, (float) (link.amplitude() * link.dcIm()));
    }
    for (int at = 0, run; at < count; at += run) {
      run = link.notANumber().run(first + at, count - at);
      if (link.notANumber().covers(first + at)) {
        Arrays.fill(re, at, at + run, Float.NaN);
        Arrays.fill(im, at, at + run, Float.NaN);
      }
    }
  }

  private void convert(float[] axis, int from, int count, float gain, float dc) {
    float limit = (float) link.clipLevel();
    for (int i = from; i < from + count; i++) {
      axis[i] = Math.max(-limit, Math.min(limit, axis[i] * gain + dc));
    }
  }
}
