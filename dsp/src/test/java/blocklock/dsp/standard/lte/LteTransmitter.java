package blocklock.dsp.standard.lte;

import blocklock.dsp.kernel.Fft;
import blocklock.dsp.kernel.Iq;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;

/**
 * The middle six resource blocks of a loaded cell at 1.92 MS/s, straight from TS 36.211 and 36.212.
 * Of the receiver's code it uses only the synchronization sequences.
 */
final class LteTransmitter {
  static final int FRAME = 19_200;
  private static final double HALF = Math.sqrt(0.5);

  final int id;
  final boolean tdd;
  final boolean extended;
  final int ports;

  /** The fields before the frame number: 50 resource blocks, a normal PHICH of one. */
  int head = 0b011_0_10;

  int spare = 0b10_0000_0001;
  private final int symbols;
  private final Random random;

  LteTransmitter(int id, boolean tdd, boolean extended, int ports) {
    this.id = id;
    this.tdd = tdd;
    this.extended = extended;
    this.ports = ports;
    symbols = extended ? 6 : 7;
    random = new Random(id);
  }

  Cell cell() {
    return new Cell(id, new FrameFormat(tdd, extended), ports);
  }

  /** What each port sends in these frames. All ports together give a cell a power of about 1. */
  List<Iq> frames(int firstNumber, int count) {
    List<Iq> out = new ArrayList<>();
    for (int port = 0; port < ports; port++) {
      out.add(new Iq(count * FRAME));
    }
    Fft fft = Fft.of(128);
    for (int frame = 0, at = 0; frame < count; frame++) {
      Iq[][] grid = grid((firstNumber + frame) % 1024);
      for (int symbol = 0; symbol < 20 * symbols; symbol++) {
        int guard = extended ? 32 : symbol % 7 == 0 ? 10 : 9;
        for (int port = 0; port < ports; port++) {
          Iq block = new Iq(128);
          for (int k = 0; k < 72; k++) {
            Iq cells = grid[port][symbol];
            block.set(k < 36 ? k + 92 : k - 35, cells.re[k] / 11.3137, cells.im[k] / 11.3137);
          }
          fft.inverse(block, block);
          block.copyTo(128 - guard, out.get(port), at, guard);
          block.copyTo(0, out.get(port), at + guard, 128);
        }
        at += guard + 128;
      }
    }
    return out;
  }

  /** The QPSK symbols of the broadcast channel in one frame. */
  Iq broadcast(int frameNumber) {
    int mib = head << 18 | (frameNumber / 4) << 10 | spare;
    int[] bits = new int[40];
    int remainder = 0;
    for (int i = 0; i < 24; i++) {
      bits[i] = mib >> (23 - i) & 1;
      remainder = (remainder << 1 & 0xFFFF) ^ ((remainder >> 15 ^ bits[i]) * 0x1021);
    }
    for (int i = 0; i < 16; i++) {
      bits[24 + i] = (remainder >> (15 - i) & 1) ^ (ports == 1 ? 0 : ports == 2 ? 1 : i % 2);
    }
    List<Integer> buffer = new ArrayList<>();
    for (int generator : new int[] {0133, 0171, 0165}) {
      for (int column = 0; column < 32; column++) {
        int permuted = (Integer.reverse(column) >>> 27) ^ 1;
        for (int k = permuted - 24; k < 40; k += 32) {
          int sum = 0;
          for (int delay = 0; delay < 7 && k >= 0; delay++) {
            sum ^= bits[(k - delay + 40) % 40] & generator >> (6 - delay);
          }
          if (k >= 0) {
            buffer.add(sum);
          }
        }
      }
    }
    int count = extended ? 216 : 240;
    int[] scrambling = gold(id, 8 * count);
    Iq cells = new Iq(count);
    for (int i = 0, n = frameNumber % 4 * 2 * count; i < count; i++, n += 2) {
      int re = buffer.get(n % 120) ^ scrambling[n];
      int im = buffer.get((n + 1) % 120) ^ scrambling[n + 1];
      cells.set(i, HALF * (1 - 2 * re), HALF * (1 - 2 * im));
    }
    return cells;
  }

