package blocklock.dsp.standard.dab;

import blocklock.dsp.coding.ShiftRegister;
import blocklock.dsp.coding.ViterbiDecoder;
import java.util.List;

/** Undoes the convolutional code and the energy dispersal of logical frames (10 and 11). */
final class FrameDecoder {
  /** No rate is above 1, so no frame holds more than a CIF. */
  private static final byte[] DISPERSAL =
      new ShiftRegister(-1, 9, 5).nextBytes(Cif.BITS / Byte.SIZE);

  private final List<ViterbiDecoder> decoders =
      Protection.CODES.stream().map(code -> new ViterbiDecoder(code, Cif.BITS)).toList();
  private final byte[] data = new byte[DISPERSAL.length];
  private long channelBits;
  private long channelErrors;

  /**
   * Decodes a frame to {@code out[to]}, and tells whether the channel could have carried it:
   * whether the bits that came, at the error rate that they show, have the capacity for its data.
   * Noise never passes, as it lies further than that from every code word. A frame that passes
   * narrowly may still have errors.
   */
  boolean decode(byte[] soft, int from, Protection protection, byte[] out, int to) {
    ViterbiDecoder viterbi = decoders.get(Protection.CODES.indexOf(protection.code()));
    viterbi.decodeTerminated(soft, from, protection.puncturing(), protection.bits(), data);
    for (int i = 0; i < protection.bits() / Byte.SIZE; i++) {
      out[to + i] = (byte) (data[i] ^ DISPERSAL[i]);
    }
    int known = viterbi.channelBits();
    int errors = viterbi.channelErrors();
    channelBits += known;
    channelErrors += errors;
    return known * (1 - entropy((double) errors / known)) > protection.bits();
  }

  long channelBits() {
    return channelBits;
  }

  long channelErrors() {
    return channelErrors;
  }

  private static double entropy(double p) {
    return p > 0 ? -(p * Math.log(p) + (1 - p) * Math.log(1 - p)) / Math.log(2) : 0;
  }
}
