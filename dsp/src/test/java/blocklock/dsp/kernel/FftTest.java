package blocklock.dsp.kernel;

import static blocklock.dsp.kernel.TestSignals.errorDb;
import static blocklock.dsp.kernel.TestSignals.noise;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.List;
import java.util.stream.IntStream;
import org.jtransforms.fft.DoubleFFT_1D;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class FftTest {
  private static final double ROUNDING_DB = -120;

  @Test
  void bothTwinsAgreeWithJTransformsAtEverySmallSize() {
    IntStream.rangeClosed(1, 300).forEach(FftTest::checkBothTwins);
  }

  @ParameterizedTest
  @ValueSource(ints = {320, 399, 512, 1009, 1280, 1536, 2048, 3721, 8192, 32768, 65537, 1 << 20})
  void bothTwinsAgreeWithJTransformsAtLargeSizes(int size) {
    checkBothTwins(size);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 16, 20, 32, 48, 64, 67, 80, 399, 2048})
  void inPlaceGivesTheSameAsApartAndTheRestOfBothArraysIsKept(int size) {
    Fft fft = Fft.of(size);
    Iq in = noise(size + 21, 1);
    Iq out = noise(size + 21, 1);
    Iq inPlace = noise(size + 21, 1);

    fft.forward(in, out);
    fft.forward(inPlace, inPlace);

    assertThat(inPlace).usingRecursiveComparison().isEqualTo(out);
    assertThat(in).usingRecursiveComparison().isEqualTo(noise(size + 21, 1));
    for (int i = size; i < in.length(); i++) {
      assertThat(List.of(out.re[i], out.im[i])).containsExactly(in.re[i], in.im[i]);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {20, 64, 67, 399})
  void aBlockOfNanLeavesNoTraceInTheNext(int size) {
    Fft fft = Fft.of(size);
    Iq block = new Iq(size);
    block.set(3, Double.NaN, Double.NaN);
    fft.forward(block, block);

    fft.forward(noise(size, 2), block);

    assertThat(errorDb(block, oracle(noise(size, 2), false))).isLessThan(ROUNDING_DB);
  }

  @ParameterizedTest
  @ValueSource(ints = {-1, 0, Fft.MAX_SIZE + 1})
  void anImpossibleSizeIsRefused(int size) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Fft.of(size))
        .withMessageEndingWith("not " + size);
  }

  private static void checkBothTwins(int size) {
    Iq in = noise(size, size);
    Iq forward = oracle(in, false);
    Iq inverse = oracle(in, true);
    Iq out = new Iq(size);
    for (FftSteps steps : List.of(new ScalarFftSteps(), FftSteps.fastest())) {
      Fft fft = new Fft(size, steps);
      fft.forward(in, out);
      assertThat(errorDb(out, forward))
          .as("forward, size %d, %d lanes", size, steps.lanes())
          .isLessThan(ROUNDING_DB);
      fft.inverse(in, out);
      assertThat(errorDb(out, inverse))
          .as("inverse, size %d, %d lanes", size, steps.lanes())
          .isLessThan(ROUNDING_DB);
    }
  }

  private static Iq oracle(Iq in, boolean inverse) {
    int size = in.length();
    double[] pairs = new double[2 * size];
    for (int i = 0; i < size; i++) {
      pairs[2 * i] = in.re[i];
      pairs[2 * i + 1] = in.im[i];
    }
    if (inverse) {
      new DoubleFFT_1D(size).complexInverse(pairs, false);
    } else {
      new DoubleFFT_1D(size).complexForward(pairs);
    }
    Iq out = new Iq(size);
    for (int i = 0; i < size; i++) {
      out.set(i, pairs[2 * i], pairs[2 * i + 1]);
    }
    return out;
  }
}
