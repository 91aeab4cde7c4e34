package blocklock.dsp.standard.lte;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import blocklock.dsp.kernel.Iq;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SequencesTest {
  // The m-sequences of TS 36.211 section 6.11.2.1, written out.
  private static final String S = "0000100101100111110001101110101";
  private static final String C = "0000101011101100011111001101001";
  private static final String Z = "0000111001101111101000100101011";

  @Test
  void theSecondarySignalsFollowTheStandardsTable() {
    int[][] groupsAndShifts = {{0, 0, 1}, {29, 29, 30}, {30, 0, 2}, {59, 0, 3}, {167, 2, 9}};
    for (int[] row : groupsAndShifts) {
      for (int half = 0; half < 2; half++) {
        Iq values = Sequences.secondary(3 * row[0] + 2, half).values();
        int even = row[1 + half];
        int odd = row[2 - half];
        for (int n = 0; n < 31; n++) {
          assertThat(values.re[2 * n]).isEqualTo(sign(S, n + even) * sign(C, n + 2));
          assertThat(values.re[2 * n + 1])
              .isEqualTo(sign(S, n + odd) * sign(C, n + 5) * sign(Z, n + even % 8));
        }
      }
    }
  }

  @Test
  void everyCellAndHalfFrameHasItsOwnSecondarySignal() {
    assertThat(
            IntStream.range(0, 1008)
                .mapToObj(i -> Arrays.toString(Sequences.secondary(i / 2, i % 2).values().re)))
        .doesNotHaveDuplicates();
  }

  @Test
  void thePrimarySignalsAreSymmetricChirpsOfTheThreeRoots() {
    int[] roots = {25, 29, 34};
    for (int sector = 0; sector < 3; sector++) {
      Iq values = Sequences.primary(sector).values();
      double second = -2 * Math.PI * roots[sector] / 63;
      assertThat((double) values.im[1]).isCloseTo(Math.sin(second), within(1e-6));
      for (int n = 0; n < 31; n++) {
        assertThat(values.im[n]).isCloseTo(values.im[61 - n], within(1e-6f));
      }
    }
  }

  private static float sign(String bits, int index) {
    return bits.charAt(index % 31) == '0' ? 1 : -1;
  }
}
