package blocklock.dsp.channel;

import java.util.Arrays;

/**
 * Measures how fast a channel changes, from how far each pilot lies from earlier ones on its
 * carrier, and gives the correlation in time that a Wiener filter should assume.
 */
final class DopplerSpread {
  /** The longer of the two lags that are compared, in gaps between pilots. */
  static final int LONG_GAPS = 3;

  private static final int MEMORY_BLOCKS = 128;

  /** A flat spectrum with the measured spread reaches 1.73 times as far. This leaves a margin. */
  private static final double REACH = 1.9;

  /** This share of the power may move four times as fast, as a weak path from a car does. */
  private static final double FAST_SHARE = 0.004;

  /** Even a still channel is taken to turn by this many radians from pilot to pilot. */
  private static final double LEAST_RADIANS = 0.003;

  /** The filter in frequency will average too, so the one in time is designed for less noise. */
  private static final double LATER_GAIN = 4;

  private final int gap;
  private final double gapSamples;

  /** Pauses count if this share of the pilots follow one: the plan's, and not a stray alarm's. */
  private static final double REGULAR_PAUSES = 0.1;

  /**
   * Energy, the differences at the short lag, noise gains, pilots; then growth and its pilots, at
   * the long lag and across pauses.
   */
  private final double[] offered = new double[8];

  private final double[] sums = new double[8];
  private double radians;
  private double loading;
  private long revision;

  DopplerSpread(int gap, double period) {
    this.gap = gap;
    gapSamples = gap * period;
  }

  int gap() {
    return gap;
  }

  void reset() {
    Arrays.fill(sums, 0);
    Arrays.fill(offered, 0);
    radians = 0;
  }

  /** Offers a row's energy, and half its squared distance from the row one gap before. */
  void offerShort(double energy, double difference, int pilots, double noiseGain) {
    offered[0] += energy;
    offered[1] += difference;
    offered[2] += pilots * noiseGain;
    offered[3] += pilots;
  }

  /** Offers how much greater that distance is at the long lag. Noise has no part in this. */
  void offerLong(double growth, int pilots) {
    offered[4] += growth;
    offered[5] += pilots;
  }

  /**
   * Offers half the squared distance across a pause of this many blocks. Where pilots come in short
   * runs, nothing else shows a slow change under the noise, and the filter reaches across pauses.
   */
  void offerPause(double difference, int pilots, long blocks) {
    double gaps = (double) blocks / gap;
    if (measured() && gaps >= LONG_GAPS) {
      offered[6] += (difference - pilots * sums[1] / sums[3]) / (gaps * gaps - 1);
      offered[7] += pilots;
    }
  }

  /** Ends a block, whose offers count only if it was {@code good}. */
  void endBlock(boolean good) {
    for (int i = 0; good && offered[3] + offered[7] > 0 && i < sums.length; i++) {
      sums[i] += offered[i] - sums[i] / MEMORY_BLOCKS;
    }
    Arrays.fill(offered, 0);
  }

  boolean measured() {
    return sums[3] > 0;
  }

  /** The noise variance of a bin if the channel were still, which is an upper bound. */
  double noiseBound() {
    return sums[1] / sums[2];
  }

  /**
   * That bound with three deviations of its error added, so that pilots which agree only by chance
   * are all noise by it. Infinite before any have been measured.
   */
  double safeNoiseBound() {
    return measured() ? noiseBound() * (1 + 3 / Math.sqrt(2 * sums[3])) : Double.POSITIVE_INFINITY;
  }

  /** The channel's mean power. */
  double power(double noise) {
    return Math.max(0.02 * sums[0], sums[0] - noise * sums[2]) / sums[3];
  }

  /** Fits the model to what has been measured. For small angles a, the correlation is 1 - a²/2. */
  void revise(double noise) {
    double power = power(noise);
    double slow = sums[5] > 0 ? sums[4] / sums[5] / power / (LONG_GAPS * LONG_GAPS - 1) : 0;
    if (sums[7] > REGULAR_PAUSES * sums[3]) {
      slow = Math.max(slow, sums[6] / sums[7] / power);
    }
    // The long lag saturates on a fast channel. The short one needs the noise, to a tenth or so.
    double fast = (sums[1] - 1.15 * noise * sums[2]) / sums[3] / power;
    radians = Math.sqrt(2 * Math.max(0, Math.max(slow, fast)));
    loading = Math.max(1e-7, noise / power / LATER_GAIN);
    revision++;
  }

  /** The blocks in which the channel changes by a hundredth of the noise. */
  double lastingBlocks(double noise) {
    return gap * Math.sqrt(0.01 * noise / power(noise)) / Math.max(LEAST_RADIANS / 2, radians);
  }

  /** Changes with the model. */
  long revision() {
    return revision;
  }

  /** The noise that a filter should assume, as a share of the channel's power. */
  double loading() {
    return loading;
  }

  /** The root-mean-square Doppler shift, in cycles per block sample. */
  double cyclesPerSample() {
    return radians / (2 * Math.PI * gapSamples);
  }

  /** The correlation over one gap, as measured. */
  double gapCorrelation() {
    return Math.max(0.3, 1 - radians * radians / 2);
  }

  double correlation(double samples) {
    double edge = Math.min(0.95 * Math.PI, REACH * Math.max(LEAST_RADIANS, radians));
    double gaps = samples / gapSamples;
    return (1 - FAST_SHARE) * sinc(edge * gaps)
        + FAST_SHARE * sinc(Math.min(Math.PI, 4 * edge) * gaps);
  }

  private static double sinc(double angle) {
    return angle == 0 ? 1 : Math.sin(angle) / angle;
  }
}
