package blocklock.dsp.standard.lte;

import static blocklock.dsp.standard.lte.LteTransmitter.FRAME;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.standard.RadioPath;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Cells through the real front end and chain. */
class LteTest {
  private static final double RATE_HZ = 1.92e6;

  /** The numbers wrap around during each reception. */
  private static final int FIRST_FRAME = 1021;

  /** The radio starts in the middle of the first frame. */
  private static final double FIRST = 7777.4;

  @ParameterizedTest
  @CsvSource({
    "0, false, false, 1, 1.92e6, 0, 0",
    "301, false, false, 2, 2.048e6, -149e3, -100",
    "503, false, false, 4, 1.92e6, 149e3, 100",
    "17, false, true, 1, 2.4e6, 3.7e3, 30",
    "88, false, true, 2, 1.92e6, -52e3, -60",
    "255, false, true, 4, 1.92e6, 22.5e3, 0",
    "100, true, false, 1, 1.92e6, 96e3, 100",
    "253, true, false, 2, 19.2e6, -41e3, -20",
    "402, true, false, 4, 1.92e6, -7.5e3, -100",
    "5, true, true, 1, 1.92e6, 11e3, 5",
    "333, true, true, 2, 3e6, -120e3, -100",
    "470, true, true, 4, 1.92e6, 60e3, 70"
  })
  void everyFrameOfEveryKindOfCellIsDecoded(
      int id, boolean tdd, boolean extended, int ports, double rateHz, double cfoHz, double ppm) {
    RadioPath path = new RadioPath(RATE_HZ, rateHz, ppm, 0.03);
    add(path, new LteTransmitter(id, tdd, extended, ports), FIRST, 0, cfoHz);

    List<Map<String, Object>> cells = cells(path.noise(10));

    assertThat(cells).hasSize(1);
    assertThat(cells.get(0))
        .containsEntry("cell_id", id)
        .containsEntry("duplex", tdd ? "tdd" : "fdd")
        .containsEntry("prefix", extended ? "extended" : "normal")
        .containsEntry("ports", ports)
        .containsEntry("resource_blocks", 50)
        .containsEntry("mibs_good", 3L)
        .containsEntry("mibs_bad", 0L);
    assertThat(number(cells.get(0), "cfo_hz")).isCloseTo(cfoHz, within(100.0));
    assertTimed(cells.get(0), path, FIRST, 3 * rateHz / RATE_HZ);
  }

  @ParameterizedTest(name = "{0}")
  @CsvSource({
    "of one mast, 263, false, 0, -3",
    "with one primary signal, 300, true, 0, -3",
    "with one primary signal and no common timing, 264, false, 3000.6, -3"
  })
  void aWeakerCellIsDecodedToo(String kind, int id, boolean tdd, double earlier, double gainDb) {
    RadioPath path = new RadioPath(RATE_HZ, RATE_HZ, -40, 0.08);
    for (Iq port : new LteTransmitter(id, tdd, false, 2).frames(FIRST_FRAME, 10)) {
      path.add(port, FIRST + earlier, gainDb, -66_950);
    }
    for (Iq port : new LteTransmitter(261, tdd, false, 2).frames(FIRST_FRAME, 10)) {
      path.add(port, FIRST, 0, -67_000);
    }

    List<Map<String, Object>> cells = cells(path.noise(15));

    assertThat(cells).extracting(cell -> cell.get("cell_id")).containsExactly(261, id);
    assertThat(number(cells.get(0), "mibs_good")).isEqualTo(8);
    assertThat(number(cells.get(1), "mibs_good")).isGreaterThanOrEqualTo(7);
    assertTimed(cells.get(1), path, FIRST + earlier, 4);
  }

  @Test
  void aCellUnderTheNoiseIsDecoded() {
    RadioPath path = new RadioPath(RATE_HZ, RATE_HZ, 50, 0.2);
    add(path, new LteTransmitter(42, false, false, 2), FIRST, 0, 40e3);

    List<Map<String, Object>> cells = cells(path.noise(-6));

    assertThat(cells).hasSize(1);
    assertThat(number(cells.get(0), "mibs_good")).isBetween(17.0, 20.0);
    assertTimed(cells.get(0), path, FIRST, 5);
  }

  @Test
  void aCellThatTakesAnothersPlaceIsFound() {
    RadioPath path = new RadioPath(RATE_HZ, RATE_HZ, 0, 0.3);
    path.add(new LteTransmitter(7, false, false, 1).frames(0, 8).get(0), 0, 0, 1e3);
    path.add(new LteTransmitter(8, true, false, 1).frames(0, 19).get(0), -10.3 * FRAME, 0, -30e3);

    List<Map<String, Object>> cells = cells(path.noise(10));

    assertThat(cells).extracting(cell -> cell.get("cell_id")).containsExactlyInAnyOrder(7, 8);
    assertThat(cells).extracting(cell -> cell.get("mibs_good")).containsExactlyInAnyOrder(8L, 19L);
  }

  @Test
  void noiseSilenceAndAFewSamplesGiveNoCell() {
    assertThat(cells(new RadioPath(RATE_HZ, RATE_HZ, 0, 0.08).noise(0))).isEmpty();
    assertThat(cells(new RadioPath(RATE_HZ, RATE_HZ, 0, 0.01))).isEmpty();
    assertThat(cells(new RadioPath(RATE_HZ, RATE_HZ, 0, 2e-5).noise(0))).isEmpty();
  }

  /** Each port comes by a path and an echo of its own, and all together at {@code gainDb}. */
  private static void add(
      RadioPath path, LteTransmitter cell, double first, double gainDb, double cfoHz) {
    int frames = 2 + (int) (path.seconds() * 100);
    List<Iq> ports = cell.frames(FIRST_FRAME, frames);
    for (int port = 0; port < ports.size(); port++) {
      path.add(ports.get(port), first - 0.3 * port, gainDb - 1, cfoHz);
      path.add(ports.get(port), first - 2.2 - 0.7 * port, gainDb - 7, cfoHz + 10);
    }
  }

  private static void assertTimed(
      Map<String, Object> cell, RadioPath path, double first, double tolerance) {
    int frame = Math.floorMod((Integer) cell.get("frame_number") - FIRST_FRAME, 1024);
    assertThat(number(cell, "frame_start_sample"))
        .isCloseTo(path.arrival((double) frame * FRAME, first), within(tolerance));
  }

  private static double number(Map<String, Object> cell, String key) {
    return ((Number) cell.get(key)).doubleValue();
  }

  @SuppressWarnings("unchecked")
  private static List<Map<String, Object>> cells(RadioPath path) {
    return (List<Map<String, Object>>) path.receive(new Lte()).get("cells");
  }
}
