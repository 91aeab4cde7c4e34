package blocklock.dsp.standard.drm;

import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * What is known of the service that has one of a multiplex's four short identifiers. The FAC's CRC
 * is weak, so what it says counts once it has said it twice running. What the SDC says waits for
 * the next such FAC block, so that a new service's label never goes with the old one's identifier.
 */
final class Service {
  private static final int UNKNOWN = -1;

  // By their codes in section 6.3.4. An empty name means that none is given.
  private static final List<String> LANGUAGES =
      List.of(
          (",Arabic,Bengali,Chinese (Mandarin),Dutch,English,French,German,Hindi,Japanese,Javanese,"
                  + "Korean,Portuguese,Russian,Spanish,Other")
              .split(",", -1));
  private static final List<String> PROGRAMME_TYPES =
      List.of(
          (",News,Current Affairs,Information,Sport,Education,Drama,Culture,Science,Varied,"
                  + "Pop Music,Rock Music,Easy Listening Music,Light Classical,Serious Classical,"
                  + "Other Music,Weather,Finance,Children's Programmes,Social Affairs,Religion,"
                  + "Phone In,Travel,Leisure,Jazz Music,Country Music,National Music,Oldies Music,"
                  + "Folk Music,Documentary,,")
              .split(",", -1));

  /** The codes 1 and 2 have had several meanings. */
  private static final List<String> CODECS = List.of("AAC", "", "", "xHE-AAC");

  private final Field label = new Field();
  private final Field country = new Field();
  private final Field audio = new Field();
  private final Field[] fields = {label, country, audio};
  private int id = UNKNOWN;
  private int traits;
  private int lastId = UNKNOWN;
  private int lastTraits;

  /** Bytes from the SDC: those that are shown, and those that wait. */
  private static final class Field {
    /** An entity's length has seven bits. */
    private final byte[] waiting = new byte[127];

    private final byte[] shown = new byte[waiting.length];
    private int waitingLength = UNKNOWN;
    private int shownLength;

    void offer(byte[] bytes, int from, int length) {
      System.arraycopy(bytes, from, waiting, 0, length);
      waitingLength = length;
    }

    void show() {
      if (waitingLength != UNKNOWN) {
        System.arraycopy(waiting, 0, shown, 0, waitingLength);
        shownLength = waitingLength;
        waitingLength = UNKNOWN;
      }
    }

    /** Without the spaces or zeros that pad it. Bytes that are not UTF-8 become U+FFFD. */
    String text() {
      int length = shownLength;
      while (length > 0 && (shown[length - 1] == ' ' || shown[length - 1] == 0)) {
        length--;
      }
      return new String(shown, 0, length, StandardCharsets.UTF_8);
    }
  }

  void announce(int newId, int newTraits) {
    if (newId == lastId && newTraits == lastTraits) {
      for (Field field : fields) {
        field.shownLength = newId == id ? field.shownLength : 0;
        field.show();
      }
      id = newId;
      traits = newTraits;
    }
    lastId = newId;
    lastTraits = newTraits;
  }

  void offerLabel(byte[] bytes, int from, int length) {
    label.offer(bytes, from, length);
  }

  /** Takes the two letters of ISO 3166. */
  void offerCountry(byte[] bytes, int from) {
    country.offer(bytes, from, 2);
  }

  /** Takes the byte that begins with the audio coding. */
  void offerAudio(byte[] bytes, int from) {
    audio.offer(bytes, from, 1);
  }

  /** Another station may follow a loss of the signal, so nothing waits across one. */
  void interrupt() {
    lastId = UNKNOWN;
    for (Field field : fields) {
      field.waitingLength = UNKNOWN;
    }
  }

  boolean isKnown() {
    return id != UNKNOWN;
  }

  Map<String, Object> describe() {
    boolean data = (traits >> 6 & 1) == 1;
    Map<String, Object> values = new LinkedHashMap<>();
    values.put("id", id);
    values.put("id_hex", String.format(Locale.ROOT, "%06X", id));
    values.put("label", label.text());
    values.put("kind", data ? "data" : "audio");
    putIfAny(values, "language", LANGUAGES.get(traits >> 7 & 0xF));
    putIfAny(values, "country", country.text().matches("[A-Za-z]{2}") ? country.text() : "");
    putIfAny(values, "programme_type", data ? "" : PROGRAMME_TYPES.get(traits >> 1 & 0x1F));
    boolean coded = !data && audio.shownLength > 0;
    putIfAny(values, "codec", coded ? CODECS.get(audio.shown[0] >> 6 & 3) : "");
    values.put("conditional_access", (traits >> 11 & 1) == 1 || (traits & 1) == 1);
    return values;
  }

  private static void putIfAny(Map<String, Object> values, String key, String text) {
    if (!text.isEmpty()) {
      values.put(key, text);
    }
  }
}
