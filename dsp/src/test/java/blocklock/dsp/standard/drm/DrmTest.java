package blocklock.dsp.standard.drm;

import static blocklock.dsp.standard.drm.DrmTransmitter.FRAME;
import static blocklock.dsp.standard.drm.DrmTransmitter.RATE_HZ;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import blocklock.dsp.demodulate.Block;
import blocklock.dsp.demodulate.BlockSink;
import blocklock.dsp.kernel.Interpolator;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.standard.RadioPath;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Stations through the real front end and chain. */
class DrmTest {
  /** The radio starts late in the first frame. It then hears 8 FAC blocks and 3 of SDC. */
  private static final double FIRST = 0.7 * FRAME + 0.3;

  private static final double SECONDS = 3.52;

  /** Compares the data cells that come out with those that were sent. */
  private static final class Comparison implements BlockSink {
    final DrmTransmitter transmitter;
    final RadioPath path;
    double error;
    int cells;
    int blocks;

    Comparison(DrmTransmitter transmitter, RadioPath path) {
      this.transmitter = transmitter;
      this.path = path;
    }

    @Override
    public void accept(Block block) {
      double length = path.arrival((double) FRAME / transmitter.mode.frameBlocks, 0);
      int number = (int) Math.round((block.startSample - path.arrival(0, FIRST)) / length);
      Iq sent = transmitter.sent.get(number).data();
      assertThat(block.count).isEqualTo(sent.length());
      for (int i = 0; i < block.count; i++, cells++) {
        error += Math.pow(block.symbols.re[i] - sent.re[i], 2);
        error += Math.pow(block.symbols.im[i] - sent.im[i], 2);
      }
      blocks++;
    }
  }

  @ParameterizedTest
  @CsvSource({
    "A, 0, 12000, 300", "A, 1, 12001, -2500", "A, 2, 12000, -40", "A, 3, 48000, 12000",
    "A, 4, 24000, -4500", "A, 5, 48000, 0", "B, 0, 8000, -2250", "B, 1, 12000, 0",
    "B, 2, 20250, 1000", "B, 3, 12001, -286", "B, 4, 48000, -9000", "B, 5, 44100, 130",
    "C, 3, 12000, 34", "C, 5, 24000, -5000", "D, 3, 12000, -53", "D, 5, 24000, -4400"
  })
  void everyModeAndBandwidthIsEqualizedAndDecoded(
      Mode mode, int occupancy, double rateHz, double offsetHz) {
    DrmTransmitter transmitter = new DrmTransmitter(mode, occupancy);
    transmitter.robustSdc = occupancy % 2 == 0;
    transmitter.robustMsc = occupancy % 3 == 0;
    RadioPath path = twoPaths(transmitter.samples(10), rateHz, offsetHz).noise(30);
    Comparison comparison = new Comparison(transmitter, path);

    Map<String, Object> decoded = path.receive(new Drm(), 0, comparison);

    assertWhole(decoded, offsetHz);
    assertThat(decoded)
        .containsEntry("mode", mode.name())
        .containsEntry("spectrum_occupancy", occupancy)
        .containsEntry("sdc_constellation", transmitter.robustSdc ? "qpsk" : "16qam")
        .containsEntry("msc_constellation", transmitter.robustMsc ? "16qam" : "64qam");
    assertThat(comparison.blocks).isGreaterThan(8 * mode.frameBlocks);
    assertThat(10 * Math.log10(comparison.error / comparison.cells)).isLessThan(-22);
  }

  @ParameterizedTest
  @CsvSource({"48000, 12000, false", "44100, 12000, true", "96000, 12000, false"})
  void aSoundCardsIntermediateFrequencyIsFound(double rateHz, double ifHz, boolean inverted) {
    Iq sent = new DrmTransmitter(Mode.B, 3).samples(10);
    RadioPath path = twoPaths(sent, rateHz, inverted ? -ifHz : ifHz).noise(25);
    Arrays.fill(path.samples.im, 0);

    Map<String, Object> decoded = path.receive(new Drm(), rateHz / 4, block -> {});

    assertWhole(decoded, ifHz - rateHz / 4);
    assertThat(decoded).containsEntry("inverted", inverted);
  }

