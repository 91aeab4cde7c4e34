package blocklock.dsp.standard.dab;

import static java.nio.charset.StandardCharsets.US_ASCII;

import blocklock.dsp.coding.Bits;
import blocklock.dsp.coding.Crc;
import blocklock.dsp.coding.ShiftRegister;
import blocklock.dsp.demodulate.Block;
import blocklock.dsp.simulate.DataSource;
import blocklock.dsp.waveform.Constellation;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;

/** A multiplexer and a channel coder. Each logical frame's data follows from its number. */
final class DabTransmitter implements DataSource {
  static final int ENSEMBLE = 0xC181;

  private static final int[] DELAYS = {0, 8, 4, 12, 2, 10, 6, 14, 1, 9, 5, 13, 3, 11, 7, 15};

  /** A sub-channel, and its entry in FIG 0/1. */
  @SuppressWarnings("ArrayRecordComponent") // never compared
  record Stream(int id, int start, Protection protection, byte[] entry) {
    static Stream unequal(int id, int start, int index) {
      return new Stream(
          id, start, Protection.unequal(index), bytes(3, id << 18 | start << 8 | index));
    }

    static Stream equal(int id, int start, int option, int level, int units) {
      int entry = id << 26 | start << 16 | 1 << 15 | option << 12 | level << 10 | units;
      return new Stream(id, start, Protection.equal(option, level, units), bytes(4, entry));
    }

    byte[] data(int frame) {
      byte[] data = new byte[protection.bits() / 8];
      new Random(1000L * frame + id).nextBytes(data);
      return data;
    }
  }

  private final int firstCount;
  private final List<Stream> before;
  private final List<Stream> after;
  private final int change;
  private final int[] order = EnsembleDecoder.carrierOrder();
  private final Map<Integer, byte[]> frames = new HashMap<>();
  private final Map<List<Integer>, byte[]> coded = new HashMap<>();

  DabTransmitter(int firstCount, List<Stream> streams) {
    this(firstCount, streams, streams, Integer.MAX_VALUE);
  }

  /** With a reconfiguration at CIF number {@code change}. */
  DabTransmitter(int firstCount, List<Stream> before, List<Stream> after, int change) {
    this.firstCount = firstCount;
    this.before = before;
    this.after = after;
    this.change = change;
  }

  static byte[] bytes(int count, int value) {
    byte[] bytes = new byte[count];
    Bits.put(bytes, 0, 8 * count, value);
    return bytes;
  }

