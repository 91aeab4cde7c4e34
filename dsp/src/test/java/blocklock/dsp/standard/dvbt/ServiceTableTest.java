package blocklock.dsp.standard.dvbt;

import static org.assertj.core.api.Assertions.assertThat;

import blocklock.dsp.coding.Bits;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ServiceTableTest {
  private final ServiceTable table = new ServiceTable();

  /** Sends a section with these services, from late in one packet on. */
  private void send(byte[] services) {
    byte[] section = new byte[11 + services.length + 4];
    Bits.put(section, 0, 24, 0x42F000 | (section.length - 3));
    section[5] = 1;
    System.arraycopy(services, 0, section, 11, services.length);
    ServiceTable.CHECK.append(section, 0, 8 * (section.length - 4));
    for (int from = 0, at = 186; from < section.length; from += 188 - at, at = 4) {
      byte[] packet = new byte[188];
      Arrays.fill(packet, (byte) 0xFF);
      Bits.put(packet, 0, 32, from == 0 ? 0x47401110 : 0x47001110);
      packet[4] = (byte) (at - 5);
      System.arraycopy(section, from, packet, at, Math.min(188 - at, section.length - from));
      table.accept(packet);
    }
  }

  @Test
  void aSectionMaySpanPackets() {
    send(
        HexFormat.of()
            .parseHex("0102FC800A" + "4808" + "01" + "024242" + "034F6E65" + "0103FC8000"));
    assertThat(table.services())
        .containsExactly(
            Map.of("id", 0x102, "label", "One", "provider", "BB"),
            Map.of("id", 0x103, "label", ""));
  }

  @ParameterizedTest
  @CsvSource({
    "864BC86F6C6E8720, Köln",
    "01C0D0D4, Рад",
    "100002A3F364BC, Łódź",
    "110420, Р",
    "15C3A9, é",
    "1F41, ''"
  })
  void namesAreReadInTheirCharacterSets(String hex, String text) {
    assertThat(DvbText.of(HexFormat.of().parseHex(hex))).isEqualTo(text);
  }

  @Property(tries = 300, seed = "14")
  void anyBytesBehindAGoodCrcGiveServicesWithLabels(@ForAll long seed) {
    Random random = new Random(seed);
    byte[] packet = new byte[188];
    random.nextBytes(packet);
    Bits.put(packet, 8, 16, 0x11 | random.nextInt(2) << 14);
    table.accept(packet);
    byte[] services = new byte[5 + random.nextInt(600)];
    for (int i = 0; i < services.length; i++) {
      services[i] =
          (byte) (random.nextInt(3) == 0 ? 0x48 : random.nextInt(random.nextBoolean() ? 22 : 256));
    }
    send(services);
    assertThat(table.services())
        .isNotEmpty()
        .allSatisfy(each -> assertThat(each).containsKeys("id", "label"));
  }
}