  @ParameterizedTest
  @CsvSource({"A, 1, 10000", "A, 3, 10000", "B, 3, 10000", "B, 3, -10000"})
  void theStationAtTheCentreIsReceivedBesideOneThatIs20DbStronger(
      Mode mode, int occupancy, double neighbourHz) {
    DrmTransmitter neighbour = new DrmTransmitter(Mode.B, 3);
    neighbour.entities = DrmTransmitter.label(0, "Neighbour");
    Iq unfiltered = neighbour.samples(11);
    Iq filtered = new Iq(10 * FRAME);
    Interpolator.lowPass(4900 / RATE_HZ, 256).read(unfiltered, 400, 1, filtered, 0, 10 * FRAME);
    RadioPath path = twoPaths(new DrmTransmitter(mode, occupancy).samples(10), 48_000, 30);
    assertWhole(path.add(filtered, 3333, 20, neighbourHz).noise(25).receive(new Drm()), 30);
  }

  @Test
  void aSignalWiderThanTheSourceGivesItsFacAlone() {
    Iq sent = new DrmTransmitter(Mode.A, 5).samples(10);
    Iq filtered = new Iq(sent.length());
    Interpolator.lowPass(5500 / RATE_HZ, 64).read(sent, 200, 1, filtered, 200, 9 * FRAME + 9000);

    Map<String, Object> decoded = twoPaths(filtered, 12_000, 0).noise(25).receive(new Drm());

    assertThat(decoded)
        .containsEntry("bandwidth_hz", 20_000)
        .containsEntry("whole_band", false)
        .containsEntry("facs_good", 8L)
        .containsEntry("sdcs_bad", 0L);
  }

  @Test
  void aReconfigurationIsFollowed() {
    DrmTransmitter after = new DrmTransmitter(Mode.B, 3);
    after.robustSdc = true;
    after.entities = DrmTransmitter.label(0, "After");
    Iq sent = new DrmTransmitter(Mode.B, 3).samples(21);
    after.samples(12).copyTo(0, sent, 9 * FRAME, 12 * FRAME);

    Map<String, Object> decoded =
        new RadioPath(RATE_HZ, 12_000, 0, 8.4).add(sent, 0, 0, 50).noise(25).receive(new Drm());

    assertThat(decoded).containsEntry("sdc_constellation", "qpsk").containsEntry("sdcs_good", 6L);
    assertThat((Long) decoded.get("facs_good")).isGreaterThanOrEqualTo(18);
    assertThat(labels(decoded)).containsExactly("After");
  }

  @Test
  void noiseSilenceAndAFewSamplesGiveNoStation() {
    for (RadioPath path :
        List.of(
            new RadioPath(RATE_HZ, 12_000, 0, 20).noise(0),
            new RadioPath(RATE_HZ, 12_000, 0, 3),
            new RadioPath(RATE_HZ, 12_000, 0, 0.001).noise(0))) {
      assertThat(path.receive(new Drm()))
          .containsEntry("mode", "")
          .containsEntry("facs_good", 0L)
          .containsEntry("sdcs_good", 0L)
          .containsEntry("services", List.of());
    }
  }

  /** An echo after a millisecond fades against the first path twice in five seconds. */
  private static RadioPath twoPaths(Iq sent, double rateHz, double offsetHz) {
    return new RadioPath(RATE_HZ, rateHz, 40, SECONDS)
        .add(sent, FIRST, 0, offsetHz)
        .add(sent, FIRST - 48.5, -8, offsetHz + 0.4);
  }

  private static void assertWhole(Map<String, Object> decoded, double cfoHz) {
    assertThat(decoded)
        .containsEntry("facs_good", 8L)
        .containsEntry("facs_bad", 0L)
        .containsEntry("sdcs_good", 3L)
        .containsEntry("sdcs_bad", 0L);
    assertThat((Double) decoded.get("cfo_hz")).isCloseTo(cfoHz, within(1.0));
    assertThat(labels(decoded)).containsExactly("Test Wave");
  }

  private static List<Object> labels(Map<String, Object> decoded) {
    return ((List<?>) decoded.get("services"))
        .stream().<Object>map(service -> ((Map<?, ?>) service).get("label")).toList();
  }
}
