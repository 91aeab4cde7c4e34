package blocklock.dsp.channel;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.BlockSchedule;
import blocklock.dsp.waveform.Waveform;
import org.ejml.data.ZMatrixRMaj;
import org.ejml.dense.row.CommonOps_ZDRM;

/**
 * The channel and the DC offset from data-dependent superimposed training: (12) of Moosvi and
 * others (2007), on the cyclic mean of all the blocks given, which must share one carrier phase.
 * Unlike the blind estimates it has the channel's own scale and phase. With zero padding the guard
 * is folded in too, so that DC no longer raises the cyclic mean quite evenly.
 */
public final class DdstEstimator implements BlindEstimator {
  private final BlockSchedule schedule;
  private final int size;
  private final int window;
  private final int period;
  private final int tapCount;

  /** The inverse of the training's circulant matrix C, for the training as it is sent. */
  private final ZMatrixRMaj inverse;

  private final ZMatrixRMaj cyclicMean;
  private final ZMatrixRMaj response;
  private double trainingSumRe;
  private double trainingSumIm;
  private double levelRe;
  private double levelIm;

  public DdstEstimator(Waveform waveform) {
    var training = waveform.superimposedTraining();
    if (training == null) {
      throw new IllegalArgumentException("the ddst estimator needs superimposed training");
    }
    schedule = new BlockSchedule(waveform);
    size = waveform.blockSize();
    window = size + (waveform.cyclicPrefix() ? 0 : schedule.shortestGuard());
    period = training.period();
    tapCount = Math.min(training.taps(), schedule.shortestGuard() + 1);
    inverse = new ZMatrixRMaj(period, period);
    cyclicMean = new ZMatrixRMaj(period, 1);
    response = new ZMatrixRMaj(period, 1);
    BlockLayout layout = new BlockLayout(waveform);
    Iq sequence = layout.training();
    double gain = layout.gains()[0];
    // The training's spectrum is flat, so the inverse is a multiple of the conjugate transpose.
    double scale = 1 / (gain * period * training.powerRatio());
    for (int k = 0; k < period; k++) {
      trainingSumRe += gain * sequence.re[k];
      trainingSumIm += gain * sequence.im[k];
      for (int tap = 0; tap < period; tap++) {
        inverse.set(tap, (tap + k) % period, scale * sequence.re[k], -scale * sequence.im[k]);
      }
    }
  }

  @Override
  public int minimumBlocks() {
    return 1;
  }

  @Override
  public void estimate(Iq samples, int start, int blocks, Iq taps) {
    cyclicMean.zero();
    double weight = period / ((double) size * blocks);
    for (int block = 0; block < blocks; block++) {
      int body = start + (int) schedule.bodyStart(block);
      for (int i = 0; i < window; i++) {
        cyclicMean.data[2 * (i % period)] += weight * samples.re[body + i];
        cyclicMean.data[2 * (i % period) + 1] += weight * samples.im[body + i];
      }
    }
    CommonOps_ZDRM.mult(inverse, cyclicMean, response);
    // DC raises every tap alike, and shows alone where the channel has none.
    levelRe = 0;
    levelIm = 0;
    for (int tap = tapCount; tap < period; tap++) {
      levelRe += response.getReal(tap, 0) / (period - tapCount);
      levelIm += response.getImag(tap, 0) / (period - tapCount);
    }
    taps.clear();
    for (int tap = 0; tap < tapCount; tap++) {
      taps.set(tap, response.getReal(tap, 0) - levelRe, response.getImag(tap, 0) - levelIm);
    }
  }

  /** The real part of the constant that the last estimate found added to the samples. */
  public double dcRe() {
    return levelRe * trainingSumRe - levelIm * trainingSumIm;
  }

  /** The imaginary part of that constant. */
  public double dcIm() {
    return levelRe * trainingSumIm + levelIm * trainingSumRe;
  }
}
