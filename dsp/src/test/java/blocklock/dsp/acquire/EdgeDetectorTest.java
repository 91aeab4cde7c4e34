package blocklock.dsp.acquire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import blocklock.dsp.acquire.EdgeDetector.Edge;
import blocklock.dsp.kernel.Iq;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class EdgeDetectorTest {
  /** Gaussian samples whose power is given for each index. */
  private static Iq noise(int count, IntToDoubleFunction power) {
    Random random = new Random(1);
    Iq samples = new Iq(count);
    for (int n = 0; n < count; n++) {
      double size = Math.sqrt(power.applyAsDouble(n) / 2);
      samples.set(n, size * random.nextGaussian(), size * random.nextGaussian());
    }
    return samples;
  }

  private static List<Edge> edges(Iq samples, int longestDip, int chunk) {
    EdgeDetector detector = new EdgeDetector(longestDip);
    List<Edge> edges = new ArrayList<>();
    for (int from = 0; from < samples.length(); ) {
      from = detector.accept(samples, from, Math.min(samples.length(), from + chunk));
      if (detector.edge() != null) {
        edges.add(detector.edge());
      }
    }
    return edges;
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-50, 1, 1e50})
  void placesBothEdgesOfEachBurstAtAnyScaleAndInAnyChunks(double floor) {
    Iq samples = noise(20_000, n -> floor * (n % 1000 >= 500 && n % 1000 < 540 ? 100 : 1));
    List<Edge> edges = edges(samples, 0, 4096);
    assertThat(edges).hasSize(40).isEqualTo(edges(samples, 0, 1)).isEqualTo(edges(samples, 0, 37));
    for (int i = 0; i < edges.size(); i++) {
      Edge edge = edges.get(i);
      assertThat(edge.rising()).isEqualTo(i % 2 == 0);
      assertThat(edge.index()).isCloseTo(i / 2 * 1000L + 500 + i % 2 * 40L, within(3L));
      if (edge.rising()) {
        assertThat(edge.before() / floor).isBetween(0.8, 1.25);
      }
    }
  }

  @Test
  void followsAFloorThatDriftsByThirtyDecibels() {
    Iq samples = noise(300_000, n -> Math.pow(10, n / 1e5) * (n >= 299_000 ? 10 : 1));
    assertThat(edges(samples, 0, 4096))
        .singleElement()
        .satisfies(edge -> assertThat(edge.index()).isCloseTo(299_000, within(6L)));
  }

  @Test
  void wildSamplesMakeNoEdgeAndHideNone() {
    Iq samples = noise(3000, n -> n >= 2000 ? 30 : 1);
    samples.set(500, Float.NaN, 0);
    samples.set(900, Float.POSITIVE_INFINITY, 0);
    samples.set(1400, Float.MAX_VALUE, Float.MAX_VALUE);
    samples.set(1960, 1e6, 0);
    samples.set(2500, 1e9, 0);
    assertThat(edges(samples, 0, 4096))
        .singleElement()
        .satisfies(edge -> assertThat(edge.index()).isCloseTo(2000, within(3L)));
  }

  @Test
  void paddingIsNoEdge() {
    Iq samples = noise(4000, n -> n >= 1000 && (n - 1000) % 160 < 128 ? 100 : 1);
    assertThat(edges(samples, 32, 4096)).hasSize(1);
    assertThat(edges(samples, 0, 4096)).hasSizeGreaterThan(30);
  }
}
