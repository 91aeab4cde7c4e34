package blocklock.dsp.kernel;

import static blocklock.dsp.kernel.TrellisKernels.LANES;
import static blocklock.dsp.kernel.TrellisKernels.STATES;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TrellisTwinsTest {
  private static short[] noise(Random random, int count, int limit) {
    short[] values = new short[count];
    for (int i = 0; i < count; i++) {
      values[i] = (short) random.nextInt(-limit, limit);
    }
    return values;
  }

  private static int[] results(TrellisKernels kernels, int lanes) {
    Random random = new Random(3);
    short[] branches = new short[8 * LANES];
    short[] metrics = new short[STATES * LANES];
    short[] history = noise(random, 2 * metrics.length, 30_000);
    int[] branchOf = random.ints(STATES / 2, 0, 8).map(row -> row * LANES).toArray();
    kernels.branches(
        noise(random, 4 * LANES, 42), LANES, 3, noise(random, 24, 16), branches, lanes);
    kernels.step(noise(random, metrics.length, 20_000), metrics, branches, branchOf, lanes);
    kernels.retag(metrics, noise(random, metrics.length, 16), history, metrics.length, lanes);
    return Stream.of(branches, metrics, history)
        .flatMapToInt(
            a -> IntStream.range(0, a.length).filter(i -> i % LANES < lanes).map(i -> a[i]))
        .toArray();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 7, 17, 32})
  void theVectorTrellisGivesExactlyWhatTheScalarOneDoes(int lanes) {
    assertThat(Kernels.TRELLIS).isInstanceOf(VectorTrellisKernels.class);
    assertThat(results(Kernels.TRELLIS, lanes)).isEqualTo(results(new TrellisKernels(), lanes));
  }
}