  private Iq[][] grid(int frameNumber) {
    Iq[][] grid = new Iq[ports][20 * symbols];
    for (int symbol = 0; symbol < 20 * symbols; symbol++) {
      double size = HALF / Math.sqrt(ports);
      for (Iq[] port : grid) {
        port[symbol] = new Iq(72);
        for (int k = 0; k < 72 && sends(symbol); k++) {
          port[symbol].set(
              k, random.nextBoolean() ? size : -size, random.nextBoolean() ? size : -size);
        }
      }
    }
    addBroadcast(grid, broadcast(frameNumber));
    for (int half = 0; half < 2; half++) {
      int first = half * 10 * symbols;
      Iq primary = Sequences.primary(id % 3).values();
      addSync(grid, first + (tdd ? 2 * symbols + 2 : symbols - 1), primary);
      Iq secondary = Sequences.secondary(id, half).values();
      addSync(grid, first + (tdd ? 2 * symbols - 1 : symbols - 2), secondary);
    }
    for (int symbol = 0; symbol < 20 * symbols; symbol++) {
      for (int port = 0; port < ports && sends(symbol); port++) {
        addReferences(grid, port, symbol / symbols, symbol % symbols);
      }
    }
    return grid;
  }

  /** The least that a cell may send: all the uplink or multicast subframes that it can have. */
  private boolean sends(int symbol) {
    int subframe = symbol / (2 * symbols) % 5;
    int within = symbol % (2 * symbols);
    return tdd
        ? subframe == 0 || (subframe == 1 && within < 3)
        : subframe == 0 || subframe == 4 || within < 2;
  }

  private static void addSync(Iq[][] grid, int symbol, Iq values) {
    Arrays.stream(grid).forEach(port -> port[symbol].clear());
    values.copyTo(0, grid[0][symbol], 5, 62);
  }

  private void addBroadcast(Iq[][] grid, Iq cells) {
    List<int[]> places = new ArrayList<>();
    for (int l = 0; l < 4; l++) {
      for (Iq[] port : grid) {
        port[symbols + l].clear();
      }
      for (int k = 0; k < 72; k++) {
        if (k % 3 != id % 3 || l == 2 || (l == 3 && !extended)) {
          places.add(new int[] {symbols + l, k});
        }
      }
    }
    for (int i = 0; i < cells.length(); i++) {
      int symbol = places.get(i)[0];
      int k = places.get(i)[1];
      if (ports == 1) {
        grid[0][symbol].set(k, cells.re[i], cells.im[i]);
      } else {
        int first = ports == 4 ? i / 2 % 2 : 0;
        double sign = i % 2 == 0 ? -HALF : HALF;
        grid[first][symbol].set(k, HALF * cells.re[i], HALF * cells.im[i]);
        grid[first + ports / 2][symbol].set(k, sign * cells.re[i ^ 1], -sign * cells.im[i ^ 1]);
      }
    }
  }

  private void addReferences(Iq[][] grid, int port, int slot, int l) {
    if (port < 2 ? l != 0 && l != symbols - 3 : l != 1) {
      return;
    }
    int[] shifts = {l == 0 ? 0 : 3, l == 0 ? 3 : 0, 3 * (slot % 2), 3 + 3 * (slot % 2)};
    int seed = (1 << 10) * (7 * (slot + 1) + l + 1) * (2 * id + 1) + 2 * id + (extended ? 0 : 1);
    int[] c = gold(seed, 440);
    for (int m = 0; m < 12; m++) {
      int k = 6 * m + (shifts[port] + id % 6) % 6;
      for (Iq[] other : grid) {
        other[slot * symbols + l].set(k, 0, 0);
      }
      int n = 2 * (m + 104);
      grid[port][slot * symbols + l].set(k, HALF * (1 - 2 * c[n]), HALF * (1 - 2 * c[n + 1]));
    }
  }

  private static int[] gold(int seed, int count) {
    int[] x1 = new int[1631 + count];
    int[] x2 = new int[x1.length];
    x1[0] = 1;
    Arrays.setAll(x2, i -> i < 31 ? seed >> i & 1 : 0);
    for (int n = 0; n + 31 < x1.length; n++) {
      x1[n + 31] = x1[n + 3] ^ x1[n];
      x2[n + 31] = x2[n + 3] ^ x2[n + 2] ^ x2[n + 1] ^ x2[n];
    }
    int[] c = new int[count];
    Arrays.setAll(c, n -> x1[n + 1600] ^ x2[n + 1600]);
    return c;
  }
}
