package blocklock.dsp.waveform;

import blocklock.dsp.kernel.Iq;

/**
 * Square constellations of unit mean energy, with the Gray maps of 3GPP TS 36.211 section 7.1. BPSK
 * is real. A label holds a symbol's bits with the first at the top; they alternate between the
 * axes, I first.
 */
public enum Constellation {
  BPSK("bpsk", 1),
  QPSK("qpsk", 2),
  QAM16("16qam", 4),
  QAM64("64qam", 6),
  QAM256("256qam", 8);

  private final String key;
  private final int bits;
  private final int levels;
  private final float halfSpacing;

  Constellation(String key, int bits) {
    this.key = key;
    this.bits = bits;
    levels = 1 << ((bits + 1) / 2);
    halfSpacing = bits == 1 ? 1 : (float) Math.sqrt(1.5 / (levels * levels - 1));
  }

  /** The name in waveform files. */
  public String key() {
    return key;
  }

  public int bitsPerSymbol() {
    return bits;
  }

  /** Levels on one axis. They are the odd multiples of {@link #halfSpacing}. */
  public int levels() {
    return levels;
  }

  public float halfSpacing() {
    return halfSpacing;
  }

  /** Writes the point with this label to {@code out[index]}. */
  public void map(int label, Iq out, int index) {
    out.set(index, level(label, bits - 1), bits == 1 ? 0 : level(label, bits - 2));
  }

  /** The label of the nearest point. */
  public int decide(float re, float im) {
    int label = 0;
    float threshold = halfSpacing * levels;
    for (int bit = 0; bit < bits; bit += 2) {
      label = label << 2 | (re < 0 ? 2 : 0) | (im < 0 ? 1 : 0);
      threshold /= 2;
      re = threshold - Math.abs(re);
      im = threshold - Math.abs(im);
    }
    return bits == 1 ? label >> 1 : label;
  }

  private double level(int label, int signBit) {
    int level = 0;
    for (int bit = signBit % 2, weight = 1; bit <= signBit; bit += 2, weight *= 2) {
      level = (1 - 2 * (label >> bit & 1)) * (weight - level);
    }
    return level * (double) halfSpacing;
  }
}
