package blocklock.dsp.channel;

import static blocklock.dsp.kernel.Kernels.SAMPLES;
import static blocklock.dsp.kernel.Kernels.SPECTRA;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import blocklock.dsp.kernel.Sums;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.FramePlan;
import java.util.Arrays;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.factory.LinearSolverFactory_DDRM;
import org.ejml.interfaces.linsol.LinearSolverDense;

/**
 * The channel as one comb of pilots has shown it lately, a row for each block, and the Wiener
 * filter that interpolates those rows in time. Allocates nothing once built.
 */
final class CombHistory {
  /** The rows that an estimate is made from. */
  static final int TAPS = 8;

  private final PilotLattice.Comb comb;
  private final FramePlan plan;
  private final int width;
  private final int size;
  private final Iq[] rows;
  private final long[] blocks;

  /** Each column's frequency less their mean, in radians a sample, and its square. */
  private final float[] levers;

  private final float[] squaredLevers;
  private final Iq sum;
  private final Sums sums = new Sums();
  private final Phasor phasor = new Phasor();

  /** For each block of the pattern: the times of its rows, their weights, and the model used. */
  private final long[][] lags;

  private final float[][] weights;
  private final long[] designedFor;
  private final DMatrixRMaj covariance = new DMatrixRMaj(TAPS, TAPS);
  private final DMatrixRMaj towards = new DMatrixRMaj(TAPS, 1);
  private final DMatrixRMaj solution = new DMatrixRMaj(TAPS, 1);
  private final LinearSolverDense<DMatrixRMaj> solver = LinearSolverFactory_DDRM.chol(TAPS);

  /** Where the next row goes, and how many are kept before it. */
  private int next;

  private int count;
  private long lastRead;

  /** Whether the plan left out rows before the one last read. Those set aside do not count. */
  private boolean paused;

  private double noiseGain;
  private double selfWeight;

  CombHistory(PilotLattice.Comb comb, FramePlan plan, int lookAhead) {
    this.comb = comb;
    this.plan = plan;
    width = comb.bins().length;
    size = plan.waveform().blockSize();
    rows = new Iq[lookAhead + TAPS + 2];
    Arrays.setAll(rows, unused -> new Iq(width));
    blocks = new long[rows.length];
    levers = new float[width];
    squaredLevers = new float[width];
    double mean =
        Arrays.stream(comb.bins()).map(bin -> BlockLayout.carrier(bin, size)).average().orElse(0);
    for (int i = 0; i < width; i++) {
      levers[i] = (float) (2 * Math.PI * (BlockLayout.carrier(comb.bins()[i], size) - mean) / size);
      squaredLevers[i] = levers[i] * levers[i];
    }
    sum = new Iq(width);
    lags = new long[plan.patternBlocks()][TAPS];
    weights = new float[plan.patternBlocks()][TAPS];
    designedFor = new long[plan.patternBlocks()];
  }

  int width() {
    return width;
  }

  void reset() {
    count = 0;
  }

  /** Reads a block's pilots into a row that is not kept yet. Returns false if it has none. */
  boolean read(Iq spectrum, long block) {
    Iq inverse = comb.inverses()[plan.inPattern(block)];
    if (inverse == null) {
      return false;
    }
    paused = Math.abs(block - lastRead) > comb.gap();
    lastRead = block;
    blocks[next] = block;
    divide(spectrum, inverse, rows[next]);
    return true;
  }

  /** Compares that row with those before it, where they are near enough in time to agree. */
  void compare(PilotAgreement agreement, DopplerSpread doppler) {
    if (count == 0) {
      return;
    }
    Iq row = rows[next];
    Iq before = rows[slot(0)];
    long lag = time(blocks[next]) - time(blocks[slot(0)]);
    long apart = Math.abs(blocks[next] - blocks[slot(0)]);
    if (paused) {
      // The plan itself pauses here, for too long to tell the lock or the carrier.
      SAMPLES.correlate(row, 0, before, 0, width, sums);
      doppler.offerPause(sums.energy - sums.re, width, apart);
      return;
    }
    SPECTRA.weightedProduct(row, before, levers, 0, width, sums);
    double slopeRe = sums.re;
    double slopeIm = sums.im;
    SPECTRA.weightedProduct(row, before, squaredLevers, 0, width, sums);
    double leverage = Math.hypot(sums.re, sums.im);
    SAMPLES.correlate(row, 0, row, 0, width, sums);
    double energy = sums.energy;
    SAMPLES.correlate(row, 0, before, 0, width, sums);
    double gaps = Math.max(1, (double) apart / doppler.gap());
    agreement.addProduct(
        sums.re, sums.im, energy, 2 * sums.energy - energy, width, noiseGain(), gaps);
    agreement.addDrift(sums.re, sums.im, slopeRe, slopeIm, leverage, lag);
    if (apart == doppler.gap()) {
      doppler.offerShort(sums.energy, sums.energy - sums.re, width, noiseGain());
      int far = slot(DopplerSpread.LONG_GAPS - 1);
      if (count >= DopplerSpread.LONG_GAPS
          && Math.abs(blocks[next] - blocks[far]) == DopplerSpread.LONG_GAPS * apart) {
        double near = sums.energy - sums.re;
        SAMPLES.correlate(row, 0, rows[far], 0, width, sums);
        doppler.offerLong(sums.energy - sums.re - near, width);
      }
    }
  }

