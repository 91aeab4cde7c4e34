package blocklock.dsp.channel;

import static blocklock.dsp.kernel.Kernels.SPECTRA;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.BlockLayout;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.factory.LinearSolverFactory_ZDRM;
import org.ejml.interfaces.linsol.LinearSolverDense;

/**
 * The Wiener filter across carriers: it estimates each carrier in use from the nearest columns of
 * pilots. Carriers that lie alike among their columns share their weights, so a regular pattern
 * needs one factorization, and is filtered in long runs. Allocates nothing once built.
 */
final class CarrierInterpolator {
  /** Enough to pass paths over three quarters of the alias period with errors under -30 dB. */
  private static final int MOST_TAPS = 16;

  /** Carriers that share their weights, each of which starts one column after the one before. */
  @SuppressWarnings("ArrayRecordComponent") // read at every block, where a list would box
  private record Run(Iq weights, int firstColumn, int[] bins) {}

  /** Columns at these distances from the first, and the carriers that are estimated from such. */
  @SuppressWarnings("ArrayRecordComponent") // likewise
  private record Window(int[] columns, int[] targets, Iq[] weights) {}

  private final int size;
  private final int taps;
  private final Window[] windows;
  private final Run[] runs;
  private final Iq filtered;
  private final ZMatrixRMaj covariance;
  private final ZMatrixRMaj towards;
  private final ZMatrixRMaj solution;
  private final LinearSolverDense<ZMatrixRMaj> solver;

  /** The weights of the middle column's own carrier, and that column's place among them. */
  private Iq middleWeights = new Iq(1);

  private int middleTap;

  CarrierInterpolator(int[] carriers, int[] used, int size) {
    this.size = size;
    taps = Math.min(MOST_TAPS, carriers.length);
    Map<List<Integer>, Map<Integer, Iq>> weights = new LinkedHashMap<>();
    Map<Iq, TreeMap<Integer, Integer>> binsByFirstColumn = new LinkedHashMap<>();
    for (int bin : used) {
      int carrier = BlockLayout.carrier(bin, size);
      int found = Arrays.binarySearch(carriers, carrier);
      int above = found < 0 ? -found - 1 : found;
      int first = Math.max(0, Math.min(carriers.length - taps, above - taps / 2));
      List<Integer> shape =
          IntStream.range(0, taps).mapToObj(i -> carriers[first + i] - carriers[first]).toList();
      Iq shared =
          weights
              .computeIfAbsent(shape, unused -> new LinkedHashMap<>())
              .computeIfAbsent(carrier - carriers[first], unused -> new Iq(taps));
      binsByFirstColumn.computeIfAbsent(shared, unused -> new TreeMap<>()).put(first, bin);
      if (found == carriers.length / 2) {
        middleWeights = shared;
        middleTap = found - first;
      }
    }
    windows =
        weights.entrySet().stream()
            .map(
                entry ->
                    new Window(
                        ints(entry.getKey()),
                        ints(entry.getValue().keySet()),
                        entry.getValue().values().toArray(Iq[]::new)))
            .toArray(Window[]::new);
    List<Run> found = new ArrayList<>();
    binsByFirstColumn.forEach((shared, bins) -> addRuns(shared, bins, found));
    runs = found.toArray(Run[]::new);
    filtered = new Iq(carriers.length);
    covariance = new ZMatrixRMaj(taps, taps);
    towards = new ZMatrixRMaj(taps, 1);
    solution = new ZMatrixRMaj(taps, 1);
    solver = LinearSolverFactory_ZDRM.chol(taps);
  }

  /** Designs the filter for a correlation across carriers, and this noise in each column. */
  void design(Iq correlation, double noise) {
    // The correlation is in floats, whose rounding must not make the matrix indefinite.
    double loading = Math.max(noise, 1e-5 * correlation.re[0]);
    for (Window window : windows) {
      int[] columns = window.columns();
      for (int row = 0; row < taps; row++) {
        for (int column = 0; column < taps; column++) {
          int apart = Math.floorMod(columns[row] - columns[column], size);
          covariance.set(row, column, correlation.re[apart], correlation.im[apart]);
        }
        covariance.set(row, row, correlation.re[0] + loading, 0);
      }
      if (solver.setA(covariance)) {
        for (int target = 0; target < window.targets().length; target++) {
          solve(correlation, columns, window.targets()[target], window.weights()[target]);
        }
      }
    }
  }

  /** How much of a pilot's own noise its estimate holds. */
  double ownWeight() {
    return middleWeights.re[middleTap];
  }

  void interpolate(Iq columns, Iq response) {
    for (Run run : runs) {
      int[] bins = run.bins();
      SPECTRA.filter(columns, run.firstColumn(), run.weights(), filtered, 0, bins.length);
      for (int i = 0; i < bins.length; i++) {
        response.re[bins[i]] = filtered.re[i];
        response.im[bins[i]] = filtered.im[i];
      }
    }
  }

  private void solve(Iq correlation, int[] columns, int target, Iq weights) {
    for (int row = 0; row < taps; row++) {
      int apart = Math.floorMod(columns[row] - target, size);
      towards.set(row, 0, correlation.re[apart], correlation.im[apart]);
    }
    solver.solve(towards, solution);
    for (int row = 0; row < taps; row++) {
      weights.set(row, solution.getReal(row, 0), -solution.getImag(row, 0));
    }
  }

  private static void addRuns(Iq weights, Map<Integer, Integer> binsByColumn, List<Run> runs) {
    int[] columns = ints(binsByColumn.keySet());
    int[] bins = ints(binsByColumn.values());
    for (int from = 0, to = 1; to <= columns.length; to++) {
      if (to == columns.length || columns[to] != columns[to - 1] + 1) {
        runs.add(new Run(weights, columns[from], Arrays.copyOfRange(bins, from, to)));
        from = to;
      }
    }
  }

  private static int[] ints(Collection<Integer> values) {
    return values.stream().mapToInt(Integer::intValue).toArray();
  }
}
