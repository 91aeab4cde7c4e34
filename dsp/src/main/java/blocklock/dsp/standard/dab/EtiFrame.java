package blocklock.dsp.standard.dab;

import blocklock.dsp.coding.Bits;
import blocklock.dsp.coding.Crc;
import java.util.Arrays;

/** Lays out one frame of ETI(NI, G.703) after another (ETS 300 799, clauses 5 and 6). */
final class EtiFrame {
  static final int BYTES = 6144;

  private static final int EVEN_SYNC = 0xF8C549;
  private static final int NO_ERROR = 0xFF;
  private static final int ERROR_LEVEL_2 = 0x0F;
  private static final int MODE_I = 1;
  private static final int WORD = 4;

  private final byte[] bytes = new byte[BYTES];
  private int streams;
  private int described;
  private int end;

  byte[] bytes() {
    return bytes;
  }

  void begin(int streams, byte[] fic) {
    this.streams = streams;
    described = 0;
    System.arraycopy(fic, 0, bytes, mainStream(), fic.length);
    end = mainStream() + fic.length;
  }

  /** Describes the next stream, and returns where its data belongs. */
  int add(Subchannel subchannel) {
    int length = subchannel.protection().bits() / Byte.SIZE;
    int description =
        subchannel.id() << 26
            | subchannel.start() << 16
            | subchannel.protection().type() << 10
            | (length / 8);
    put(2 * WORD + WORD * described++, WORD, description);
    end += length;
    return end - length;
  }

  void finish(int cifCount, boolean damaged) {
    put(0, 1, damaged ? ERROR_LEVEL_2 : NO_ERROR);
    put(1, 3, cifCount % 2 == 0 ? EVEN_SYNC : ~EVEN_SYNC);
    put(4, 1, cifCount % Ensemble.LOW_COUNTS);
    put(5, 1, 0x80 | streams);
    put(6, 2, (cifCount % 8) << 13 | MODE_I << 11 | (end / WORD - 2));
    // The network's own signalling is not sent over the air, and neither is the time stamp.
    put(mainStream() - WORD, 2, 0xFFFF);
    Crc.CCITT.append(bytes, Byte.SIZE * WORD, Byte.SIZE * (mainStream() - WORD - 2));
    Crc.CCITT.append(bytes, Byte.SIZE * mainStream(), Byte.SIZE * (end - mainStream()));
    Arrays.fill(bytes, end + 2, end + 2 * WORD, (byte) 0xFF);
    Arrays.fill(bytes, end + 2 * WORD, BYTES, (byte) 0x55);
  }

  private int mainStream() {
    return WORD * (3 + streams);
  }

  private void put(int at, int count, int value) {
    Bits.put(bytes, Byte.SIZE * at, Byte.SIZE * count, value);
  }
}
