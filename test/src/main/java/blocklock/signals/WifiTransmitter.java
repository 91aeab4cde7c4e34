package blocklock.signals;

import blocklock.dsp.kernel.Fft;
import blocklock.dsp.kernel.Iq;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.random.RandomGenerator;
import java.util.zip.CRC32;

/** Makes packets of 802.11a at 20 MS/s and unit power, step by step as clause 17 describes them. */
public final class WifiTransmitter {
  public static final List<Integer> RATES = List.of(6, 9, 12, 18, 24, 36, 48, 54);

  /** What follows the legacy preamble in a packet of a later amendment. */
  public enum Format {
    HT,
    GREENFIELD,
    VHT,
    HE
  }

  private static final List<String> RATE_BITS =
      List.of("1101", "1111", "0101", "0111", "1001", "1011", "0001", "0011");
  private static final int[] CELL_BITS = {1, 1, 2, 2, 4, 4, 6, 6};
  private static final int[] SHORT = {1, -1, 1, -1, -1, 1, 0, -1, -1, 1, 1, 1, 1};
  private static final int[] LONG = {
    1, 1, -1, -1, 1, 1, -1, 1, -1, 1, 1, 1, 1, 1, 1, -1, -1, 1, 1, -1, 1, -1, 1, 1, 1, 1, 0, 1, -1,
    -1, 1, 1, -1, 1, -1, 1, -1, -1, -1, -1, -1, 1, 1, -1, -1, 1, -1, 1, -1, 1, 1, 1, 1
  };

  /** The level on one axis for each value of one, two or three bits. */
  private static final int[][] LEVELS = {{-1, 1}, {-3, -1, 3, 1}, {-7, -5, -1, -3, 7, 5, 1, 3}};

  private static final int[] POLARITY = scrambling(127, 127);

  /** A stretch of the periodic signal that has these carriers. */
  private record Field(Iq carriers, int guard, int length) {}

  private final List<Field> fields = new ArrayList<>();
  private int symbols;

  private WifiTransmitter() {
    fields.add(new Field(shortTraining(), 0, 160));
    fields.add(new Field(longTraining(), 32, 160));
  }

  /** A data frame of random bytes, whose {@code length} includes its FCS. */
  public static byte[] frame(RandomGenerator random, int length) {
    byte[] frame = new byte[length];
    random.nextBytes(frame);
    frame[0] = 0x08;
    frame[1] = 0;
    return withFcs(Arrays.copyOf(frame, length - 4));
  }

  public static byte[] withFcs(byte[] body) {
    CRC32 crc = new CRC32();
    crc.update(body);
    ByteBuffer frame = ByteBuffer.allocate(body.length + 4).order(ByteOrder.LITTLE_ENDIAN);
    return frame.put(body).putInt((int) crc.getValue()).array();
  }

  /** The packet for a frame. The scrambler's {@code seed} is from 1 to 127. */
  public static Iq packet(byte[] frame, int megabits, int seed) {
    WifiTransmitter packet = new WifiTransmitter();
    packet.send(signal(megabits, frame.length), 6, false);
    int tail = 16 + 8 * frame.length;
    int[] bits = scrambling(seed, (tail + 6 + 4 * megabits - 1) / (4 * megabits) * 4 * megabits);
    for (int i = 0; i < 8 * frame.length; i++) {
      bits[16 + i] ^= frame[i / 8] >> (i % 8) & 1;
    }
    Arrays.fill(bits, tail, tail + 6, 0);
    packet.send(bits, megabits, false);
    return packet.samples();
  }

  /** A packet with the signal and training fields of a later format, and random bits in them. */
  public static Iq later(Format format, RandomGenerator random) {
    WifiTransmitter packet = new WifiTransmitter();
    int[] signal = signal(6, format == Format.HE ? 28 : 27);
    if (format != Format.GREENFIELD) {
      packet.send(signal, 6, false);
    }
    if (format == Format.HE) {
      packet.send(signal, 6, false);
    }
    packet.send(
        random.ints(24, 0, 2).toArray(), 6, format == Format.HT || format == Format.GREENFIELD);
    packet.send(random.ints(24, 0, 2).toArray(), 6, format != Format.HE);
    packet.fields.add(new Field(shortTraining(), 16, 80));
    packet.fields.add(new Field(longTraining(), 16, 80));
    packet.fields.add(new Field(longTraining(), 16, 80));
    packet.send(random.ints(6 * 216, 0, 2).toArray(), 54, false);
    return packet.samples();
  }

