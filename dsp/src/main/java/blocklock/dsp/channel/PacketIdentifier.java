package blocklock.dsp.channel;

import static blocklock.dsp.kernel.Kernels.SAMPLES;
import static blocklock.dsp.kernel.Kernels.SPECTRA;

import blocklock.dsp.equalize.Equalizer;
import blocklock.dsp.equalize.Observation;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import blocklock.dsp.kernel.Sums;
import blocklock.dsp.waveform.FramePlan;
import blocklock.dsp.waveform.KnownCells;
import blocklock.dsp.waveform.PacketPlan;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Identifies the channel of one packet after another: from the training blocks, smoothed over the
 * carriers, and then from pilots and soft decisions as the packet goes on. Block 0 starts a packet.
 * It allocates nothing once built.
 */
public final class PacketIdentifier implements ChannelIdentifier {
  /** The blocks before the first new estimate. The wait doubles up to the longest. */
  private static final int FIRST_WAIT = 8;

  /** With half of the past kept at each estimate, the memory is twice this many blocks. */
  private static final int LONGEST_WAIT = 16;

  /** No transmitter is cleaner than 45 dB, and filters that believed it would not follow. */
  private static final double LEAST_NOISE = 3e-5;

  /** Noise alone moves the centre bin by this many variances in one block of 400. */
  private static final double DC_VARIANCES = 6;

  private final FramePlan training;
  private final int size;
  private final int[] used;
  private final boolean centreEmpty;
  private final PacketAlignment alignment;
  private final CarrierSmoother smoother;
  private final Observation observation;
  private final Iq response;
  private final Iq aligned;
  private final Iq sent;
  private final float[] doubt;

  /** The sums of {@code Y conj(X)} and of {@code |X|^2}, whose ratio is the channel. */
  private final Iq cross;

  private final float[] weight;
  private final Sums sums = new Sums();
  private final Phasor phasor = new Phasor();
  private FramePlan plan;
  private @Nullable FramePlan weighed;
  private int[] weighedData = {};
  private double misfit;
  private double angle;
  private double snr;
  private int wait;
  private int waited;

  /** The transmitter's carrier leak, which the empty centre bin holds as if it were a pilot. */
  private final Iq leak = new Iq(1);

  public PacketIdentifier(PacketPlan packet) {
    training = packet.training();
    plan = training;
    size = packet.grid().blockSize();
    used = training.used();
    centreEmpty = Arrays.stream(used).noneMatch(bin -> bin == 0);
    alignment = new PacketAlignment(packet);
    smoother = new CarrierSmoother(used, size);
    response = new Iq(size);
    aligned = new Iq(size);
    sent = new Iq(size);
    doubt = new float[size];
    cross = new Iq(size);
    weight = new float[size];
    observation = new Observation(new float[size], response);
    observation.spectrum = aligned;
  }

  /** Sets the plan of the blocks after the training, from the next one on. */
  public void use(FramePlan next) {
    plan = next;
  }

  @Override
  public @Nullable Observation identify(Iq spectrum, long block) {
    if (block < training.patternBlocks()) {
      train(spectrum, (int) block);
      return null;
    }
    if (waited == wait) {
      estimate();
      forget(wait == LONGEST_WAIT ? 0.5f : 1);
      wait = Math.min(2 * wait, LONGEST_WAIT);
    }
    alignment.align(spectrum, plan.block(block).pilots(), response, observation.noise, aligned);
    observation.block = block;
    return observation;
  }

  /** Learns from what an equalizer has made of the last block. */
  public void learn(Equalizer equalizer) {
    equalizer.estimateSent(sent, doubt);
    int[] data = plan.block(observation.block).data();
    if (waited == 0 || !plan.equals(weighed) || !Arrays.equals(data, weighedData)) {
      alignment.weigh(observation, data, sent, doubt);
      weighed = plan;
      weighedData = data;
    }
    alignment.follow(observation, sent);
    gather();
    waited++;
  }

  /** Whether the last block shows DC that was not there before. */
  public boolean dcMoved() {
    double re = aligned.re[0] - leak.re[0];
    double im = aligned.im[0] - leak.im[0];
    return centreEmpty && re * re + im * im > DC_VARIANCES * observation.noise;
  }

