package blocklock.dsp.standard.dvbt;

import static blocklock.dsp.standard.dvbt.OuterDecoder.PACKET;

import blocklock.dsp.coding.Bits;
import blocklock.dsp.coding.Crc;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Keeps the service description table of a transport stream (ETSI EN 300 468, 5.2.3). It allocates
 * only when the table changes, and reads it only when asked, which any thread may do.
 */
final class ServiceTable {
  static final int PID = 0x11;
  static final int THIS_STREAM = 0x42;
  static final int SERVICE_DESCRIPTOR = 0x48;
  static final Crc CHECK = new Crc(32, 0x04C11DB7, -1, 0);

  private static final int LENGTH_END = 3;
  private static final int HEADER = 11;
  private static final int CHECK_BYTES = 4;
  private static final byte[] NONE = new byte[0];

  /** Room for any length that a section of any table can state. */
  private final byte[] section = new byte[LENGTH_END + 4095];

  private final byte[][] sections = new byte[256][];

  /** The bytes of the section so far; negative between sections. */
  private int filled = -1;

  ServiceTable() {
    Arrays.fill(sections, NONE);
  }

  void accept(byte[] packet) {
    boolean damaged = (packet[1] & OuterDecoder.ERROR_BIT) != 0;
    if (damaged || Bits.get(packet, 11, 13) != PID || (packet[3] & 0x10) == 0) {
      return;
    }
    int at = (packet[3] & 0x20) == 0 ? 4 : 5 + (packet[4] & 0xFF);
    if ((packet[1] & 0x40) == 0 || at >= PACKET) {
      append(packet, at, PACKET);
      return;
    }
    int next = Math.min(PACKET, at + 1 + (packet[at] & 0xFF));
    append(packet, at + 1, next);
    while (next < PACKET && packet[next] != (byte) 0xFF) {
      filled = 0;
      next = append(packet, next, PACKET);
    }
  }

  /** Each service's {@code id}, {@code label} and {@code provider}. */
  synchronized List<Map<String, Object>> services() {
    List<Map<String, Object>> services = new ArrayList<>();
    for (byte[] bytes : sections) {
      int end = bytes.length - CHECK_BYTES;
      for (int at = HEADER, next; at + 5 <= end; at = next) {
        next = Math.min(end, at + 5 + Bits.get(bytes, 8 * at + 28, 12));
        Map<String, Object> service = new LinkedHashMap<>();
        service.put("id", Bits.get(bytes, 8 * at, 16));
        service.put("label", "");
        describe(bytes, at + 5, next, service);
        services.add(service);
      }
    }
    return services;
  }

  /** Returns where it stopped, which is early if the section ended. */
  private int append(byte[] packet, int at, int end) {
    while (filled >= 0 && at < end) {
      section[filled++] = packet[at++];
      if (filled >= LENGTH_END && filled == LENGTH_END + Bits.get(section, 12, 12)) {
        keep(filled);
        filled = -1;
      }
    }
    return at;
  }

  private synchronized void keep(int length) {
    boolean current = (section[5] & 1) == 1;
    if (section[0] != THIS_STREAM
        || length < HEADER + CHECK_BYTES
        || !current
        || !CHECK.holds(section, 0, 8 * (length - CHECK_BYTES))) {
      return;
    }
    int number = section[6] & 0xFF;
    if (!Arrays.equals(sections[number], 0, sections[number].length, section, 0, length)) {
      sections[number] = Arrays.copyOf(section, length);
      Arrays.fill(sections, (section[7] & 0xFF) + 1, sections.length, NONE);
    }
  }

  private static void describe(byte[] bytes, int at, int end, Map<String, Object> service) {
    for (int next; at + 2 <= end; at = next) {
      next = Math.min(end, at + 2 + (bytes[at + 1] & 0xFF));
      if (bytes[at] == SERVICE_DESCRIPTOR && at + 4 < next) {
        int name = at + 5 + (bytes[at + 3] & 0xFF);
        if (name <= next) {
          int nameEnd = Math.min(next, name + (bytes[name - 1] & 0xFF));
          service.put("label", DvbText.of(Arrays.copyOfRange(bytes, name, nameEnd)));
          service.put("provider", DvbText.of(Arrays.copyOfRange(bytes, at + 4, name - 1)));
        }
      }
    }
  }
}