  private static int[] signal(int megabits, int length) {
    int[] bits = new int[24];
    for (int i = 0; i < 4; i++) {
      bits[i] = RATE_BITS.get(RATES.indexOf(megabits)).charAt(i) - '0';
    }
    for (int i = 0; i < 12; i++) {
      bits[5 + i] = length >> i & 1;
    }
    bits[17] = Arrays.stream(bits).sum() % 2;
    return bits;
  }

  private static int[] scrambling(int state, int count) {
    int[] bits = new int[count];
    for (int i = 0; i < count; i++) {
      bits[i] = (state >> 6 ^ state >> 3) & 1;
      state = state << 1 | bits[i];
    }
    return bits;
  }

  private void send(int[] bits, int megabits, boolean turned) {
    int cellBits = CELL_BITS[RATES.indexOf(megabits)];
    int count = 48 * cellBits;
    int[] coded = encode(bits, 4 * megabits, count);
    int s = Math.max(cellBits / 2, 1);
    for (int from = 0; from < coded.length; from += count) {
      int[] interleaved = new int[count];
      for (int k = 0; k < count; k++) {
        int i = count / 16 * (k % 16) + k / 16;
        interleaved[s * (i / s) + (i + count - 16 * i / count) % s] = coded[from + k];
      }
      fields.add(new Field(map(interleaved, cellBits, turned), 16, 80));
    }
  }

  private static int[] encode(int[] bits, int dataPerSymbol, int codedPerSymbol) {
    int[] coded = new int[bits.length / dataPerSymbol * codedPerSymbol];
    int cycle = dataPerSymbol / (codedPerSymbol - dataPerSymbol);
    int register = 0;
    int count = 0;
    for (int i = 0; i < bits.length; i++) {
      register = register >> 1 | bits[i] << 6;
      if (i % cycle != 2) {
        coded[count++] = Integer.bitCount(register & 0133) % 2;
      }
      if (i % cycle != 1) {
        coded[count++] = Integer.bitCount(register & 0171) % 2;
      }
    }
    return coded;
  }

  private Iq map(int[] bits, int cellBits, boolean turned) {
    Iq carriers = new Iq(64);
    int polarity = 1 - 2 * POLARITY[symbols++ % POLARITY.length];
    int axis = Math.max(cellBits / 2, 1);
    double scale = cellBits == 1 ? 1 : Math.sqrt(1.5 / ((1 << cellBits) - 1));
    for (int k = -26, at = 0; k <= 26; k++) {
      if (Math.abs(k) == 7 || Math.abs(k) == 21) {
        carriers.set(k & 63, k == 21 ? -polarity : polarity, 0);
      } else if (k != 0) {
        double re = scale * level(bits, at, axis);
        double im = cellBits == 1 ? 0 : scale * level(bits, at + axis, axis);
        carriers.set(k & 63, turned ? -im : re, turned ? re : im);
        at += cellBits;
      }
    }
    return carriers;
  }

  private static int level(int[] bits, int from, int count) {
    int value = 0;
    for (int i = from; i < from + count; i++) {
      value = 2 * value + bits[i];
    }
    return LEVELS[count - 1][value];
  }

  private static Iq shortTraining() {
    Iq carriers = new Iq(64);
    for (int i = 0; i < SHORT.length; i++) {
      double value = Math.sqrt(13.0 / 6) * SHORT[i];
      carriers.set((4 * i - 24) & 63, value, value);
    }
    return carriers;
  }

  private static Iq longTraining() {
    Iq carriers = new Iq(64);
    for (int k = -26; k <= 26; k++) {
      carriers.set(k & 63, LONG[k + 26], 0);
    }
    return carriers;
  }

  /** Fields overlap by one sample at half height, as in the standard's worked example. */
  private Iq samples() {
    Iq out = new Iq(fields.stream().mapToInt(Field::length).sum() + 1);
    Fft fft = Fft.of(64);
    Iq body = new Iq(64);
    int at = 0;
    for (Field field : fields) {
      fft.inverse(field.carriers(), body);
      for (int n = 0; n <= field.length(); n++) {
        float scale = (float) ((n % field.length() == 0 ? 0.5 : 1) / Math.sqrt(52));
        out.re[at + n] += scale * body.re[(n - field.guard()) & 63];
        out.im[at + n] += scale * body.im[(n - field.guard()) & 63];
      }
      at += field.length();
    }
    return out;
  }
}
