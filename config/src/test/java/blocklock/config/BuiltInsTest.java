package blocklock.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.BlockSchedule;
import blocklock.dsp.waveform.Waveform;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class BuiltInsTest {
  @Test
  void everyOneLoadsAndDescribesItself() {
    assertThat(WaveformFiles.builtInNames())
        .allSatisfy(name -> assertThat(WaveformFiles.builtIn(name).description()).isNotEmpty());
  }

  @ParameterizedTest
  @CsvSource({
    "dab-1, 1536, 1000, 96",
    "dvbt-2k, 1512, 4464.286, 0.28",
    "dvbt-8k, 6048, 1116.071, 1.12",
    "lte-1.4, 72, 15000, 0.5",
    "lte-3, 180, 15000, 0.5",
    "lte-5, 300, 15000, 0.5",
    "lte-10, 600, 15000, 0.5",
    "lte-15, 900, 15000, 0.5",
    "lte-20, 1200, 15000, 0.5",
    "drm-a, 226, 41.667, 26.66667",
    "drm-b, 206, 46.875, 26.66667"
  })
  void standardsHaveTheirCellsSpacingAndCycle(
      String name, int cells, double spacingHz, double cycleMs) {
    Waveform waveform = WaveformFiles.builtIn(name).waveform();
    assertThat(new BlockLayout(waveform).symbolsPerBlock()).isEqualTo(cells);
    assertThat(waveform.rate() / waveform.blockSize()).isCloseTo(spacingHz, within(1e-3));
    assertThat(1e3 * new BlockSchedule(waveform).cycleLength() / waveform.rate())
        .isCloseTo(cycleMs, within(1e-5));
  }

  @Test
  void dvbtPilotsMoveUpThreeCarriersABlockWithTheStandardsSigns() {
    Waveform waveform = WaveformFiles.builtIn("dvbt-2k").waveform();
    // As GNU Radio 3.10 sends them, with the standard's k.
    assertThat(
            waveform.pilots().stream()
                .filter(pilot -> pilot.block() == 1)
                .limit(8)
                .map(pilot -> (pilot.position() + 852) + ":" + Math.round(3 * pilot.re())))
        .containsExactly("0:-4", "3:-4", "15:4", "27:4", "39:-4", "48:-4", "51:-4", "54:-4");
    assertThat(new BlockLayout(waveform).reserved(3)).hasSize(17);
  }
}
