package blocklock.dsp.standard.drm;

import blocklock.dsp.kernel.Fft;
import blocklock.dsp.kernel.Iq;
import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;

/**
 * A station with random points for its MSC. It shares the tables of pilots and FAC cells with the
 * receiver, and has its own coding, straight from ES 201 980.
 */
final class DrmTransmitter {
  static final double RATE_HZ = 48_000;
  static final int FRAME = 19_200;
  static final int SERVICE_ID = 0xE1C238;

  /** The data cells of one block, lowest carrier first. */
  record Cells(Iq data, Iq fac) {}

  final Mode mode;
  final int occupancy;
  boolean robustSdc;
  boolean robustMsc;
  byte[] entities = label(0, "Test Wave");

  /** The 44 bits of service parameters in each frame's FAC: English news. */
  IntToLongFunction service = frame -> service(SERVICE_ID, 0);

  /** Every block that was made. */
  final List<Cells> sent = new ArrayList<>();

  private final Random random = new Random(17);

  DrmTransmitter(Mode mode, int occupancy) {
    this.mode = mode;
    this.occupancy = occupancy;
  }

  static long service(int id, int shortId) {
    return (long) id << 20 | shortId << 18 | 5 << 13 | 1 << 7;
  }

  static byte[] label(int shortId, String text) {
    return entity(1, shortId << 2, text.getBytes(StandardCharsets.UTF_8));
  }

  static byte[] entity(int type, int firstBits, byte[] body) {
    return join(new byte[] {(byte) (body.length << 1), (byte) (type << 4 | firstBits)}, body);
  }

  static byte[] join(byte[]... parts) {
    ByteArrayOutputStream all = new ByteArrayOutputStream();
    Arrays.stream(parts).forEach(all::writeBytes);
    return all.toByteArray();
  }

  /** The samples of whole frames from the start of a super frame, with the reference at 0 Hz. */
  Iq samples(int frames) {
    int size = 4 * mode.blockSize;
    int guard = 4 * mode.guardLength;
    Fft fft = Fft.of(size);
    Iq out = new Iq(frames * FRAME);
    double scale = 1 / Math.sqrt(size);
    for (int n = 0, at = 0; n < frames * mode.frameBlocks; n++, at += guard + size) {
      int symbol = n % mode.frameBlocks;
      if (symbol == 0) {
        sent.addAll(frame(n / mode.frameBlocks));
      }
      Cells cells = sent.get(sent.size() - mode.frameBlocks + symbol);
      Iq block = new Iq(size);
      int data = 0;
      int fac = 0;
      for (int k : carriers().toArray()) {
        int bin = Math.floorMod(k, size);
        int phase = Pilots.phase(mode, symbol, k);
        if (phase != Pilots.NONE) {
          double gain = Pilots.isBoosted(mode, occupancy, k) ? 2 : Math.sqrt(2);
          double angle = 2 * Math.PI * phase / 1024;
          block.set(bin, gain * Math.cos(angle), gain * Math.sin(angle));
        } else if (mode.isFac(symbol, k)) {
          cells.fac().copyTo(fac++, block, bin, 1);
        } else {
          cells.data().copyTo(data++, block, bin, 1);
        }
      }
      fft.inverse(block, block);
      for (int i = 0; i < guard + size; i++) {
        int from = Math.floorMod(i - guard, size);
        out.set(at + i, scale * block.re[from], scale * block.im[from]);
      }
    }
    return out;
  }

  List<Cells> frame(int number) {
    long channel =
        (number % 3L) << 17
            | occupancy << 13
            | (robustMsc ? 3 : 0) << 10
            | (robustSdc ? 1 : 0) << 9;
    return frame(number, (channel | 4 << 5) << 44 | service.applyAsLong(number));
  }

  /** A frame whose FAC holds these 64 bits. */
  List<Cells> frame(int number, long facBits) {
    Iq fac = fac(facBits);
    Iq sdc = sdc();
    List<Cells> blocks = new ArrayList<>();
    for (int s = 0, facAt = 0, sdcAt = 0; s < mode.frameBlocks; s++) {
      int symbol = s;
      int facCount = (int) carriers().filter(k -> mode.isFac(symbol, k)).count();
      Cells cells = new Cells(new Iq(freeCells(s) - facCount), new Iq(facCount));
      fac.copyTo(facAt, cells.fac(), 0, facCount);
      facAt += facCount;
      if (number % 3 == 0 && s < mode.sdcBlocks) {
        sdc.copyTo(sdcAt, cells.data(), 0, cells.data().length());
        sdcAt += cells.data().length();
      } else {
        for (int i = 0; i < cells.data().length(); i++) {
          cells.data().set(i, mscLevel(), mscLevel());
        }
      }
      blocks.add(cells);
    }
    return blocks;
  }

