package blocklock.dsp.standard.dvbt;

import blocklock.dsp.coding.ReedSolomon;
import blocklock.dsp.coding.ShiftRegister;
import blocklock.dsp.standard.PacketSink;

/**
 * From the inner decoder's bytes to transport packets: finds the sync bytes, and undoes the outer
 * interleaver, the Reed-Solomon code and the energy dispersal (4.3.1 and 4.3.2). A packet that it
 * cannot vouch for has its error bit set.
 */
final class OuterDecoder {
  static final int PACKET = 188;
  static final int WORD = PACKET + ReedSolomon.PARITY;
  static final int SYNC = 0x47;
  static final int ERROR_BIT = 0x80;

  /** The interleaver spreads a word over this many. */
  static final int BRANCHES = 12;

  /** The scrambler starts again after this many packets, and inverts the first one's sync byte. */
  static final int GROUP = 8;

  private static final int SPAN = BRANCHES * WORD;

  /** Noise shows this many of twelve sync bytes at one place in 5e9. */
  private static final int LEAST_SYNC_BYTES = 6;

  /**
   * A word beyond repair lies within 8 bytes of another code word 3e-6 of the time, which at 20,000
   * packets a second is often. Within 7 it is 5e-10. So the eighth byte is corrected only after
   * this many packets without a failure, which keeps wrong packets near 1e-9 at any SNR.
   */
  private static final int QUIET_PACKETS = 1000;

  private static final byte[] DISPERSAL =
      new ShiftRegister(0b10101001, 14, 15).nextBytes(GROUP * PACKET);

  private final PacketSink sink;
  private final ReedSolomon code = new ReedSolomon();
  private final byte[] word = new byte[WORD];
  private final byte[] held = new byte[4 * SPAN];
  private int start;
  private int end;
  private boolean aligned;
  private int inGroup;
  private int badInARow;
  private int goodInARow = QUIET_PACKETS;
  private long good;
  private long bad;
  private long correctedBits;

  OuterDecoder(PacketSink sink) {
    this.sink = sink;
    restart();
  }

  /** Says that the next bytes do not follow from the last. */
  void restart() {
    start = 0;
    end = 0;
    aligned = false;
    badInARow = BRANCHES;
  }

  void accept(byte[] bytes, int count) {
    for (int from = 0, run; from < count; from += run) {
      System.arraycopy(held, start, held, 0, end - start);
      end -= start;
      start = 0;
      run = Math.min(count - from, held.length - end);
      System.arraycopy(bytes, from, held, end, run);
      end += run;
      while (end - start >= SPAN + WORD) {
        step();
      }
    }
  }

  /** Hands out the last packet that is whole. */
  void finish() {
    if (aligned && end - start >= SPAN) {
      decodeWord();
    }
    restart();
  }

  long good() {
    return good;
  }

  long bad() {
    return bad;
  }

  /** The bits that were corrected in the good packets. */
  long correctedBits() {
    return correctedBits;
  }

  /** Without sync bytes anywhere the packets keep their pace, so that a fade's are counted. */
  private void step() {
    if (!aligned || (badInARow > 0 && syncBytes(start) < LEAST_SYNC_BYTES)) {
      align();
    }
    if (aligned) {
      decodeWord();
    }
    start += WORD;
  }

  private void align() {
    for (int at = start; at < start + WORD; at++) {
      // The first packet begins with a sync byte, so that nothing from before the signal comes out.
      if (isSync(held[at]) && syncBytes(at) >= LEAST_SYNC_BYTES) {
        start = at;
        aligned = true;
        badInARow = BRANCHES;
        return;
      }
    }
  }

  private int syncBytes(int from) {
    int count = 0;
    for (int i = 0; i < BRANCHES; i++) {
      count += isSync(held[from + i * WORD]) ? 1 : 0;
    }
    return count;
  }

  private static boolean isSync(byte value) {
    return value == SYNC || value == ~SYNC;
  }

  private void decodeWord() {
    for (int branch = 0; branch < BRANCHES; branch++) {
      for (int i = branch, from = start + branch * WORD; i < WORD; i += BRANCHES) {
        word[i] = held[from + i];
      }
    }
    int reach = goodInARow >= QUIET_PACKETS ? ReedSolomon.REACH : ReedSolomon.REACH - 1;
    // Erased bits decode to zeros, which are a code word but have no sync byte.
    boolean sound = code.correct(word, reach) >= 0 && isSync(word[0]) && placeInGroup();
    for (int i = 1, from = inGroup * PACKET - 1; i < PACKET; i++) {
      word[i] ^= DISPERSAL[from + i];
    }
    word[0] = SYNC;
    inGroup = (inGroup + 1) % GROUP;
    if (sound) {
      good++;
      correctedBits += code.correctedBits();
    } else {
      bad++;
      word[1] |= (byte) ERROR_BIT;
    }
    goodInARow = sound ? Math.min(QUIET_PACKETS, goodInARow + 1) : 0;
    badInARow = sound ? 0 : Math.min(BRANCHES, badInARow + 1);
    sink.accept(word, 0, PACKET);
  }

  /**
   * Settles where a corrected word lies in its group, which the code does not protect, and tells
   * whether that is certain. A break in the stream spoils some eleven words, so after fewer than
   * eight the count still holds. Otherwise the sync bytes that follow must be faultless.
   */
  private boolean placeInGroup() {
    if (word[0] == ~SYNC) {
      inGroup = 0;
      return true;
    }
    if (badInARow < GROUP && inGroup != 0) {
      return true;
    }
    badInARow = BRANCHES;
    for (int place = 1; place < GROUP; place++) {
      int matches = 0;
      for (int i = 1; i <= GROUP; i++) {
        matches += held[start + i * WORD] == ((place + i) % GROUP == 0 ? ~SYNC : SYNC) ? 1 : 0;
      }
      if (matches == GROUP) {
        inGroup = place;
        return true;
      }
    }
    return false;
  }
}
