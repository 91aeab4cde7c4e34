package blocklock.bench;

import blocklock.dsp.coding.ConvolutionalCode;
import blocklock.dsp.coding.Puncturing;
import blocklock.dsp.coding.ReedSolomon;
import blocklock.dsp.coding.ViterbiDecoder;
import blocklock.dsp.coding.ViterbiStream;
import blocklock.dsp.kernel.Kernels;
import blocklock.dsp.kernel.SoftBitKernels;
import blocklock.dsp.kernel.SoftBitKernels.Axis;
import java.util.Arrays;
import java.util.Random;
import java.util.function.IntSupplier;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** The decoders, at the sizes that the standards use. Its samples are the bits that come out. */
@SuppressWarnings("NullAway.Init")
public class DecoderBenchmark extends KernelBenchmark {
  private static final int CELLS = 6048;

  /** What is decoded. */
  public enum Kind {
    /** One axis of a block of DVB-T 8k with 64-QAM. */
    SOFT_BITS,
    /** That block at rate 2/3. */
    VITERBI_STREAM,
    /** A DAB frame of 128 kbit/s at rate 1/4, with the count of its channel's errors. */
    VITERBI_DAB,
    /** A payload frame, from floats. */
    VITERBI_PAYLOAD,
    REED_SOLOMON_CLEAN,
    REED_SOLOMON_FOUR_ERRORS
  }

  @Param public Kind kind;

  private final float[] values = noise(6 * CELLS).re;
  private final byte[] data = new byte[SoftBitKernels.STRIDE * CELLS];
  private IntSupplier work;

  @Setup
  public void prepare() {
    ConvolutionalCode half = new ConvolutionalCode(0171, 0133);
    work =
        switch (kind) {
          case SOFT_BITS -> softBits();
          case VITERBI_STREAM -> stream(half);
          case VITERBI_DAB -> dab();
          case VITERBI_PAYLOAD -> payload(half);
          case REED_SOLOMON_CLEAN -> reedSolomon(0);
          case REED_SOLOMON_FOUR_ERRORS -> reedSolomon(4);
        };
  }

  @Override
  protected int run() {
    return work.getAsInt();
  }

  private IntSupplier softBits() {
    Axis axis = Axis.of(3, 0.154f, 4, 63);
    float[] variances = new float[CELLS];
    Arrays.fill(variances, 0.01f);
    return () -> {
      Kernels.SOFT_BITS.demap(axis, values, variances, 0, CELLS, data, 0);
      return 3 * CELLS;
    };
  }

  private IntSupplier stream(ConvolutionalCode code) {
    byte[] soft = levels(code);
    ViterbiStream stream = new ViterbiStream(code, new Puncturing("1101"), (bytes, count) -> {});
    return () -> {
      stream.accept(soft, 0, soft.length);
      return soft.length * 2 / 3;
    };
  }

  private IntSupplier dab() {
    ConvolutionalCode code = new ConvolutionalCode(0133, 0171, 0145, 0133);
    byte[] soft = levels(code);
    Puncturing puncturing = Puncturing.NONE;
    ViterbiDecoder decoder = new ViterbiDecoder(code, 3072);
    return () -> {
      decoder.decodeTerminated(soft, 0, puncturing, 3072, data);
      return decoder.channelErrors() <= decoder.channelBits() ? 3072 : 0;
    };
  }

  private IntSupplier payload(ConvolutionalCode code) {
    ViterbiDecoder decoder = new ViterbiDecoder(code, 2000);
    return () -> {
      decoder.decodeTerminated(values, 0, Puncturing.NONE, 2000, data);
      return 2000;
    };
  }

  private static IntSupplier reedSolomon(int errors) {
    ReedSolomon code = new ReedSolomon();
    byte[] word = new byte[204];
    new Random(1).nextBytes(word);
    code.encode(word);
    return () -> {
      for (int i = 0; i < errors; i++) {
        word[50 * i] ^= 0x5A;
      }
      return code.correct(word, ReedSolomon.REACH) == errors ? 188 * Byte.SIZE : 0;
    };
  }

  private byte[] levels(ConvolutionalCode code) {
    byte[] soft = new byte[values.length];
    for (int i = 0; i < soft.length; i++) {
      soft[i] = (byte) (code.softLimit() * Math.tanh(values[i]));
    }
    return soft;
  }
}