  int sdcBytes() {
    int room = 2 * sdcCells() - 12;
    return ((robustSdc ? room / 2 : room / 3 * 3) - 20) / 8;
  }

  private double mscLevel() {
    return robustMsc
        ? (2 * random.nextInt(4) - 3) / Math.sqrt(10)
        : (2 * random.nextInt(8) - 7) / Math.sqrt(42);
  }

  private IntStream carriers() {
    return IntStream.rangeClosed(mode.lowestCarrier(occupancy), mode.highestCarrier(occupancy))
        .filter(k -> k != 0 && (mode != Mode.A || Math.abs(k) != 1));
  }

  private int freeCells(int symbol) {
    return (int) carriers().filter(k -> Pilots.phase(mode, symbol, k) == Pilots.NONE).count();
  }

  private int sdcCells() {
    return IntStream.range(0, mode.sdcBlocks).map(this::freeCells).sum();
  }

  private static Iq fac(long fields) {
    int[] bits = new int[72];
    Arrays.setAll(bits, i -> i < 64 ? (int) (fields >> (63 - i) & 1) : 0);
    appendCrc(bits, 64, 8, 0x1D);
    int[] coded = encode(disperse(bits), new int[] {2, 1, 2}, -1);
    return map(interleave(coded, 21), null);
  }

  private Iq sdc() {
    byte[] field = Arrays.copyOf(entities, sdcBytes());
    int room = 2 * sdcCells() - 12;
    int[] bits = new int[4 + (robustSdc ? room / 2 : room / 3 * 3)];
    bits[7] = 1;
    for (int i = 0; i < 8 * field.length; i++) {
      bits[8 + i] = field[i / 8] >> (7 - i % 8) & 1;
    }
    appendCrc(bits, 8 + 8 * field.length, 16, 0x1021);
    bits = disperse(Arrays.copyOfRange(bits, 4, bits.length));
    if (robustSdc) {
      return map(interleave(encode(bits, new int[] {2}, room % 2), 21), null);
    }
    int[] lower = encode(Arrays.copyOf(bits, room / 3), new int[] {3}, room % 3);
    int[] upper =
        encode(Arrays.copyOfRange(bits, room / 3, bits.length), new int[] {2, 1}, room % 3);
    return map(interleave(lower, 13), interleave(upper, 21));
  }

  private static void appendCrc(int[] bits, int count, int width, int polynomial) {
    int register = (1 << width) - 1;
    for (int i = 0; i < count; i++) {
      register = register << 1 ^ ((register >> (width - 1) & 1) ^ bits[i]) * polynomial;
    }
    for (int i = 0; i < width; i++) {
      bits[count + i] = ~register >> (width - 1 - i) & 1;
    }
  }

  private static int[] disperse(int[] bits) {
    int[] sequence = new int[9 + bits.length];
    Arrays.setAll(sequence, i -> i < 9 ? 1 : sequence[i - 5] ^ sequence[i - 9]);
    return IntStream.range(0, bits.length).map(i -> bits[i] ^ sequence[9 + i]).toArray();
  }

  /**
   * Each step sends its first few generators. A negative {@code extra} punctures the tail alike.
   */
  private static int[] encode(int[] bits, int[] pattern, int extra) {
    int[] generators = {0133, 0171, 0145};
    IntStream.Builder coded = IntStream.builder();
    for (int step = 0, register = 0; step < bits.length + 6; step++) {
      int tail = step - bits.length;
      register = register >> 1 | (tail < 0 ? bits[step] : 0) << 6;
      int count = pattern[step % pattern.length];
      if (tail >= 0 && extra >= 0) {
        count = (tail == 0 && extra >= 1) || (tail == 3 && extra == 2) ? 3 : 2;
      }
      for (int i = 0; i < count; i++) {
        coded.add(Integer.bitCount(register & generators[i]) & 1);
      }
    }
    return coded.build().toArray();
  }

  private static int[] interleave(int[] bits, int t) {
    int s = 1 << (int) Math.ceil(Math.log(bits.length) / Math.log(2));
    return IntStream.iterate(0, place -> (t * place + s / 4 - 1) % s)
        .filter(place -> place < bits.length)
        .limit(bits.length)
        .map(place -> bits[place])
        .toArray();
  }

  private static Iq map(int[] lower, int[] upper) {
    int[] levels = {3, -1, 1, -3};
    Iq cells = new Iq(lower.length / 2);
    for (int i = 0; i < lower.length; i++) {
      double value =
          upper == null
              ? (1 - 2 * lower[i]) / Math.sqrt(2)
              : levels[2 * lower[i] + upper[i]] / Math.sqrt(10);
      (i % 2 == 0 ? cells.re : cells.im)[i / 2] = (float) value;
    }
    return cells;
  }
}
