package blocklock.dsp.standard.dab;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.util.Arrays;

/** A label as it was sent, in FIG 1 and in the segments of FIG 2. It becomes text when asked. */
final class Label {
  static final int BYTES = 16;

  private static final int SEGMENTS = 8;
  private static final int MOST_SEGMENT_BYTES = 32;

  /** The complete EBU Latin based repertoire (ETSI TS 101 756, annex C). */
  private static final String EBU_LATIN =
      "\0ĘĮŲĂĖĎȘȚĊ\0\0ĠĹŻŃąęįųăėďșțċŇĚġĺż\0 !\"#ł%&'()*+,-./0123456789:;<=>?"
          + "@ABCDEFGHIJKLMNOPQRSTUVWXYZ[Ů]Ł_Ąabcdefghijklmnopqrstuvwxyz«ů»ĽĦ"
          + "áàéèíìóòúùÑÇŞß¡ŸâäêëîïôöûüñçşğıÿĶŅ©ĢĞěňőŐ€£$ĀĒĪŪķņĻģļİńűŰ¿ľ°āēīū"
          + "ÁÀÉÈÍÌÓÒÚÙŘČŠŽÐĿÂÄÊËÎÏÔÖÛÜřčšžđŀÃÅÆŒŷÝÕØÞŊŔĆŚŹŤðãåæœŵýõøþŋŕćśźťħ";

  private final byte[] characters = new byte[BYTES];
  private final byte[][] segments = new byte[SEGMENTS][MOST_SEGMENT_BYTES];
  private final int[] lengths = new int[SEGMENTS];
  private int characterSet;
  private int toggle;

  void set(int characterSet, byte[] bytes, int from) {
    this.characterSet = characterSet;
    System.arraycopy(bytes, from, characters, 0, BYTES);
  }

  /** Takes a segment of the extended label. {@code header} is the first byte of its FIG 2. */
  void setSegment(int header, byte[] bytes, int from, int to) {
    if (header >> 7 != toggle) {
      toggle = header >> 7;
      Arrays.fill(lengths, 0);
    }
    int index = header >> 4 & 7;
    // The first segment keeps its first byte, and loses the flags of a short label if it has them.
    int flags = index == 0 && (header & 8) == 0 ? 2 : 0;
    if (to - from > flags) {
      lengths[index] = to - from - flags;
      segments[index][0] = bytes[from];
      System.arraycopy(bytes, from + 1 + flags, segments[index], 1, lengths[index] - 1);
    }
  }

  /** The extended label if it is whole, else the plain one. Empty if neither can be read. */
  String text() {
    String extended = extended();
    return (extended.isEmpty() ? plain() : extended).replace("\0", "").stripTrailing();
  }

  private String plain() {
    return switch (characterSet) {
      case 0 -> ebuLatin();
      case 4 -> new String(characters, ISO_8859_1);
      case 6 -> new String(characters, UTF_16BE);
      case 15 -> new String(characters, UTF_8);
      default -> "";
    };
  }

  private String ebuLatin() {
    StringBuilder text = new StringBuilder();
    for (byte character : characters) {
      text.append(EBU_LATIN.charAt(character & 0xFF));
    }
    return text.toString();
  }

  private String extended() {
    ByteArrayOutputStream joined = new ByteArrayOutputStream();
    for (int index = 0; index <= (segments[0][0] >> 4 & 7); index++) {
      if (lengths[index] == 0) {
        return "";
      }
      int first = index == 0 ? 1 : 0;
      joined.write(segments[index], first, lengths[index] - first);
    }
    return joined.toString(segments[0][0] < 0 ? UTF_16BE : UTF_8);
  }
}
