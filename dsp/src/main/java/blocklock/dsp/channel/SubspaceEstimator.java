package blocklock.dsp.channel;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.linalg.HermitianEigen;
import blocklock.dsp.subspace.Repetition;
import blocklock.dsp.subspace.StackedCovariance;
import blocklock.dsp.subspace.Stacking;
import blocklock.dsp.waveform.Waveform;
import blocklock.dsp.waveform.Waveform.Pilot;
import java.util.List;
import org.ejml.data.ZMatrixRMaj;

/**
 * The channel from the null space of repeated blocks, with zero padding or a cyclic prefix. Null
 * vectors are orthogonal to the channel matrix, (5) and (15) of Su and Vaidyanathan (2008), which
 * makes the taps the smallest eigenvector of a small quadratic form. The estimate has unit energy.
 *
 * <p>Constant pilots do no harm. Null carriers do, as they add null vectors that say nothing of the
 * channel. With zero padding a carrier offset may remain, and tap k turns by k samples of it. The
 * cost is one eigendecomposition of about a block's length (two blocks' with a prefix), so the
 * block is limited to 320 samples with its guard.
 */
public final class SubspaceEstimator implements BlindEstimator {
  private final Stacking.OfChannel stacking;
  private final Repetition repetition;
  private final StackedCovariance covariance;
  private final HermitianEigen eigen;
  private final ZMatrixRMaj vector;

  /** For one null vector g, the matrix A with {@code g† H(h) = (A h)ᵀ}. */
  private final ZMatrixRMaj constraints;

  private final ZMatrixRMaj form;
  private final int tapCount;
  private final int nullity;

  /** Columns of the channel matrix that only pilots excite, so null vectors need not suit them. */
  private final boolean[] unexcited;

  /** Uses each block {@code repetitionIndex} times (Q); 0 suits that to the blocks given. */
  public SubspaceEstimator(Waveform waveform, int repetitionIndex) {
    int guard = Repetition.evenGuardLength(waveform);
    stacking =
        waveform.cyclicPrefix()
            ? new Stacking.CyclicPrefix(waveform.blockSize(), guard)
            : new Stacking.ZeroPadded(waveform.blockSize(), guard);
    repetition = new Repetition(stacking, repetitionIndex, 0);
    covariance = new StackedCovariance(repetition, 1, true);
    tapCount = guard + 1;
    eigen = new HermitianEigen(repetition.maxRows());
    vector = new ZMatrixRMaj(repetition.maxRows(), 1);
    constraints = new ZMatrixRMaj(repetition.maxRows(), tapCount);
    form = new ZMatrixRMaj(tapCount, tapCount);
    unexcited = new boolean[repetition.maxRows()];
    List<Pilot> pilots = Repetition.constantPilots(waveform);
    int pilotNullity = stacking.pilotNullity(repetition.index(minimumBlocks()), pilots.size());
    nullity = stacking.nullity() + pilotNullity;
    if (pilotNullity > 0) {
      if (waveform.ofdm()) {
        throw new IllegalArgumentException(
            "with constant OFDM pilots the subspace method needs a repetition index of 2 or more");
      }
      for (Pilot pilot : pilots) {
        for (int body = 0; body < stacking.bodies(); body++) {
          // The second body enters the channel matrix from its prefix on (16).
          int size = waveform.blockSize();
          unexcited[body * size + (pilot.position() + body * guard) % size] = true;
        }
      }
    }
  }

  @Override
  public int minimumBlocks() {
    return repetition.fewestBlocks();
  }

  @Override
  public void estimate(Iq samples, int start, int blocks, Iq taps) {
    covariance.load(samples, start, blocks);
    eigen.solve(covariance.at(0));
    form.zero();
    for (int rank = 0; rank < nullity; rank++) {
      eigen.vector(rank, vector);
      covariance.unwhiten(vector);
      writeConstraints(repetition.index(blocks));
      for (int row = 0; row < constraints.numRows; row++) {
        addToForm(row);
      }
    }
    eigen.solve(form);
    eigen.vector(0, vector);
    Taps.write(vector, taps);
  }

  private void writeConstraints(int repetitionIndex) {
    constraints.reshape(vector.numRows - stacking.nullity(), tapCount);
    constraints.zero();
    for (int row = 0; row < vector.numRows; row++) {
      for (int tap = 0; tap < tapCount; tap++) {
        int symbol = stacking.channelColumn(repetitionIndex, row, tap);
        if (symbol != Stacking.NONE && !unexcited[symbol]) {
          int at = constraints.getIndex(symbol, tap);
          constraints.data[at] += vector.getReal(row, 0);
          constraints.data[at + 1] -= vector.getImag(row, 0);
        }
      }
    }
  }

  /** Adds one row's share of A† A. EJML's product would allocate its work space. */
  private void addToForm(int row) {
    double[] a = constraints.data;
    int first = constraints.getIndex(row, 0);
    int end = first + 2 * tapCount;
    for (int i = first, at = 0; i < end; i += 2) {
      for (int j = first; j < end; j += 2, at += 2) {
        form.data[at] += a[i] * a[j] + a[i + 1] * a[j + 1];
        form.data[at + 1] += a[i] * a[j + 1] - a[i + 1] * a[j];
      }
    }
  }
}
