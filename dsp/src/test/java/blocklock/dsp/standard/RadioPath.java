package blocklock.dsp.standard;

import static org.assertj.core.api.Assertions.assertThat;

import blocklock.dsp.demodulate.BlockSink;
import blocklock.dsp.demodulate.Demodulator;
import blocklock.dsp.frontend.FrontEnd;
import blocklock.dsp.frontend.Tuning;
import blocklock.dsp.kernel.Interpolator;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.Map;
import java.util.Random;

/** Transmitters' samples as a radio hears them, and their way through the real receiver. */
public final class RadioPath {
  private static final Interpolator FILTER = Interpolator.lowPass(0.5, 16);
  private static final int CHUNK = 4096;

  /** For the string constants that HotSpot creates when it first optimizes a class's method. */
  private static final int MOST_BYTES = 2048;

  public final Iq samples;
  private final double rateHz;
  private final double step;
  private final Random random = new Random(8);

  /** The transmitters' clock runs {@code ppm} faster than the radio's. */
  public RadioPath(double sentRateHz, double rateHz, double ppm, double seconds) {
    this.rateHz = rateHz;
    step = sentRateHz / rateHz * (1 + ppm * 1e-6);
    samples = new Iq((int) (seconds * rateHz));
  }

  /** Adds a path on which sample {@code first} of {@code sent} arrives as the radio's sample 0. */
  public RadioPath add(Iq sent, double first, double gainDb, double offsetHz) {
    int margin = 2 * FILTER.reach();
    Iq padded = new Iq(sent.length() + 2 * margin);
    sent.copyTo(0, padded, margin, sent.length());
    int from = (int) Math.max(0, Math.ceil(-first / step));
    int to = (int) Math.min(samples.length(), (sent.length() - first) / step);
    Iq heard = new Iq(samples.length());
    FILTER.read(padded, margin + first + from * step, step, heard, from, to - from);
    float gain = (float) Math.pow(10, gainDb / 20);
    double phase = random.nextDouble();
    Phasor phasor = new Phasor();
    for (int n = from; n < to; n++) {
      phasor.set(phase + offsetHz * n / rateHz).turn(heard, n, heard, n);
      samples.re[n] += gain * heard.re[n];
      samples.im[n] += gain * heard.im[n];
    }
    return this;
  }

  /** Adds white noise. The ratio is that of a cell of power 1 from a unitary transform at 0 dB. */
  public RadioPath noise(double snrDb) {
    double sigma = Math.sqrt(Math.pow(10, -snrDb / 10) / step / 2);
    for (int n = 0; n < samples.length(); n++) {
      samples.re[n] += (float) (sigma * random.nextGaussian());
      samples.im[n] += (float) (sigma * random.nextGaussian());
    }
    return this;
  }

  public double seconds() {
    return samples.length() / rateHz;
  }

  /** The radio's sample at which a path added with {@code first} brings this sample. */
  public double arrival(double sentSample, double first) {
    return (sentSample - first) / step;
  }

  public Map<String, Object> receive(Standard standard) {
    return receive(standard, 0, block -> {});
  }

  public Map<String, Object> receive(Standard standard, double tunedHz, BlockSink sink) {
    run(standard, tunedHz, sink);
    return standard.decoded();
  }

  /**
   * Receives, and bounds all that is allocated in the last third of the samples. The rest is the
   * warm-up, for which the test needs {@link ForegroundCompilation}.
   */
  public Map<String, Object> receiveWithoutAllocating(Standard standard) {
    long bytes = run(standard, 0, block -> {});
    assertThat(bytes).as("bytes").isLessThan(MOST_BYTES);
    return standard.decoded();
  }

  /** Returns the bytes allocated in the last third, before the stream's end. */
  private long run(Standard standard, double tunedHz, BlockSink sink) {
    var memory = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    long allocated = 0;
    Tuning tuning = new Tuning(standard.outline(), rateHz, tunedHz);
    FrontEnd frontEnd = new FrontEnd(tuning, FrontEnd.Options.PLAIN, CHUNK, standard.reachHz());
    var demodulator = new StandardDemodulator(standard, tuning, Demodulator.Options.PLAIN, sink);
    Iq buffer = new Iq(CHUNK + FrontEnd.HEADROOM);
    for (int from = 0; from < samples.length(); from += CHUNK) {
      int count = Math.min(CHUNK, samples.length() - from);
      for (int n = 0; n < count; n++) {
        buffer.set(n, 0.1 * samples.re[from + n], 0.1 * samples.im[from + n]);
      }
      long before = memory.getCurrentThreadAllocatedBytes();
      demodulator.accept(buffer, frontEnd.process(buffer, count, from + count == samples.length()));
      if (from > samples.length() / 3 * 2) {
        allocated += memory.getCurrentThreadAllocatedBytes() - before;
      }
    }
    demodulator.finish();
    return allocated;
  }
}
