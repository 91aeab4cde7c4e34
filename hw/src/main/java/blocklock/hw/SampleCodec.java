package blocklock.hw;

import blocklock.hw.SampleFormat.Component;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * Converts between bytes and planar floats with full scale at 1, allocating nothing. Floats pass
 * unchanged. Signed integers are divided by a power of two; unsigned ones centre on half their
 * largest value. Takes heap and direct buffers, whatever their byte order. For one thread.
 */
public final class SampleCodec {
  private static final VarHandle SHORTS =
      MethodHandles.byteArrayViewVarHandle(short[].class, ByteOrder.LITTLE_ENDIAN);
  private static final VarHandle FLOATS =
      MethodHandles.byteArrayViewVarHandle(float[].class, ByteOrder.LITTLE_ENDIAN);

  /** Small enough to stay in the first-level cache between the copy and the conversion. */
  private static final int CHUNK_BYTES = 8192;

  private final SampleFormat format;
  private final Component component;
  private final int chunkSamples;
  private final double centre;
  private final double fullScale;
  private final byte[] chunk = new byte[CHUNK_BYTES];
  private final float[] byteValues = new float[256];

  public SampleCodec(SampleFormat format) {
    this.format = format;
    component = format.component();
    chunkSamples = CHUNK_BYTES / format.bytesPerSample();
    double half = 1L << (8 * component.bytes() - 1);
    centre = component.unsigned() ? half - 0.5 : 0;
    fullScale = component.unsigned() ? centre : half;
    for (int value = 0; value < byteValues.length; value++) {
      byteValues[value] =
          (float) (((component.unsigned() ? value : (byte) value) - centre) / fullScale);
    }
  }

  /** Takes {@code count} samples from the buffer's position to the arrays at index {@code to}. */
  public void decode(ByteBuffer bytes, float[] re, float[] im, int to, int count) {
    for (int done = 0; done < count; done += chunkSamples) {
      int samples = Math.min(chunkSamples, count - done);
      bytes.get(chunk, 0, samples * format.bytesPerSample());
      if (format.real() || format.bigEndian()) {
        decodeAny(re, im, to + done, samples);
      } else {
        switch (component) {
          case F32 -> decodeFloats(re, im, to + done, samples);
          case I16 -> decodeShorts(re, im, to + done, samples);
          case I8, U8 -> decodeBytes(re, im, to + done, samples);
          default -> decodeAny(re, im, to + done, samples);
        }
      }
    }
  }

  /**
   * Puts {@code count} samples from index {@code from} at the buffer's position. Integers round and
   * saturate, and take NaN as zero. A real format keeps {@code re} alone.
   */
  public void encode(float[] re, float[] im, int from, int count, ByteBuffer bytes) {
    for (int done = 0; done < count; done += chunkSamples) {
      int samples = Math.min(chunkSamples, count - done);
      if (format.real() || format.bigEndian()) {
        encodeAny(re, im, from + done, samples);
      } else {
        switch (component) {
          case F32 -> encodeFloats(re, im, from + done, samples);
          case I16 -> encodeShorts(re, im, from + done, samples);
          case I8, U8 -> encodeBytes(re, im, from + done, samples);
          default -> encodeAny(re, im, from + done, samples);
        }
      }
      bytes.put(chunk, 0, samples * format.bytesPerSample());
    }
  }

  private void decodeFloats(float[] re, float[] im, int to, int count) {
    for (int i = 0; i < count; i++) {
      re[to + i] = (float) FLOATS.get(chunk, 8 * i);
      im[to + i] = (float) FLOATS.get(chunk, 8 * i + 4);
    }
  }

  private void decodeShorts(float[] re, float[] im, int to, int count) {
    for (int i = 0; i < count; i++) {
      re[to + i] = (short) SHORTS.get(chunk, 4 * i) * 0x1p-15f;
      im[to + i] = (short) SHORTS.get(chunk, 4 * i + 2) * 0x1p-15f;
    }
  }

  private void decodeBytes(float[] re, float[] im, int to, int count) {
    for (int i = 0; i < count; i++) {
      re[to + i] = byteValues[chunk[2 * i] & 0xff];
      im[to + i] = byteValues[chunk[2 * i + 1] & 0xff];
    }
  }

  private void decodeAny(float[] re, float[] im, int to, int count) {
    for (int i = 0, at = 0; i < count; i++, at += format.bytesPerSample()) {
      re[to + i] = get(at);
      im[to + i] = format.real() ? 0 : get(at + component.bytes());
    }
  }

  private void encodeFloats(float[] re, float[] im, int from, int count) {
    for (int i = 0; i < count; i++) {
      FLOATS.set(chunk, 8 * i, re[from + i]);
      FLOATS.set(chunk, 8 * i + 4, im[from + i]);
    }
  }

  private void encodeShorts(float[] re, float[] im, int from, int count) {
    for (int i = 0; i < count; i++) {
      SHORTS.set(chunk, 4 * i, (short) quantize(re[from + i]));
      SHORTS.set(chunk, 4 * i + 2, (short) quantize(im[from + i]));
    }
  }

  private void encodeBytes(float[] re, float[] im, int from, int count) {
    for (int i = 0; i < count; i++) {
      chunk[2 * i] = (byte) quantize(re[from + i]);
      chunk[2 * i + 1] = (byte) quantize(im[from + i]);
    }
  }

  private void encodeAny(float[] re, float[] im, int from, int count) {
    for (int i = 0, at = 0; i < count; i++, at += format.bytesPerSample()) {
      put(at, re[from + i]);
      if (!format.real()) {
        put(at + component.bytes(), im[from + i]);
      }
    }
  }

  private float get(int at) {
    int width = component.bytes();
    long bits = 0;
    for (int i = 0; i < width; i++) {
      bits = bits << 8 | (chunk[at + (format.bigEndian() ? i : width - 1 - i)] & 0xff);
    }
    int unused = Long.SIZE - 8 * width;
    return switch (component) {
      case F32 -> Float.intBitsToFloat((int) bits);
      case F64 -> (float) Double.longBitsToDouble(bits);
      case U8, U16, U32 -> (float) ((bits - centre) / fullScale);
      case I8, I16, I24, I32 -> (float) (((bits << unused) >> unused) / fullScale);
    };
  }

  private void put(int at, float value) {
    long bits =
        switch (component) {
          case F32 -> Float.floatToRawIntBits(value);
          case F64 -> Double.doubleToRawLongBits(value);
          default -> quantize(value);
        };
    int width = component.bytes();
    for (int i = 0; i < width; i++) {
      chunk[at + (format.bigEndian() ? width - 1 - i : i)] = (byte) (bits >> (8 * i));
    }
  }

  private long quantize(float value) {
    long lowest = (long) (centre - fullScale);
    long highest = lowest + (1L << (8 * component.bytes())) - 1;
    long nearest = (long) Math.rint((Float.isNaN(value) ? 0 : value) * fullScale + centre);
    return Math.max(lowest, Math.min(highest, nearest));
  }
}
