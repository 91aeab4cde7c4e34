package blocklock.dsp.standard.dvbt;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.charset.Charset;
import java.text.Normalizer;

/** Text whose first byte may name its character set (ETSI EN 300 468, annex A). */
final class DvbText {
  /** The default table from 0xA0 on: ISO 6937, with the euro sign. */
  private static final String LATIN =
      "\u00A0¡¢£€¥\uFFFD§¤‘“«←↑→↓°±²³×µ¶·÷’”»¼½¾¿"
          + "\uFFFD\u0300\u0301\u0302\u0303\u0304\u0306\u0307"
          + "\u0308\uFFFD\u030A\u0327\uFFFD\u030B\u0328\u030C"
          + "—¹®©™♪¬¦\uFFFD\uFFFD\uFFFD\uFFFD⅛⅜⅝⅞ΩÆÐªĦ\uFFFDĲĿŁØŒºÞŦŊŉĸæđðħıĳŀłøœßþŧŋ\u00AD";

  private DvbText() {}

  /** Leaves out the codes for emphasis and line breaks, and trailing spaces. */
  static String of(byte[] bytes) {
    return decode(bytes).replaceAll("[\\x{80}-\\x{9F}\\x{E080}-\\x{E09F}]", "").stripTrailing();
  }

  private static String decode(byte[] bytes) {
    int table = bytes.length == 0 ? ' ' : bytes[0] & 0xFF;
    if (table >= ' ') {
      return latin(bytes);
    }
    return switch (table) {
      case 0x10 -> bytes.length < 3 ? "" : in("ISO-8859-" + (bytes[2] & 0xFF), bytes, 3);
      case 0x11, 0x14 -> in(UTF_16BE.name(), bytes, 1);
      case 0x12 -> in("EUC-KR", bytes, 1);
      case 0x13 -> in("GB2312", bytes, 1);
      case 0x15 -> in(UTF_8.name(), bytes, 1);
      default -> table >= 1 && table <= 0x0B ? in("ISO-8859-" + (table + 4), bytes, 1) : "";
    };
  }

  /** All of these sets hold ASCII, which is then what is read of one that Java lacks. */
  private static String in(String name, byte[] bytes, int from) {
    Charset charset = Charset.forName(Charset.isSupported(name) ? name : "US-ASCII");
    return new String(bytes, from, bytes.length - from, charset);
  }

  /** An accent comes before its letter here, and after it in Unicode. */
  private static String latin(byte[] bytes) {
    StringBuilder text = new StringBuilder();
    for (byte each : bytes) {
      int code = each & 0xFF;
      text.append(code < 0xA0 ? (char) code : LATIN.charAt(code - 0xA0));
    }
    return Normalizer.normalize(
        text.toString().replaceAll("(\\p{Mn})(.)", "$2$1"), Normalizer.Form.NFC);
  }
}
