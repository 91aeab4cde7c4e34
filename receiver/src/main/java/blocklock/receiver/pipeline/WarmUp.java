package blocklock.receiver.pipeline;

import blocklock.dsp.coding.ConvolutionalCode;
import blocklock.dsp.coding.Puncturing;
import blocklock.dsp.coding.ViterbiDecoder;
import blocklock.dsp.demodulate.Block;
import blocklock.dsp.frontend.Tuning;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Kernels;
import blocklock.dsp.kernel.Phasor;
import blocklock.dsp.kernel.SoftBitKernels;
import blocklock.dsp.kernel.SplitMix;
import blocklock.dsp.simulate.Impairments;
import blocklock.dsp.simulate.Transmission;
import blocklock.dsp.waveform.BlockSchedule;
import blocklock.dsp.waveform.Waveform;
import blocklock.hw.SampleSource;
import blocklock.hw.StreamInfo;
import com.sun.management.ThreadMXBean;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.management.ManagementFactory;
import java.util.OptionalLong;
import java.util.function.BooleanSupplier;

/**
 * Gets a receiver's code compiled before a stream that cannot wait for that. It plays a clean and a
 * rough signal in turn, so that both sides of most branches are seen, until vectors no longer box.
 */
final class WarmUp implements SampleSource, BlockOutput {
  private static final long LONGEST_NANOS = 8_000_000_000L;
  private static final int MOST_SAMPLES = 1 << 21;
  private static final int LEAST_SAMPLES = 1 << 17;
  private static final int LEAST_BLOCKS = 256;

  /**
   * Each signal must be received this many times in a row with no allocation in its second half.
   */
  private static final int QUIET_ROUNDS = 3;

  /** Enough calls for the code around the decoder's kernel to be compiled too. */
  private static final int QUIET_DECODINGS = 2000;

  private final ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
  private final StreamInfo stream;
  private final BooleanSupplier cancelled;
  private final Iq[] signals;
  private final boolean variances;
  private final long deadline = System.nanoTime() + LONGEST_NANOS;
  private long played;
  private long lost;
  private int reads;
  private long allocatedAtHalf = -1;
  private long allocatedSince;
  private long watched;
  private volatile int quiet;

  private WarmUp(ReceiverBuilder builder, StreamInfo stream, BooleanSupplier cancelled) {
    this.cancelled = cancelled;
    this.stream = stream;
    variances = builder.outputs.stream().anyMatch(BlockOutput::needsVariances);
    Tuning tuning = builder.tuning(stream);
    Waveform waveform = tuning.waveform();
    int guard = waveform.toleratedSpread();
    double snrDb = 7 + 3 * waveform.constellation().bitsPerSymbol();
    Impairments clean = Impairments.builder().snrDb(snrDb + 15).amplitude(0.1).build();
    Impairments rough =
        clean.toBuilder()
            .snrDb(snrDb + 3)
            .echo(new Impairments.Echo(Math.max(1, guard / 3), 0.7, 40))
            .cfoHz(0.2 * waveform.rate() / waveform.blockSize())
            .clockPpm(30)
            .dc(0.1, 0)
            .build();
    boolean swapped = builder.frontEndOptions(stream).swapIq();
    signals = new Iq[] {signal(tuning, clean, swapped), signal(tuning, rough, swapped)};
  }