  /** Keeps the row last read. */
  void keep() {
    next = next + 1 == rows.length ? 0 : next + 1;
    count = Math.min(count + 1, rows.length - 1);
  }

  /** Allows for windows that start {@code shift} samples later from now on. */
  void shift(int shift) {
    for (int i = 0; i < width; i++) {
      phasor.set((double) comb.bins()[i] * shift / size);
      for (Iq row : rows) {
        phasor.turn(row, i, row, i);
      }
    }
  }

  /** Writes the channel in a block at this comb's columns; 0 if it has seen no pilot yet. */
  void interpolate(long block, DopplerSpread doppler, Iq columns) {
    int taps = Math.min(TAPS, count);
    int first = 0;
    while (first + taps < count
        && Math.abs(blocks[slot(first + taps)] - block) < Math.abs(blocks[slot(first)] - block)) {
      first++;
    }
    float[] chosen = weights(block, first, taps, doppler);
    sum.clear();
    noiseGain = 0;
    selfWeight = 0;
    for (int tap = 0; tap < taps; tap++) {
      SPECTRA.blend(sum, 1, rows[slot(first + tap)], 0, chosen[tap], 0, width);
      noiseGain += chosen[tap] * chosen[tap];
      selfWeight += blocks[slot(first + tap)] == block ? chosen[tap] : 0;
    }
    int[] places = comb.columns();
    for (int i = 0; i < width; i++) {
      columns.re[places[i]] = sum.re[i];
      columns.im[places[i]] = sum.im[i];
    }
  }

  /** The noise in the last interpolation, over that in a bin. */
  double interpolatedNoiseGain() {
    return noiseGain * noiseGain();
  }

  /** Adds how a block's own pilots, if it has any, differ from the response made for it. */
  void addResidual(Iq spectrum, long block, Iq response, double ownWeight, PilotResidual residual) {
    Iq inverse = comb.inverses()[plan.inPattern(block)];
    if (inverse == null) {
      return;
    }
    divide(spectrum, inverse, sum);
    Iq expected = rows[next];
    int[] bins = comb.bins();
    for (int i = 0; i < width; i++) {
      expected.re[i] = response.re[bins[i]];
      expected.im[i] = response.im[bins[i]];
    }
    SAMPLES.correlate(sum, 0, expected, 0, width, sums);
    double re = sums.re;
    double im = sums.im;
    // Subtracted before it is squared, since floats cannot tell two large energies apart.
    SPECTRA.blend(sum, 1, expected, 0, -1, 0, width);
    SAMPLES.correlate(sum, 0, sum, 0, width, sums);
    double freedom = width * Math.max(0.1, 1 - selfWeight * ownWeight);
    residual.add(re / noiseGain(), im / noiseGain(), sums.energy / noiseGain(), freedom);
  }

  private double noiseGain() {
    return comb.noiseGain();
  }

  private void divide(Iq spectrum, Iq inverse, Iq out) {
    int[] bins = comb.bins();
    for (int i = 0; i < width; i++) {
      float re = spectrum.re[bins[i]];
      float im = spectrum.im[bins[i]];
      out.re[i] = re * inverse.re[i] - im * inverse.im[i];
      out.im[i] = re * inverse.im[i] + im * inverse.re[i];
    }
  }

  /** Designs a filter only where rows are missing or the model has changed. */
  private float[] weights(long block, int first, int taps, DopplerSpread doppler) {
    int place = plan.inPattern(block);
    long[] known = lags[place];
    boolean same = designedFor[place] == doppler.revision() && taps == TAPS;
    long now = time(block);
    for (int tap = 0; tap < taps; tap++) {
      long lag = time(blocks[slot(first + tap)]) - now;
      same &= known[tap] == lag;
      known[tap] = lag;
    }
    if (!same && taps > 0) {
      designedFor[place] = taps == TAPS ? doppler.revision() : -1;
      design(known, taps, doppler, weights[place]);
    }
    return weights[place];
  }

  private void design(long[] lag, int taps, DopplerSpread doppler, float[] out) {
    covariance.reshape(taps, taps);
    towards.reshape(taps, 1);
    for (int row = 0; row < taps; row++) {
      towards.set(row, doppler.correlation((double) lag[row]));
      for (int column = 0; column < row; column++) {
        double value = doppler.correlation((double) (lag[row] - lag[column]));
        covariance.set(row, column, value);
        covariance.set(column, row, value);
      }
      covariance.set(row, row, 1 + doppler.loading() * noiseGain());
    }
    boolean solved = solver.setA(covariance);
    if (solved) {
      solver.solve(towards, solution);
    }
    for (int tap = 0; tap < taps; tap++) {
      out[tap] = solved ? (float) solution.get(tap) : 1f / taps;
    }
  }

  /** The slot of the row that was kept {@code age} rows before the newest. */
  private int slot(int age) {
    int slot = next - 1 - age;
    return slot < 0 ? slot + rows.length : slot;
  }

  private long time(long block) {
    return plan.schedule().bodyStart(block);
  }
}
