package blocklock.dsp.demodulate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import blocklock.dsp.demodulate.Link.Reception;
import blocklock.dsp.waveform.Waveform;
import blocklock.dsp.waveform.Waveform.Pilot;
import blocklock.dsp.waveform.Waveform.Scheme;
import blocklock.dsp.waveform.WaveformBuilder;
import java.util.Random;
import java.util.function.DoubleSupplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** OFDM with no edge to its band, whose pilots fall on one another when it is shifted. */
class PilotCombTest {
  private static WaveformBuilder comb(int size, DoubleSupplier values) {
    return Waveform.builder(size, size / 8)
        .scheme(Scheme.OFDM)
        .pilots(
            IntStream.range(0, size / 4)
                .mapToObj(i -> new Pilot(0, 4 * i - size / 2, values.getAsDouble(), 0))
                .toList());
  }

  private static DoubleSupplier signs(long seed) {
    Random random = new Random(seed);
    return () -> random.nextBoolean() ? 1 : -1;
  }

  @ParameterizedTest
  @CsvSource({"32, 0.2", "64, -4.3", "128, 0.2", "128, 7.6", "1024, 21.2"})
  void thePilotsValuesTellTheWholeCarriers(int size, double carriers) {
    assertFound(new Link(comb(size, signs(size))), carriers);
  }

  @Test
  void whereAllAreAlikeTheNearestPlaceIsTaken() {
    assertFound(new Link(comb(128, () -> 1)), 1.2);
  }

  @ParameterizedTest
  @ValueSource(longs = {2, 3, 4, 5, 6, 7, 8, 9})
  void aCombOfOtherValuesGivesNoLock(long seed) {
    Link link = new Link(comb(128, signs(1))).snrDb(22);
    link.expected = comb(128, signs(seed)).build();
    assertThat(link.run().blocks.size()).isZero();
  }

  private static void assertFound(Link link, double carriers) {
    double spacingHz = link.waveform.rate() / link.waveform.blockSize();
    Reception reception = link.with(air -> air.drawnTaps(3).cfoHz(carriers * spacingHz)).run();
    assertThat(reception.missing()).isLessThanOrEqualTo(1);
    assertThat(reception.last().cfoHz).isCloseTo(carriers * spacingHz, within(0.1 * spacingHz));
    assertThat(reception.lossDb()).isLessThan(1.5);
  }
}
