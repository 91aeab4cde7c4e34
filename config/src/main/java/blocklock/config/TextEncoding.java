package blocklock.config;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.charset.Charset;

/** Reads text however an editor saved it. */
final class TextEncoding {
  private TextEncoding() {}

  /** Bytes of a legacy code page do no harm in a comment; see {@link #refuseUndecoded}. */
  static String decode(byte[] bytes, String name) {
    String text = new String(bytes, charset(bytes));
    if (text.indexOf(0) >= 0) {
      throw new WaveformFileException(name, "this is not text; a waveform file is TOML");
    }
    return text.replaceFirst("^\uFEFF+", "")
        .replace("\r\n", "\n")
        .replace('\r', '\n')
        .replace('\u00A0', ' ');
  }

  /** No code page is guessed: the same bytes are other letters in each. */
  static void refuseUndecoded(String text, String place) {
    if (text.indexOf('\uFFFD') >= 0) {
      throw new WaveformFileException(place, "this line is not UTF-8; save the file as UTF-8");
    }
  }

  /** TOML starts with ASCII, so zero bytes give away a wide encoding that has no mark. */
  private static Charset charset(byte[] bytes) {
    String start = new String(bytes, 0, Math.min(4, bytes.length), ISO_8859_1);
    if (start.startsWith("\0\0")) {
      return Charset.forName("UTF-32BE");
    }
    if (start.endsWith("\0\0")) {
      return Charset.forName("UTF-32LE");
    }
    if (start.startsWith("\u00FE\u00FF") || start.indexOf(0) == 0) {
      return UTF_16BE;
    }
    return start.startsWith("\u00FF\u00FE") || start.indexOf(0) == 1 ? UTF_16LE : UTF_8;
  }
}