  static byte[] join(byte[]... parts) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    Arrays.stream(parts).forEach(out::writeBytes);
    return out.toByteArray();
  }

  static byte[] fig(int type, int header, byte[]... parts) {
    byte[] body = join(parts);
    return join(bytes(1, type << 5 | (body.length + 1)), bytes(1, header), body);
  }

  static byte[] fib(byte[]... figs) {
    byte[] data = join(figs);
    byte[] fib = Arrays.copyOf(data, 32);
    if (data.length < 30) {
      fib[data.length] = (byte) 0xFF;
    }
    Crc.CCITT.append(fib, 0, 240);
    return fib;
  }

  static byte[] label(int extension, int id, String text) {
    return fig(
        1, extension, bytes(2, id), "%-16s".formatted(text).getBytes(US_ASCII), bytes(2, 0xFF00));
  }

  int count(int cif) {
    return (firstCount + cif) % 5000;
  }

  /** The streams that have a logical frame with this number. */
  List<Stream> streams(int frame) {
    List<Stream> streams = new ArrayList<>();
    for (Stream stream : layout(frame)) {
      for (Stream later : layout(frame + 15)) {
        if (later.id == stream.id) {
          streams.add(later.protection.units() < stream.protection.units() ? later : stream);
        }
      }
    }
    return streams;
  }

  /**
   * The three FIBs of a CIF. The sub-channels are named in one CIF of four, as are the next ones.
   */
  byte[] fic(int cif) {
    boolean announcing = cif < change && change - cif < 250;
    int low = (count(cif) / 250) << 8 | (count(cif) % 250);
    byte[] timing =
        announcing ? join(bytes(2, 0xC000 | low), bytes(1, count(change) % 250)) : bytes(2, low);
    Stream named = layout(cif).get(cif % layout(cif).size());
    byte[] service =
        fig(0, 2, bytes(2, 0x4000 + named.id), bytes(1, 1), bytes(2, 63 << 8 | named.id << 2 | 2));
    return join(
        cif % 4 == 0 ? fib(fig(0, 0, bytes(2, ENSEMBLE), timing), service) : fib(service),
        cif % 4 == 3
            ? fib(entries(1, layout(cif)))
            : announcing ? fib(entries(0x81, after)) : fib(label(0, ENSEMBLE, "Test Mux")),
        fib(label(1, 0x4000 + named.id, "Service " + named.id)));
  }

  @Override
  public void labels(long dataBlock, int[] labels) {
    byte[] bits = frames.computeIfAbsent((int) (dataBlock / 75), this::frame);
    int from = (int) (dataBlock % 75) * 3072;
    for (int i = 0; i < 1536; i++) {
      labels[order[i]] = bits[from + i] << 1 | bits[from + 1536 + i];
    }
  }

  /** A block as a faultless chain would deliver it. */
  Block block(int dataBlock) {
    int[] labels = new int[1536];
    labels(dataBlock, labels);
    Block block = new Block(1536);
    for (int i = 0; i < labels.length; i++) {
      Constellation.QPSK.map(labels[i], block.symbols, i);
    }
    Arrays.fill(block.variances, 0.1f);
    block.numberInFrame = dataBlock % 75 + 1;
    block.startSample = (double) (dataBlock / 75 * 196_608 + block.numberInFrame * 2552);
    return block;
  }

  private static byte[] entries(int header, List<Stream> streams) {
    return fig(0, header, streams.stream().map(Stream::entry).toArray(byte[][]::new));
  }

  private List<Stream> layout(int cif) {
    return cif < change ? before : after;
  }

  private byte[] frame(int number) {
    byte[] bits = new byte[75 * 3072];
    for (int i = 0; i < 4; i++) {
      int cif = 4 * number + i;
      System.arraycopy(encode(fic(cif), Protection.FIC), 0, bits, 2304 * i, 2304);
      for (Stream stream : layout(cif)) {
        int start = 9216 + 55_296 * i + 64 * stream.start;
        for (int place = 0; place < 16; place++) {
          byte[] word = coded.computeIfAbsent(List.of(cif - DELAYS[place], stream.id), this::word);
          for (int bit = place; bit < word.length; bit += 16) {
            bits[start + bit] = word[bit];
          }
        }
      }
    }
    // Capacity that is not in use must not be left at zero, which would give the signal lines.
    Random padding = new Random(number);
    for (int i = 0; i < 4; i++) {
      for (int unit = 0; unit < 864; unit++) {
        int at = unit;
        if (layout(4 * number + i).stream()
            .noneMatch(s -> at >= s.start && at < s.start + s.protection.units())) {
          for (int bit = 0; bit < 64; bit++) {
            bits[9216 + 55_296 * i + 64 * unit + bit] = (byte) padding.nextInt(2);
          }
        }
      }
    }
    return bits;
  }

  private byte[] word(List<Integer> frameAndId) {
    int frame = frameAndId.get(0);
    return streams(frame).stream()
        .filter(stream -> stream.id == frameAndId.get(1))
        .map(stream -> encode(stream.data(frame), stream.protection))
        .findAny()
        .orElse(new byte[0]);
  }

  private static byte[] encode(byte[] data, Protection protection) {
    byte[] scrambled = new ShiftRegister(-1, 9, 5).nextBytes(data.length);
    for (int i = 0; i < data.length; i++) {
      scrambled[i] ^= data[i];
    }
    byte[] bits = new byte[64 * protection.units()];
    protection.code().encodeTerminated(scrambled, 8 * data.length, protection.puncturing(), bits);
    return bits;
  }
}
