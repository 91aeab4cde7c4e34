package blocklock.dsp.channel;

import static blocklock.dsp.kernel.Kernels.SAMPLES;
import static blocklock.dsp.kernel.Kernels.SPECTRA;

import blocklock.dsp.equalize.Observation;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import blocklock.dsp.kernel.SampleKernels.Mixing;
import blocklock.dsp.kernel.Sums;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.KnownCells;
import blocklock.dsp.waveform.PacketPlan;
import java.util.Arrays;

/**
 * Follows what the carrier and the clock do to a packet after its training: a common phase, and a
 * slope of phase over the carriers. A packet is too short for loops of a fixed bandwidth, so each
 * has a Kalman filter, which starts wide and narrows as far as the SNR asks.
 */
public final class PacketAlignment {
  /** Phase noise in radians a block, as of an oscillator with a line some 10 Hz wide. */
  private static final double PHASE_STEP = 0.015;

  /** In radians a block, each block. A transmitter's carrier is pulled as its amplifier warms. */
  private static final double FREQUENCY_STEP = 1e-3;

  /** The deviation of the clock's error before anything is known, as a share. */
  private static final double CLOCK_ERROR = 50e-6;

  /** In samples a block. It keeps the filter open to what the channel's estimate has absorbed. */
  private static final double DELAY_STEP = 5e-4;

  /** Soft decisions saturate, so that the surest keeps a variance of about 1e-4. */
  private static final float NO_DOUBT = 3e-4f;

  private final int size;
  private final int blockLength;

  /** The slope that a delay of one sample gives, in radians a carrier. */
  private final double slopePerSample;

  private final Drift phase = new Drift(PHASE_STEP, FREQUENCY_STEP);
  private final Drift slope;
  private final Iq ramp;
  private final Iq matched;
  private final Sums sums = new Sums();

  /** For each data cell 1, and its distance from the pivot. */
  private final float[] dataMask;

  private final float[] dataLevers;
  private final Mixing mixing = new Mixing();
  private final Phasor phasor = new Phasor();

  /**
   * The carrier about which the slope turns: the centre of power, which makes the two independent.
   */
  private double pivot;

  private double appliedPhase;
  private double dataEnergy;
  private double dataLeverEnergy;
  private double pilotSlopeScore;
  private double pilotSlopeInformation;

  PacketAlignment(PacketPlan plan) {
    size = plan.grid().blockSize();
    blockLength = plan.blockLength();
    slopePerSample = -2 * Math.PI / size;
    slope = new Drift(DELAY_STEP * slopePerSample, 0);
    ramp = new Iq(size);
    matched = new Iq(size);
    dataMask = new float[size];
    dataLevers = new float[size];
  }

  /**
   * Returns the turns a block by which the carrier is still off. The caller takes them out, by a
   * change of frequency at the start of the present window.
   */
  public double takeTurns() {
    double rate = phase.rate();
    // The phase is that of a window's middle, which the change has turned as well.
    phase.move(-rate * size / (2 * blockLength), -rate);
    return rate / (2 * Math.PI);
  }

  /** Returns the whole samples by which the packet has slipped. The caller moves the window. */
  public int takeShift() {
    int shift = (int) delay();
    slope.move(-shift * slopePerSample, 0);
    phase.move(-shift * slopePerSample * pivot, 0);
    return shift;
  }

  /** The samples by which the packet comes later in the window than its training did. */
  public double delay() {
    return slope.angle() / slopePerSample;
  }

  /** How much faster the transmitter's clock runs, in parts per million. */
  public double clockPpm() {
    return -slope.rate() / slopePerSample / blockLength * 1e6;
  }

  /**
   * Starts on the last of {@code blocks} training blocks.
   *
   * @param angle its phase against the channel's estimate
   * @param rate the radians that the phase gained in a block, with this {@code variance}
   */
  void start(double angle, double rate, double variance, int blocks, float[] power) {
    double age = (blocks - 1) / 2.0;
    double clock = CLOCK_ERROR * blockLength * slopePerSample;
    phase.start(angle, rate, variance, age);
    slope.start(0, 0, clock * clock, age);
    double moment = 0;
    double total = Double.MIN_NORMAL;
    for (int bin = 0; bin < size; bin++) {
      moment += (double) power[bin] * BlockLayout.carrier(bin, size);
      total += power[bin];
    }
    pivot = moment / total;
  }

