package blocklock.dsp.simulate;

import blocklock.dsp.kernel.Iq;

/** Turns samples by a carrier offset that drifts, with phase noise. Its phase never jumps. */
final class Oscillator {
  /** Phases are whole numbers that wrap round once a turn, so no error builds up. */
  private static final double TURN = 0x1p64;

  private static final float RADIANS_PER_REST = (float) (2 * Math.PI / UnitCircle.SIZE * 0x1p-32);

  private final double sampleRate;
  private final long drift;
  private final double jitterRadians;
  private final GaussianNoise noise;
  private final Iq jitter;
  private long phase;
  private long drifted;
  private volatile double offsetHz;

  Oscillator(Impairments link, double sampleRate, int chunk, long seed) {
    this.sampleRate = sampleRate;
    offsetHz = link.cfoHz();
    drift = wrapped(link.cfoDriftHzPerSecond() / (sampleRate * sampleRate));
    jitterRadians = Math.sqrt(2 * Math.PI * link.linewidthHz() / sampleRate);
    noise = new GaussianNoise(seed);
    jitter = new Iq(chunk);
  }

  /** Any thread may call this. */
  void setOffsetHz(double value) {
    offsetHz = value;
  }

  void turn(Iq samples) {
    long advance = wrapped(offsetHz / sampleRate);
    if ((advance | drift | phase) == 0 && jitterRadians == 0) {
      return;
    }
    if (jitterRadians > 0) {
      jitter.clear();
      noise.add(jitter, 2 * Math.pow(jitterRadians / (2 * Math.PI) * 0x1p32, 2));
    }
    float[] re = samples.re;
    float[] im = samples.im;
    long now = phase;
    long step = advance + drifted;
    for (int i = 0; i < re.length; i++) {
      // The nearest angle of the table, then a first-order step from it.
      int index = (int) ((now + (1L << (63 - UnitCircle.BITS))) >>> (64 - UnitCircle.BITS));
      float rest = (int) (now >> (32 - UnitCircle.BITS)) * RADIANS_PER_REST;
      float cos = UnitCircle.COS[index] - rest * UnitCircle.SIN[index];
      float sin = UnitCircle.SIN[index] + rest * UnitCircle.COS[index];
      float real = re[i];
      re[i] = real * cos - im[i] * sin;
      im[i] = real * sin + im[i] * cos;
      now += step + ((long) jitter.re[i] << 32);
      step += drift;
    }
    phase = now;
    drifted = step - advance;
  }

  private static long wrapped(double turns) {
    return (long) ((turns - Math.rint(turns)) * TURN);
  }
}
