package blocklock.dsp.kernel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class KernelTwinsTest {
  private static final int ROOM = 160;

  /** One set of kernels, with inputs that are the same for both twins. */
  static final class Bench {
    final Random random = new Random(7);
    final SampleKernels samples;
    final SpectrumKernels spectra;
    final DecisionKernels decisions;
    final Iq a = noise();
    final Iq b = noise();
    final Iq c = noise();
    final float[] weights = positive();
    final float[] more = positive();
    final float[] mask = new float[ROOM];
    final List<Cells> grids =
        List.of(
            cells(2, 1, true),
            cells(2, 0.707f, false),
            cells(4, 0.316f, false),
            cells(16, 0.0767f, false));
    final Sums sums = new Sums();
    final List<Float> results = new ArrayList<>();
    final int from;
    final int to;

    Bench(boolean vector, int from, int to) {
      samples = vector ? Kernels.SAMPLES : new SampleKernels();
      spectra = vector ? Kernels.SPECTRA : new SpectrumKernels();
      decisions = vector ? Kernels.DECISIONS : new DecisionKernels();
      this.from = from;
      this.to = to;
      for (int i = 0; i < ROOM; i++) {
        mask[i] = i % 5 == 0 ? 0 : 1;
      }
    }

    void forEachGrid(Consumer<Cells> kernel) {
      for (Cells grid : grids) {
        kernel.accept(grid);
        keep(grid.decided.re, grid.decided.im, grid.doubt);
        keepSums();
      }
    }

    List<Float> everything() {
      keep(a.re, a.im, b.re, b.im, c.re, c.im, weights, more);
      keepSums();
      return results;
    }

    private void keepSums() {
      keep(
          new float[] {
            sums.re, sums.im, sums.energy, sums.error, sums.plainError, sums.weight, sums.peak
          });
    }

    private void keep(float[]... arrays) {
      for (float[] array : arrays) {
        for (float value : array) {
          results.add(value);
        }
      }
    }

    private Cells cells(int levels, float halfSpacing, boolean real) {
      Cells cells = new Cells(ROOM, levels, halfSpacing, real);
      noise().copyTo(0, cells.values, 0, ROOM);
      System.arraycopy(positive(), 0, cells.weights, 0, ROOM);
      cells.weights[8] = 0;
      return cells;
    }

    private Iq noise() {
      return noise(ROOM);
    }

    Iq noise(int length) {
      Iq iq = new Iq(length);
      for (int i = 0; i < length; i++) {
        iq.set(i, random.nextGaussian(), random.nextGaussian());
      }
      return iq;
    }

    private float[] positive() {
      float[] values = new float[ROOM];
      for (int i = 0; i < ROOM; i++) {
        values[i] = 0.1f + random.nextFloat();
      }
      return values;
    }
  }

  static Stream<Arguments> kernels() {
    SampleKernels.Mixing by = new SampleKernels.Mixing();
    by.dcRe = 0.3f;
    by.dcIm = -0.2f;
    by.gainRe = 0.6f;
    by.gainIm = 1.1f;
    return Stream.of(
        kernel("subtract", k -> k.samples.subtract(k.a, 0.5f, -1, k.from, k.to, k.sums)),
        kernel("peak", k -> k.samples.peak(k.a, k.from, k.to, k.sums)),
        kernel("sum", k -> k.samples.sum(k.a, k.from, k.to, k.sums)),
        kernel("mix", k -> k.samples.mix(k.a, 5, k.b, by, k.c, k.from, k.to)),
        kernel("addLagProducts", k -> k.samples.addLagProducts(k.a, 2, 9, k.b, k.from, k.to)),
        kernel("addEnergy", k -> k.samples.addEnergy(k.a, 3, k.weights, k.from, k.to)),
        kernel("correlate", k -> k.samples.correlate(k.a, 4, k.b, k.from, k.to, k.sums)),
        kernel("multiplyConjugate", k -> k.spectra.multiplyConjugate(k.a, k.b, k.a, k.from, k.to)),
        kernel("scale", k -> k.spectra.scale(k.a, k.weights, k.b, k.from, k.to)),
        kernel("blend", k -> k.spectra.blend(k.a, 0.7f, k.b, 6, -2, k.from, k.to)),
        kernel(
            "subtractScaled", k -> k.spectra.subtractScaled(k.a, 3, k.weights, k.b, k.from, k.to)),
        kernel("turn", k -> k.spectra.turn(k.a, k.weights, -1.3f, k.from, k.to)),
        kernel("stretch", k -> k.samples.stretch(k.a, k.weights, 0.3f, k.c, k.from, k.to)),
        kernel("filter", k -> k.spectra.filter(k.a, 2, k.noise(5), k.c, k.from, k.to)),
        kernel(
            "fold",
            k -> {
              Iq out = new Iq(Math.max(1, k.to / 2));
              k.spectra.fold(k.a, k.to % 2, k.weights, 0, k.to / 2 * 2, out, k.from / 2);
              out.copyTo(0, k.c, 0, out.length());
            }),
        kernel(
            "accumulate",
            k -> k.spectra.accumulate(k.a, k.b, k.weights, k.c, k.more, k.from, k.to)),
        kernel(
            "weightedProduct",
            k -> k.spectra.weightedProduct(k.a, k.b, k.weights, k.from, k.to, k.sums)),
        kernel("invert", k -> k.spectra.invert(k.weights, 0.2f, k.more, k.from, k.to, k.sums)),
        kernel(
            "slice", k -> k.forEachGrid(g -> k.decisions.slice(g, k.mask, k.from, k.to, k.sums))),
        kernel(
            "soften",
            k -> k.forEachGrid(g -> k.decisions.soften(g, k.mask, 4, k.from, k.to, k.sums))));
  }

  private static Arguments kernel(String name, Consumer<Bench> call) {
    return Arguments.of(name, call);
  }

  @ParameterizedTest(name = "{0}")
  @MethodSource("kernels")
  void aVectorKernelAgreesWithItsScalarTwinAtAnyLength(String name, Consumer<Bench> call) {
    for (int length : new int[] {0, 1, 7, 15, 16, 17, 33, 64, 131}) {
      Bench vector = new Bench(true, length % 4, length % 4 + length);
      Bench scalar = new Bench(false, vector.from, vector.to);
      call.accept(vector);
      call.accept(scalar);
      List<Float> expected = scalar.everything();
      List<Float> actual = vector.everything();
      double worst = 0;
      for (int i = 0; i < expected.size(); i++) {
        worst =
            Math.max(
                worst, Math.abs(actual.get(i) - expected.get(i)) / (1 + Math.abs(expected.get(i))));
      }
      assertThat(worst).as("%s at length %d", name, length).isLessThan(3e-5);
    }
  }

  @Test
  void theTestsRunTheVectorKernels() {
    assertThat(Kernels.SAMPLES).isInstanceOf(VectorSampleKernels.class);
    assertThat(Kernels.SPECTRA).isInstanceOf(VectorSpectrumKernels.class);
    assertThat(Kernels.DECISIONS).isInstanceOf(VectorDecisionKernels.class);
  }

  @Test
  void subtractReportsNotANumberWhereverItLies() {
    for (int at = 0; at < 37; at++) {
      Iq samples = new Iq(37);
      samples.im[at] = Float.NaN;
      Sums sums = new Sums();
      Kernels.SAMPLES.subtract(samples, 0, 0, 0, 37, sums);
      assertThat(sums.peak).isNaN();
    }
  }

  @Test
  void aPhasorMatchesSineAndCosine() {
    Phasor phasor = new Phasor();
    for (double turns = -1000.3; turns < 1000; turns += 0.7317) {
      phasor.set(turns);
      assertThat(phasor.re).isCloseTo(Math.cos(2 * Math.PI * turns), within(2e-9));
      assertThat(phasor.im).isCloseTo(Math.sin(2 * Math.PI * turns), within(2e-9));
    }
  }
}
