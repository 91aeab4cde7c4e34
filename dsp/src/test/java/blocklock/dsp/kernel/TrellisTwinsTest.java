package blocklock.dsp.kernel;

import static blocklock.dsp.kernel.TrellisKernels.LANES;
import static blocklock.dsp.kernel.TrellisKernels.RUN;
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
    short[] branches = noise(random, 4 * RUN * LANES, 1000);
    short[] metrics = new short[STATES * LANES];
    short[] history = new short[STATES * LANES];
    int[] branchOf = random.ints(STATES / 2, 0, 4).map(word -> word * RUN * LANES).toArray();
    short[] pairs = noise(random, RUN * LANES, 32_000);
    kernels.addBranches(pairs, (short) 16, (short) -16, branches, RUN * LANES, lanes);
    short[] before = noise(random, metrics.length, 20_000);
    kernels.twoSteps(before, metrics, branches, 2 * LANES, branchOf, lanes);
    kernels.retag(metrics, history, 3 * LANES, lanes);
    return Stream.of(branches, metrics, history)
        .flatMapToInt(
            a -> IntStream.range(0, a.length).filter(i -> i % LANES < lanes).map(i -> a[i]))
        .toArray();
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 7, 16})
  void theVectorTrellisGivesExactlyWhatTheScalarOneDoes(int lanes) {
    assertThat(Kernels.TRELLIS).isInstanceOf(VectorTrellisKernels.class);
    assertThat(results(Kernels.TRELLIS, lanes)).isEqualTo(results(new TrellisKernels(), lanes));
  }
}
