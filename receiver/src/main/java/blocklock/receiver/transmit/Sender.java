package blocklock.receiver.transmit;

import blocklock.dsp.simulate.Transmission;
import blocklock.dsp.simulate.Truth;
import blocklock.hw.SampleSink;
import java.io.IOException;
import java.io.OutputStream;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Moves a transmission into a sink, and counts what went. The counts outlast a failure. */
public final class Sender {
  private static final int CHUNK = 8192;

  private final Transmission transmission;
  private final Truth truth;
  private final float[] re = new float[CHUNK];
  private final float[] im = new float[CHUNK];
  private final int[] labels;
  private final byte[] packed;
  private int packedCount;
  private int pending;
  private int pendingBits;
  private long samples;
  private long blocks;
  private long pastFullScale;

  public Sender(Transmission transmission) {
    this.transmission = transmission;
    truth = transmission.truth();
    labels = new int[truth.symbolsPerBlock()];
    packed = new byte[CHUNK + labels.length];
  }

  /**
   * Sends until the transmission ends, {@code limit} samples have gone or {@code stop} says so.
   *
   * @param bits gets the bits of each whole block, the first in the top of a byte
   */
  public void send(SampleSink sink, @Nullable OutputStream bits, long limit, BooleanSupplier stop)
      throws IOException {
    while (samples < limit && !stop.getAsBoolean()) {
      int count = transmission.read(re, im, (int) Math.min(CHUNK, limit - samples));
      if (count == Transmission.END) {
        break;
      }
      for (int i = 0; i < count; i++) {
        pastFullScale += Math.abs(re[i]) > 1 || Math.abs(im[i]) > 1 ? 1 : 0;
      }
      sink.write(re, im, 0, count);
      samples += count;
      for (long whole = truth.blocksEndedBy(samples); blocks < whole; blocks++) {
        if (bits != null && truth.labels(blocks, labels)) {
          pack(truth.symbolsIn(blocks), bits);
        }
      }
    }
    if (bits != null) {
      if (pendingBits > 0) {
        packed[packedCount++] = (byte) (pending << (8 - pendingBits));
      }
      flush(bits);
    }
  }

  public long samples() {
    return samples;
  }

  /** The blocks that were sent whole. */
  public long blocks() {
    return blocks;
  }

  public int symbolsPerBlock() {
    return labels.length;
  }

  public long samplesPastFullScale() {
    return pastFullScale;
  }

  private void pack(int count, OutputStream bits) throws IOException {
    int width = truth.waveform().constellation().bitsPerSymbol();
    int inverted = truth.waveform().bitMap().inverted(truth.waveform().constellation());
    for (int i = 0; i < count; i++) {
      pending = pending << width | (labels[i] ^ inverted);
      pendingBits += width;
      if (pendingBits >= 8) {
        pendingBits -= 8;
        packed[packedCount++] = (byte) (pending >> pendingBits);
      }
    }
    if (packedCount >= CHUNK) {
      flush(bits);
    }
  }

  private void flush(OutputStream bits) throws IOException {
    try {
      bits.write(packed, 0, packedCount);
    } catch (IOException e) {
      throw new IOException("cannot write the bits: " + e.getMessage(), e);
    }
    packedCount = 0;
  }
}
