package blocklock.dsp.subspace;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.within;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.linalg.HermitianEigen;
import blocklock.dsp.waveform.Waveform;
import blocklock.dsp.waveform.Waveform.Guard;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StackedCovarianceTest {
  private static final Stacking ZP = new Stacking.ZeroPadded(16, 4);
  private static final Stacking CP = new Stacking.CyclicPrefix(16, 4);
  private final Random random = new Random(2);
  private final HermitianEigen eigen = new HermitianEigen(64);

  @ParameterizedTest
  @CsvSource({"ZP,1", "ZP,2", "ZP,3", "CP,1", "CP,2", "CP,3"})
  void zeroEigenvaluesNumberAsTheorems1And2Say(Guard guard, int q) {
    // Zeros near the unit circle keep the eigenvalues that are not zero well above rounding.
    Iq taps = ShortLink.withZeros(1.1, 0.1, -0.9, 0.1, 0.2, 0.9, 0.1, -1.1);
    Waveform waveform = Waveform.builder(16, 4).guard(guard).build();
    Iq samples = new ShortLink(waveform, taps, ShortLink.NOISELESS).receive(81, 10, random);
    var repetition = new Repetition(guard == Guard.ZP ? ZP : CP, q, 0);
    for (boolean whiten : new boolean[] {false, true}) {
      var covariance = new StackedCovariance(repetition, 20, whiten);
      covariance.load(samples, 0, 80);
      for (int d = -10; d < 10; d++) {
        eigen.solveValues(covariance.at(10 + d));
        long zeros = IntStream.range(0, 8).filter(rank -> eigen.value(rank) < 1e-11).count();
        assertThat(zeros)
            .as("mismatch %d", d)
            .isEqualTo(d == 0 ? 4 : Math.max(4 - Math.abs(d) - 2 * (q - 1), 0));
      }
    }
  }

  @ParameterizedTest
  @CsvSource({"ZP,4", "CP,4", "CP,20"})
  void whiteningMakesRepeatedNoiseWhiteAgain(Guard guard, int q) {
    Iq noise =
        new ShortLink(Waveform.builder(16, 4).build(), new Iq(1), 0).receive(5000, 0, random);
    var repetition = new Repetition(guard == Guard.ZP ? ZP : CP, q, 0);
    var covariance = new StackedCovariance(repetition, 1, true);
    covariance.load(noise, 0, 5000);
    eigen.solveValues(covariance.at(0));
    assertThat(eigen.value(0)).isCloseTo(1, within(0.15));
    assertThat(eigen.value(repetition.maxRows() - 1)).isCloseTo(1, within(0.15));
  }

  @Test
  void aPairThatBreaksTheInequalityIsRefusedWithTheCure() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new Repetition(ZP, 2, 8))
        .withMessageContaining("at least 9 blocks");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new Repetition(CP, 1, 33))
        .withMessageContaining("at least 34 blocks");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new Repetition(CP, 0, 2))
        .withMessageContaining("at least 3 blocks");
  }

  @Test
  void aBlockPastTheLimitIsRefused() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> new Repetition(new Stacking.ZeroPadded(300, 21), 0, 0))
        .withMessageContaining("320");
  }
}