  static void run(ReceiverBuilder builder, StreamInfo stream, BooleanSupplier cancelled) {
    if (builder.standard != null) {
      warmDecoder(cancelled);
    }
    WarmUp warmUp = new WarmUp(builder, stream, cancelled);
    Receiver receiver = builder.bare().output(warmUp).build(warmUp);
    warmUp.watched =
        receiver.threads().stream()
            .filter(t -> t.getName().endsWith("demodulator"))
            .findFirst()
            .orElseThrow()
            .getId();
    try {
      receiver.run();
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public StreamInfo info() {
    return new StreamInfo(
        "warm-up",
        stream.rateHz(),
        stream.frequencyHz(),
        0,
        OptionalLong.empty(),
        false,
        stream.real(),
        stream.clips());
  }

  @Override
  public int read(float[] re, float[] im, int max) {
    int length = signals[0].length();
    int at = (int) (played % length);
    if (quiet >= QUIET_ROUNDS * signals.length
        || System.nanoTime() > deadline
        || cancelled.getAsBoolean()) {
      return END;
    }
    Iq signal = signals[(int) (played / length % signals.length)];
    int count = Math.min(length - at, reads++ % 3 == 0 ? Math.min(max, 1 + reads % 251) : max);
    System.arraycopy(signal.re, at, re, 0, count);
    System.arraycopy(signal.im, at, im, 0, count);
    lost = at == 0 && played > 0 ? 1 : 0;
    played += count;
    return count;
  }

  @Override
  public long lostBeforeLastRead() {
    return lost;
  }

  @Override
  public void accept(Block block) {
    double share = block.startSample / signals[0].length() % 1;
    if (share > 0.5 && share < 0.8) {
      long allocated = threads.getThreadAllocatedBytes(watched);
      allocatedAtHalf = allocatedAtHalf < 0 ? allocated : allocatedAtHalf;
      allocatedSince = allocated - allocatedAtHalf;
    }
  }

  @Override
  public void lockChanged(boolean locked, long sample) {
    if (!locked && allocatedAtHalf >= 0) {
      // Asking for the count allocates a little by itself; a boxing kernel does far more.
      quiet = allocatedSince < signals[0].length() ? quiet + 1 : 0;
      allocatedAtHalf = -1;
    }
  }

  @Override
  public boolean needsVariances() {
    return variances;
  }

  @Override
  public void close() {}

  /** No standard can be sent here, so its chain is warmed on its outline, and this on noise. */
  private static void warmDecoder(BooleanSupplier cancelled) {
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    int bits = 256;
    ViterbiDecoder decoder = new ViterbiDecoder(new ConvolutionalCode(0133, 0171), bits);
    float[] soft = new float[4 * bits];
    for (int i = 0; i < soft.length; i++) {
      soft[i] = (byte) SplitMix.word(1, i);
    }
    byte[] data = new byte[bits / 8];
    SoftBitKernels.Axis axis = SoftBitKernels.Axis.of(2, 1, 1, Byte.MAX_VALUE);
    byte[] demapped = new byte[SoftBitKernels.STRIDE * soft.length];
    long deadline = System.nanoTime() + LONGEST_NANOS / 4;
    for (int quiet = 0;
        quiet < QUIET_DECODINGS && System.nanoTime() < deadline && !cancelled.getAsBoolean(); ) {
      long before = threads.getCurrentThreadAllocatedBytes();
      Kernels.SOFT_BITS.demap(axis, soft, soft, 0, soft.length - 1, demapped, 0);
      decoder.decodeTerminated(soft, 0, Puncturing.NONE, bits, data);
      quiet = threads.getCurrentThreadAllocatedBytes() - before < bits ? quiet + 1 : 0;
    }
  }

  private static Iq signal(Tuning tuning, Impairments link, boolean swapped) {
    Waveform waveform = tuning.waveform();
    double blockSamples =
        new BlockSchedule(waveform).period() * tuning.sourceRateHz() / waveform.rate();
    Iq signal =
        new Iq((int) Math.min(MOST_SAMPLES, Math.max(LEAST_SAMPLES, LEAST_BLOCKS * blockSamples)));
    Transmission transmission =
        new Transmission(waveform, link, tuning.sourceRateHz(), Transmission.ENDLESS, 1);
    transmission.read(signal.re, signal.im, signal.length());
    Phasor phasor = new Phasor();
    for (int i = 0; i < signal.length(); i++) {
      phasor.set(i * tuning.offsetHz() / tuning.sourceRateHz()).turn(signal, i, signal, i);
      if (swapped) {
        signal.set(i, signal.im[i], signal.re[i]);
      }
    }
    return signal;
  }
}