  /**
   * Writes what the last block holds beyond its symbols, and turns the spectrum of a unit of DC as
   * that block's was turned.
   */
  public void residual(Iq out, Iq dcSpectrum) {
    for (int bin = 0; bin < size; bin++) {
      out.re[bin] =
          aligned.re[bin] - response.re[bin] * sent.re[bin] + response.im[bin] * sent.im[bin];
      out.im[bin] =
          aligned.im[bin] - response.re[bin] * sent.im[bin] - response.im[bin] * sent.re[bin];
    }
    out.re[0] -= leak.re[0];
    out.im[0] -= leak.im[0];
    alignment.turnAlike(dcSpectrum);
  }

  public PacketAlignment alignment() {
    return alignment;
  }

  /** The channel in each bin, as of the packet's training. */
  public Iq response() {
    return response;
  }

  /** The ratio of signal to noise in the cells of the training. */
  public double snr() {
    return snr;
  }

  /** Adds a known block, turned to agree with those before. How they differ is the noise. */
  private void train(Iq spectrum, int block) {
    KnownCells known = training.block(block).pilots();
    sent.clear();
    Arrays.fill(doubt, 0);
    for (int i = 0; i < known.count(); i++) {
      sent.set(known.indexes()[i], known.values().re[i], known.values().im[i]);
    }
    spectrum.copyTo(0, aligned, 0, size);
    if (block == 0) {
      cross.clear();
      Arrays.fill(weight, 0);
      misfit = 0;
      angle = 0;
    } else {
      compare(block);
    }
    gather();
    if (block == training.patternBlocks() - 1) {
      finishTraining(block + 1);
    }
  }

  private void compare(int block) {
    for (int bin : used) {
      float re = cross.re[bin] / weight[bin];
      float im = cross.im[bin] / weight[bin];
      response.set(
          bin, re * sent.re[bin] - im * sent.im[bin], re * sent.im[bin] + im * sent.re[bin]);
    }
    SAMPLES.correlate(aligned, 0, response, 0, size, sums);
    double turns = Phasor.turns(sums.re, sums.im);
    angle += 2 * Math.PI * Phasor.wrap(turns - angle / (2 * Math.PI));
    phasor.set(-turns);
    for (int bin = 0; bin < size; bin++) {
      phasor.turn(aligned, bin, aligned, bin);
    }
    for (int bin : used) {
      double re = aligned.re[bin] - response.re[bin];
      double im = aligned.im[bin] - response.im[bin];
      misfit += (re * re + im * im) * block / (block + 1);
    }
  }

  private void finishTraining(int blocks) {
    double energy = Double.MIN_NORMAL;
    for (int bin : used) {
      energy += cross.power(bin) / (weight[bin] * weight[bin]);
    }
    double power = energy / used.length;
    double noise = misfit / ((blocks - 1) * (used.length - 0.5));
    observation.noise = Math.max(Math.max(noise, LEAST_NOISE * power), Float.MIN_NORMAL);
    snr = Math.max(power / observation.noise - 1.0 / blocks, LEAST_NOISE);
    estimate();
    int lag = blocks - 1;
    alignment.start(
        angle, angle / lag, 1 / (snr * used.length * lag * lag), blocks, observation.power);
    wait = FIRST_WAIT;
  }

  private void gather() {
    if (centreEmpty) {
      sent.set(0, 1, 0);
    }
    SPECTRA.accumulate(aligned, sent, doubt, cross, weight, 0, size);
  }

  private void estimate() {
    float share = 0;
    for (int bin : used) {
      float inverse = 1 / (weight[bin] + Float.MIN_NORMAL);
      response.re[bin] = cross.re[bin] * inverse;
      response.im[bin] = cross.im[bin] * inverse;
      share += weight[bin];
    }
    smoother.smooth(response, observation.noise * used.length / share);
    for (int bin : used) {
      observation.power[bin] = (float) response.power(bin);
    }
    if (centreEmpty) {
      leak.set(0, cross.re[0] / weight[0], cross.im[0] / weight[0]);
    }
    observation.revision++;
    waited = 0;
  }

  private void forget(float kept) {
    SPECTRA.blend(cross, kept, cross, 0, 0, 0, size);
    for (int bin = 0; bin < size; bin++) {
      weight[bin] *= kept;
    }
  }
}
