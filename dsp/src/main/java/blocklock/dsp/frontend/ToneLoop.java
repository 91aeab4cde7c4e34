package blocklock.dsp.frontend;

import static blocklock.dsp.kernel.Kernels.SAMPLES;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import blocklock.dsp.kernel.Sums;
import java.util.Arrays;

/**
 * Follows one tone and subtracts a replica of it. Phase, frequency and drift come from the
 * expanding-memory polynomial filter of degree 2, so a steady drift leaves no lag.
 *
 * <p>With a memory of n samples the replica takes about 6 / n of a white signal with it. The memory
 * therefore grows for as long as the errors look like noise, to 2^18 samples (-46 dB), and shrinks
 * when they show that the tone has wandered, to 384 samples.
 */
final class ToneLoop {
  /** The loop is updated once in so many samples. Its times below are in these segments. */
  static final int SEGMENT = 64;

  private static final double SHORTEST_MEMORY = 6;
  private static final double LONGEST_MEMORY = 4096;

  /** The errors are averaged over each of these times, to see both jumps and slow wander. */
  private static final int[] BIAS_TIMES = {2, 8, 32, 128};

  /** Noise takes such an average past this many variances with a chance of e^-10. */
  private static final double BIAS_VARIANCES = 10;

  /** Above this SNR in a segment its angle is a better measure than its imaginary part. */
  private static final double CLEAR_SNR = 8;

  /** A tone is gone when it is within two standard deviations of 0, or has fallen by 15 dB. */
  private static final double LEAST_VARIANCES = 4;

  private static final double LEAST_SHARE = 1.0 / 32;

  /** The phase error across a segment, in turns, that is worth a new table: under -90 dB. */
  private static final double RETUNE_TURNS = 1e-5;

  private static final double MIDDLE = (SEGMENT - 1) / 2.0;

  private final Iq table = new Iq(SEGMENT);
  private final Phasor phasor = new Phasor();
  private final Sums sums = new Sums();
  private final double[] biasRe = new double[BIAS_TIMES.length];
  private final double[] biasIm = new double[BIAS_TIMES.length];
  private double tableFrequency;

  /** In turns, at the middle of the present segment; then its first and second derivatives. */
  private double phase;

  private double speed;
  private double drift;
  private double amplitude;
  private double firstAmplitude;
  private double memory;
  private float gainRe;
  private float gainIm;

  /** The variance of a segment's error if the rest of the stream were white, of late. */
  private double usualNoise;

  /** The true variance over that: how the density at the tone compares with the mean. */
  private double colour;

  private double lastRe;
  private double lastIm;

  /** Starts with a tone that was measured over so many samples, and has this phase at the next. */
  void start(double frequency, double turns, double amplitude, int samples) {
    speed = frequency * SEGMENT;
    phase = turns + frequency * MIDDLE;
    drift = 0;
    this.amplitude = amplitude;
    colour = 1;
    firstAmplitude = amplitude;
    memory = (double) samples / SEGMENT;
    usualNoise = 0;
    lastRe = 0;
    lastIm = 0;
    Arrays.fill(biasRe, 0);
    Arrays.fill(biasIm, 0);
    tableFrequency = Double.NaN;
    prepare();
  }

  /** In cycles per sample. */
  double frequency() {
    return Phasor.wrap(speed / SEGMENT);
  }

  double power() {
    return amplitude * amplitude;
  }

  /** Subtracts the replica from a run whose first sample has this place in the segment. */
  void subtract(Iq samples, int from, int count, int place) {
    for (int i = 0; i < count; i++) {
      float re = table.re[place + i];
      float im = table.im[place + i];
      samples.re[from + i] -= re * gainRe - im * gainIm;
      samples.im[from + i] -= re * gainIm + im * gainRe;
    }
  }

  /** Learns from what was left of a whole segment. Returns whether the tone is still there. */
  boolean update(Iq residual, int from) {
    SAMPLES.correlate(residual, from, table, 0, SEGMENT, sums);
    double errorRe = (sums.re * phasor.re + sums.im * phasor.im) / SEGMENT;
    double errorIm = (sums.im * phasor.re - sums.re * phasor.im) / SEGMENT;
    double rest = residual.meanPower(from, SEGMENT) - errorRe * errorRe - errorIm * errorIm;
    double noise = Math.max(rest, 1e-9 * power()) / (SEGMENT - 1);
    usualNoise =
        usualNoise == 0 ? noise : usualNoise + (Math.min(noise, 2 * usualNoise) - usualNoise) / 16;
    // An impulse, a wild sample or a loud burst counts for as little as it tells of the tone.
    double weight = Math.min(1, 1.5 * usualNoise / noise);
    adaptMemory(errorRe / Math.sqrt(noise), errorIm / Math.sqrt(noise), weight);
    if (power() > CLEAR_SNR * colour * noise) {
      double along = amplitude + errorRe;
      correct(
          weight * Phasor.turns(along, errorIm),
          weight * (Math.sqrt(along * along + errorIm * errorIm) - amplitude));
    } else {
      correct(weight * errorIm / (2 * Math.PI * amplitude), weight * errorRe);
    }
    phase = Phasor.wrap(phase + speed + drift / 2);
    speed += drift;
    prepare();
    return amplitude > 0
        && power() > LEAST_SHARE * firstAmplitude * firstAmplitude
        && power() * memory > LEAST_VARIANCES * colour * usualNoise;
  }

  /** Takes an error in units of its standard deviation in white noise. */
  private void adaptMemory(double re, double im, double weight) {
    // Differences of errors hold the noise and hardly any of a slow bias.
    double jitter = ((re - lastRe) * (re - lastRe) + (im - lastIm) * (im - lastIm)) / 2;
    colour += (Math.min(jitter, 8 * colour) - colour) / 32;
    lastRe = re;
    lastIm = im;
    memory = Math.min(LONGEST_MEMORY, memory + weight);
    for (int i = 0; i < BIAS_TIMES.length; i++) {
      int time = BIAS_TIMES[i];
      biasRe[i] += (re - biasRe[i]) / time;
      biasIm[i] += (im - biasIm[i]) / time;
      double bias = biasRe[i] * biasRe[i] + biasIm[i] * biasIm[i];
      if (bias * (2 * time - 1) > BIAS_VARIANCES * colour) {
        memory = Math.max(SHORTEST_MEMORY, Math.min(memory / 2, 32 * time));
        Arrays.fill(biasRe, i, BIAS_TIMES.length, 0);
        Arrays.fill(biasIm, i, BIAS_TIMES.length, 0);
      }
    }
  }

  private void correct(double turns, double amplitudeError) {
    double n = memory;
    double scale = turns / ((n + 1) * (n + 2) * (n + 3));
    phase += 3 * (3 * n * n + 3 * n + 2) * scale;
    speed += 18 * (2 * n + 1) * scale;
    drift += 60 * scale;
    amplitude += 3 * amplitudeError / (n + 2);
  }

  /** Makes the replica for the next segment, and leaves its phase in the phasor. */
  private void prepare() {
    if (!(Math.abs(speed - tableFrequency * SEGMENT) < RETUNE_TURNS)) {
      tableFrequency = speed / SEGMENT;
      for (int i = 0; i < SEGMENT; i++) {
        phasor.set(tableFrequency * (i - MIDDLE));
        table.set(i, phasor.re, phasor.im);
      }
    }
    phasor.set(phase);
    gainRe = (float) (amplitude * phasor.re);
    gainIm = (float) (amplitude * phasor.im);
  }
}
