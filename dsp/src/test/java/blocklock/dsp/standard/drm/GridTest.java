package blocklock.dsp.standard.drm;

import static org.assertj.core.api.Assertions.assertThat;

import blocklock.dsp.waveform.Constellation;
import blocklock.dsp.waveform.FramePlan;
import blocklock.dsp.waveform.WaveformRules;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class GridTest {
  /** The standard tabulates the MSC's cells in a frame and the SDC's in a super frame. */
  @ParameterizedTest
  @CsvSource({
    "A, 0, 1259, 167",
    "A, 1, 1422, 190",
    "A, 2, 2632, 359",
    "A, 3, 2959, 405",
    "A, 4, 5464, 754",
    "A, 5, 6118, 846",
    "B, 0, 966, 130",
    "B, 1, 1110, 150",
    "B, 2, 2051, 282",
    "B, 3, 2337, 322",
    "B, 4, 4249, 588",
    "B, 5, 4774, 662",
    "C, 3, 1844, 288",
    "C, 5, 3867, 607",
    "D, 3, 1226, 152",
    "D, 5, 2606, 332"
  })
  void theCellsAddUpToTheStandardsTotals(Mode mode, int occupancy, int mscCells, int sdcCells) {
    Grid grid = new Grid(mode, occupancy, false);
    FramePlan plan = grid.superFrame(Constellation.QPSK, Constellation.QAM16);

    assertThat(cells(plan, Constellation.QAM16) / 3).isEqualTo(mscCells);
    assertThat(IntStream.range(0, mode.frameBlocks).map(n -> plan.block(n).reserved().length).sum())
        .isEqualTo(65);
    assertThat(cells(plan, Constellation.QPSK)).isEqualTo(sdcCells);
    assertThat(plan.mostData()).isLessThanOrEqualTo(new Drm().mostSymbols());
    WaveformRules.check(grid.waveform());
  }

  private static int cells(FramePlan plan, Constellation constellation) {
    return IntStream.range(0, plan.patternBlocks())
        .mapToObj(plan::block)
        .filter(block -> block.constellation() == constellation)
        .mapToInt(block -> block.data().length)
        .sum();
  }
}