  /** Turns the next block back to where the training was, with the help of its own pilots. */
  void align(Iq spectrum, KnownCells pilots, Iq response, double noise, Iq out) {
    phase.predict();
    slope.predict();
    CarrierSmoother.fillRamp(ramp, -slope.angle() / (2 * Math.PI), phasor);
    turn(spectrum, out);
    double re = 0;
    double im = 0;
    double energy = 0;
    double moment = 0;
    double leverEnergy = 0;
    double leverIm = 0;
    for (int i = 0; i < pilots.count(); i++) {
      int bin = pilots.indexes()[i];
      Iq known = pilots.values();
      float expectedRe = response.re[bin] * known.re[i] - response.im[bin] * known.im[i];
      float expectedIm = response.re[bin] * known.im[i] + response.im[bin] * known.re[i];
      double across = out.im[bin] * expectedRe - out.re[bin] * expectedIm;
      double power = expectedRe * expectedRe + expectedIm * expectedIm;
      double lever = BlockLayout.carrier(bin, size) - pivot;
      re += out.re[bin] * expectedRe + out.im[bin] * expectedIm;
      im += across;
      energy += power;
      moment += lever * power;
      leverEnergy += lever * lever * power;
      leverIm += lever * across;
    }
    double precision = 2 / noise;
    // The sine of the error serves as the error, up to a right angle.
    phase.correct(precision * (re > 0 ? im : Math.copySign(energy, im)), precision * energy);
    pilotSlopeScore = precision * (leverIm - moment * (phase.angle() - appliedPhase));
    pilotSlopeInformation = precision * leverEnergy;
    turn(spectrum, out);
  }

  /** Learns from the soft decisions on the block last aligned. */
  void follow(Observation aligned, Iq sent) {
    double precision = 2 / aligned.noise;
    SPECTRA.multiplyConjugate(aligned.spectrum, aligned.responses[0], matched, 0, size);
    SPECTRA.weightedProduct(matched, sent, dataMask, 0, size, sums);
    phase.correct(precision * sums.im, precision * dataEnergy);
    SPECTRA.weightedProduct(matched, sent, dataLevers, 0, size, sums);
    slope.correct(
        precision * sums.im + pilotSlopeScore, precision * dataLeverEnergy + pilotSlopeInformation);
  }

  /**
   * Measures how much a block's decisions tell, which holds for as long as its plan and channel.
   */
  void weigh(Observation aligned, int[] data, Iq sent, float[] doubt) {
    Arrays.fill(dataMask, 0);
    Arrays.fill(dataLevers, 0);
    dataEnergy = 0;
    dataLeverEnergy = 0;
    double perNoise = 1 / aligned.noise;
    for (int bin : data) {
      // A decision in doubt follows the error, and so hides it (Louis 1982).
      double sure = doubt[bin] < NO_DOUBT ? 1 : 1 - aligned.power[bin] * doubt[bin] * perNoise;
      double energy = aligned.power[bin] * sent.power(bin) * (sure + Math.abs(sure)) / 2;
      double lever = BlockLayout.carrier(bin, size) - pivot;
      dataMask[bin] = 1;
      dataLevers[bin] = (float) lever;
      dataEnergy += energy;
      dataLeverEnergy += lever * lever * energy;
    }
  }

  private void turn(Iq spectrum, Iq out) {
    appliedPhase = phase.angle();
    phasor.set((slope.angle() * pivot - appliedPhase) / (2 * Math.PI));
    mixing.gainRe = (float) phasor.re;
    mixing.gainIm = (float) phasor.im;
    SAMPLES.mix(spectrum, 0, ramp, mixing, out, 0, size);
  }

  /** Turns another spectrum as the last block's was, in place. */
  void turnAlike(Iq spectrum) {
    SAMPLES.mix(spectrum, 0, ramp, mixing, spectrum, 0, size);
  }
}
