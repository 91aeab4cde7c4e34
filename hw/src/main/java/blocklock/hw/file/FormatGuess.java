package blocklock.hw.file;

import blocklock.hw.SampleFormat;
import blocklock.hw.SampleFormat.Component;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.BitSet;
import java.util.Optional;

/** Tells the common formats apart by their bytes. Good for a hint, never to decide. */
final class FormatGuess {
  /** How much of a stream's start to look at. */
  static final int BYTES = 16384;

  private static final int FEWEST_BYTES = 1024;

  // Evenly spread bytes, read as signed, have a mean magnitude of 64. A full-scale tone has 46 or
  // 81.
  private static final double NEAR_ZERO = 40;
  private static final double NEAR_MIDDLE = 88;

  private FormatGuess() {}

  /** Empty when the bytes do not say. */
  static Optional<SampleFormat> of(ByteBuffer samples) {
    ByteBuffer bytes = samples.slice().order(ByteOrder.LITTLE_ENDIAN);
    BitSet values = new BitSet(256);
    double[] magnitude = new double[2];
    for (int i = 0; i < bytes.limit(); i++) {
      values.set(bytes.get(i) & 0xff);
      magnitude[i % 2] += Math.abs(bytes.get(i)) * 2.0 / bytes.limit();
    }
    // Silence and noiseless constellations fit many formats.
    if (bytes.limit() < FEWEST_BYTES || (values.cardinality() < 16 && magnitude[0] < 120)) {
      return Optional.empty();
    }
    if (holdsFloats(bytes, 0, 4) && holdsFloats(bytes, 4, 4)) {
      return Optional.of(SampleFormat.CF32);
    }
    if (holdsFloats(bytes, 0, 8)) {
      return Optional.of(SampleFormat.CF64);
    }
    double lesser = Math.min(magnitude[0], magnitude[1]);
    double greater = Math.max(magnitude[0], magnitude[1]);
    if (lesser > NEAR_MIDDLE) {
      return Optional.of(SampleFormat.CU8);
    }
    if (lesser == 0 || lesser > NEAR_ZERO) {
      return Optional.empty();
    }
    if (greater > 2 * lesser) {
      return Optional.of(new SampleFormat(Component.I16, false, magnitude[0] == lesser));
    }
    return greater < Math.min(NEAR_ZERO, 1.2 * lesser)
        ? Optional.of(SampleFormat.CS8)
        : Optional.empty();
  }

  /** The format that the bytes look like, if it is not {@code claimed}. */
  static Optional<SampleFormat> otherThan(SampleFormat claimed, ByteBuffer samples) {
    boolean recognizable =
        switch (claimed.component()) {
          case I8, U8, I16 -> true;
          case F32, F64 -> !claimed.bigEndian();
          default -> false;
        };
    return of(samples)
        .filter(
            guess ->
                recognizable
                    && (guess.component() != claimed.component()
                        || guess.bigEndian() != claimed.bigEndian()));
  }

  /** Whether nearly all the numbers 8 bytes apart, zeros aside, have a size that samples have. */
  private static boolean holdsFloats(ByteBuffer bytes, int first, int width) {
    int sane = 0;
    int nonzero = 0;
    for (int at = first; at + width <= bytes.limit(); at += 8) {
      double size = Math.abs(width == 4 ? bytes.getFloat(at) : bytes.getDouble(at));
      nonzero += size == 0 ? 0 : 1;
      sane += size > 1e-18 && size < 1e10 ? 1 : 0;
    }
    return sane > 0.95 * nonzero;
  }
}
