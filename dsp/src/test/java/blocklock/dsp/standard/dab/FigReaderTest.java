package blocklock.dsp.standard.dab;

import static blocklock.dsp.standard.dab.DabTransmitter.bytes;
import static blocklock.dsp.standard.dab.DabTransmitter.fib;
import static blocklock.dsp.standard.dab.DabTransmitter.fig;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class FigReaderTest {
  private final Ensemble ensemble = new Ensemble();
  private final FigReader reader = new FigReader(ensemble);

  private void read(byte[]... figs) {
    assertThat(reader.read(fib(figs), 0)).isTrue();
  }

  private String label() {
    return ensemble.services().get(0).label.text();
  }

  @ParameterizedTest
  @CsvSource({
    "0, 4B976C6E2024AB20A92020, Köln ł$ €",
    "4, 4BF66C6E20, Köln",
    "6, 04200430043404380020, Ради",
    "15, CEA1CEACCEB4CEB920, Ράδι",
    "9, 4B, ''"
  })
  void labelsAreReadInTheirCharacterSets(int set, String hex, String text) {
    read(fig(1, set << 4 | 1, bytes(2, 0x4001), Arrays.copyOf(HexFormat.of().parseHex(hex), 18)));
    assertThat(label()).isEqualTo(text);
  }

  @Test
  void anExtendedLabelTakesOverOnceItIsWhole() {
    byte[] text = "Радио Россия".getBytes(UTF_8);
    read(DabTransmitter.label(1, 0x4001, "Radio"));
    read(fig(2, 0x81, bytes(2, 0x4001), bytes(3, 0x10FF00), Arrays.copyOf(text, 15)));
    assertThat(label()).isEqualTo("Radio");
    read(fig(2, 0x91, bytes(2, 0x4001), Arrays.copyOfRange(text, 15, text.length)));
    assertThat(label()).isEqualTo("Радио Россия");
  }

  @Test
  void aDataServiceHasALongIdentifier() {
    read(fig(0, 0x22, bytes(4, 0xE0D01234), bytes(1, 1), bytes(2, 0xC006)));
    read(fig(1, 5, bytes(4, 0xE0D01234), Arrays.copyOf("EPG".getBytes(UTF_8), 18)));
    assertThat(new Report(ensemble).values())
        .containsEntry(
            "services", List.of(Map.of("id", 0xE0D01234L, "label", "EPG", "type", "data")));
  }

  @Test
  void anotherEnsembleReplacesTheFirst() {
    read(fig(0, 0, bytes(4, 0x1111_0000)), DabTransmitter.label(1, 0x4001, "Radio"));
    read(fig(0, 0, bytes(4, 0x2222_0004)));
    assertThat(ensemble.services()).isEmpty();
  }

  @Test
  void aFibWhoseCrcFailsChangesNothing() {
    byte[] fib = fib(DabTransmitter.label(1, 0x4001, "Radio"));
    fib[7] ^= 1;
    assertThat(reader.read(fib, 0)).isFalse();
    assertThat(ensemble.services()).isEmpty();
  }

  @Property(tries = 150, seed = "14")
  void anyBytesBehindAGoodCrcLeaveAnEnsembleThatFitsAnEtiFrame(@ForAll long seed) {
    Random random = new Random(seed);
    for (int i = 0; i < 60; i++) {
      byte[] data = new byte[30];
      random.nextBytes(data);
      // Most are given a header that is read, or few would get past the first byte.
      for (int at = 0; at < 29 && random.nextInt(8) > 0; at += 1 + (data[at] & 31)) {
        data[at] = (byte) (random.nextInt(3) << 5 | random.nextInt(31 - at));
        data[at + 1] &= (byte) (random.nextBoolean() ? 0xA3 : 0xFD);
      }
      read(data);
    }
    List<Subchannel> all =
        IntStream.range(0, 64)
            .mapToObj(ensemble.organization()::get)
            .filter(Objects::nonNull)
            .toList();
    EtiFrame frame = new EtiFrame();
    frame.begin(all.size(), new byte[96]);
    for (Subchannel each : all) {
      assertThat(each.start() + each.units()).isLessThanOrEqualTo(864);
      assertThat(all).filteredOn(each::overlaps).containsExactly(each);
      frame.add(each);
    }
    frame.finish(0, false);
    new ReceivedFrame(frame.bytes()).assertNumbered(0);
    assertThat(ensemble.count()).isBetween(Ensemble.UNKNOWN, 4999);
    assertThat(ensemble.services()).hasSizeLessThanOrEqualTo(Ensemble.MOST_SERVICES);
    assertThat(ensemble.services())
        .allSatisfy(each -> assertThat(each.label.text()).doesNotEndWith(" "));
    assertThat(new Report(ensemble).values()).containsKey("subchannels");
  }
}
