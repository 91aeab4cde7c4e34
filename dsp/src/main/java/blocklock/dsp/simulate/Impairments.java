package blocklock.dsp.simulate;

import java.math.BigDecimal;
import java.util.List;

/**
 * What a simulated link does to a signal. Samples are those of the output unless said otherwise.
 *
 * @param taps of the channel, one a block sample, scaled to unit energy; empty for a single path
 * @param drawnTaps how many taps to draw from the seed instead: Rayleigh, each 4.4 dB below the
 *     last on average, the first made the strongest
 * @param echo one more path, which may change while the link runs
 * @param dopplerHz the largest Doppler shift; each path has its own
 * @param scatter the share of each path's power that is diffuse: at 0 paths only turn, at 1 they
 *     are Rayleigh
 * @param snrDb the energy of a data symbol over the noise in a bandwidth of the waveform's rate
 * @param cfoHz positive puts the signal above the centre
 * @param linewidthHz of the oscillator, whose phase noise is a random walk
 * @param clockPpm positive when the transmitter's clock is the faster
 * @param delay in block samples, with any fraction; negative starts inside the signal
 * @param dcRe relative to the signal's amplitude
 * @param iqGainDb of Q over I
 * @param iqPhaseDegrees by which Q leans towards I
 * @param gainStepDb the change in gain during {@code gainSteps}
 * @param amplitude multiplies signal, noise and DC alike
 * @param clipLevel the limit of each of I and Q, after the amplitude
 * @param leadSamples of noise alone before the signal
 * @param trailSamples of noise alone after it
 * @param burstBlocks blocks between pauses, or 0 for no pauses
 * @param pauseLength in block samples; the data goes on where it stopped
 * @param lostSamples cut out without notice; all spans count samples before this cut
 * @param notANumber samples replaced by NaN
 */
public record Impairments(
    List<Tap> taps,
    int drawnTaps,
    Echo echo,
    double dopplerHz,
    double scatter,
    double snrDb,
    double cfoHz,
    double cfoDriftHzPerSecond,
    double linewidthHz,
    double clockPpm,
    double delay,
    double dcRe,
    double dcIm,
    double iqGainDb,
    double iqPhaseDegrees,
    boolean swapIq,
    double gainStepDb,
    Spans gainSteps,
    double amplitude,
    double clipLevel,
    long leadSamples,
    long trailSamples,
    long burstBlocks,
    long pauseLength,
    Spans lostSamples,
    Spans notANumber) {

  /** The longest delay of any path, in block samples. */
  public static final int MAX_PATH_DELAY = 8192;

  /** A perfect link. */
  public static final Impairments NONE =
      new Impairments(
          List.of(),
          0,
          Echo.NONE,
          0,
          0,
          Double.POSITIVE_INFINITY,
          0,
          0,
          0,
          0,
          0,
          0,
          0,
          0,
          0,
          false,
          0,
          Spans.NONE,
          1,
          Double.POSITIVE_INFINITY,
          0,
          0,
          0,
          0,
          Spans.NONE,
          Spans.NONE);

  public Impairments {
    taps = List.copyOf(taps);
    within("the count of taps", Math.max(taps.size(), drawnTaps), 0, MAX_PATH_DELAY);
    within("the count of taps", drawnTaps, 0, MAX_PATH_DELAY);
    if (!taps.isEmpty() && taps.stream().allMatch(tap -> tap.re() == 0 && tap.im() == 0)) {
      throw new IllegalArgumentException("at least one tap must differ from 0");
    }
    within("the Doppler shift in Hz", dopplerHz, 0, 1e9);
    within("the scattered share", scatter, 0, 1);
    checkSnr(snrDb);
    checkCfo(cfoHz);
    within("the drift in Hz a second", cfoDriftHzPerSecond, -1e9, 1e9);
    within("the linewidth in Hz", linewidthHz, 0, 1e9);
    within("the clock error in ppm", clockPpm, -1e5, 1e5);
    within("the delay", delay, -1e7, 1e7);
    within("the size of the DC offset", Math.hypot(dcRe, dcIm), 0, 1e6);
    within("the IQ gain in dB", iqGainDb, -20, 20);
    within("the IQ phase in degrees", iqPhaseDegrees, -45, 45);
    within("the gain step in dB", gainStepDb, -100, 100);
    within("the amplitude", amplitude, 0, 1e20);
    within("the clipping level", clipLevel, 0, Double.POSITIVE_INFINITY);
    within("the noise before the signal", (double) leadSamples, 0, 1e12);
    within("the noise after the signal", (double) trailSamples, 0, 1e12);
    within("the blocks in a burst", (double) burstBlocks, 0, 1e12);
    within("the pause between bursts", (double) pauseLength, 0, 1e9);
  }

  /** The complex gain of a path. */
  public record Tap(double re, double im) {
    public Tap {
      within("the size of a tap", Math.hypot(re, im), 0, 1e9);
    }
  }

  /** A path {@code delay} block samples late, with an amplitude relative to all the others. */
  public record Echo(int delay, double gain, double phaseDegrees) {
    public static final Echo NONE = new Echo(1, 0, 0);

    public Echo {
      within("the echo's delay", delay, 1, MAX_PATH_DELAY);
      within("the echo's gain", gain, 0, 100);
      within("the echo's phase in degrees", phaseDegrees, -360, 360);
    }
  }

  /** Starts from a perfect link. */
  public static ImpairmentsBuilder builder() {
    return NONE.toBuilder();
  }

  public ImpairmentsBuilder toBuilder() {
    return new ImpairmentsBuilder(this);
  }

  static void checkSnr(double snrDb) {
    within("the SNR in dB", snrDb, -100, Double.POSITIVE_INFINITY);
  }

  static void checkCfo(double cfoHz) {
    within("the carrier offset in Hz", cfoHz, -1e10, 1e10);
  }

  static void within(String what, double value, double least, double most) {
    if (!(value >= least && value <= most)) {
      String range =
          Double.isInfinite(most)
              ? "at least " + plain(least)
              : "from " + plain(least) + " to " + plain(most);
      throw new IllegalArgumentException(what + " must be " + range + ", not " + plain(value));
    }
  }

  private static String plain(double value) {
    return Math.abs(value) < 1e13
        ? BigDecimal.valueOf(value).stripTrailingZeros().toPlainString()
        : String.valueOf(value);
  }
}
