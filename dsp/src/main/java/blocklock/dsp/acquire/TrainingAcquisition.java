package blocklock.dsp.acquire;

import static blocklock.dsp.kernel.Kernels.SAMPLES;

import blocklock.dsp.channel.DdstEstimator;
import blocklock.dsp.frontend.History;
import blocklock.dsp.kernel.Fft;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import blocklock.dsp.kernel.Sums;
import blocklock.dsp.waveform.ReceiverSettings.SyncMethod;
import java.util.Optional;

/**
 * Acquires superimposed training. Any carrier offset smears the cyclic mean, so that comes first:
 * finely from the training's turn between blocks, coarsely from its turn between its own periods.
 * Both repeat every 1 / P, and a chirp that far off looks merely delayed, so trials decide that.
 */
final class TrainingAcquisition extends Acquisition {
  /** The noise to start from; the tracker measures it within an update. */
  private static final double FIRST_NOISE = 0.05;

  private final DdstEstimator estimator;
  private final int period;
  private final int trainingPeriod;
  private final int backOffs;
  private final Iq mean;
  private final Iq taps;
  private final Iq response;
  private final Fft fft;
  private final Sums sums = new Sums();
  private final Phasor phasor = new Phasor();

  TrainingAcquisition(Setup setup) {
    super(setup, COHERENT_SIGNIFICANCE);
    estimator = new DdstEstimator(waveform);
    period = schedule.cycleLength();
    trainingPeriod = layout.training().length();
    backOffs = methods.sync() == SyncMethod.DDST ? 1 : 3;
    mean = new Iq(2 * period);
    taps = new Iq(guard + 1);
    response = new Iq(waveform.blockSize());
    fft = Fft.of(waveform.blockSize());
  }

  @Override
  Optional<Acquired> estimate(History history, Trial trial) {
    excerpt.read(history);
    double fine = offsetFromBlocks();
    double coarse = offsetFromPeriods(fine);
    double untuned = excerpt.origin.frequency;
    int aliases = (int) (CARRIER_RANGE * trainingPeriod + 0.5);
    for (int tried = 0; tried <= 2 * aliases; tried++) {
      int alias = (tried % 2 == 0 ? 1 : -1) * (coarse < 0 ? -1 : 1) * ((tried + 1) / 2);
      double offset = coarse + (double) alias / trainingPeriod;
      excerpt.origin.frequency = untuned;
      excerpt.retune(fine + Math.rint((offset - fine) * period) / period);
      excerpt.read(history);
      int found = synchronize();
      for (int backOff = 0; backOff < backOffs; backOff++) {
        if (passes(history, trial, Math.floorMod(found - (backOff * guard + 2) / 3, period))) {
          return lockedIf(true);
        }
      }
    }
    return Optional.empty();
  }

  private boolean passes(History history, Trial trial, int start) {
    int blocks = (excerpt.count() - start) / period;
    if (blocks < 2) {
      return false;
    }
    estimator.estimate(excerpt.samples, start, blocks, taps);
    response.clear();
    taps.copyTo(0, response, 0, Math.min(taps.length(), response.length()));
    fft.forward(response, response);
    int position = start + blocks / 2 * period + guard;
    FirstEstimate estimate = new FirstEstimate(position, 0, 0, 0, response, FIRST_NOISE, false);
    return trial.run(history, estimate).passed();
  }

  /** The offset modulo 1 / (N + Z), refined at ever longer lags. */
  private double offsetFromBlocks() {
    double offset = 0;
    for (int lag = period; lag == period || 3 * lag <= 2 * excerpt.count(); lag *= 2) {
      SAMPLES.correlate(excerpt.samples, lag, excerpt.samples, 0, excerpt.count() - lag, sums);
      offset += Phasor.wrap(Phasor.turns(sums.re, sums.im) - offset * lag) / lag;
    }
    return offset;
  }

  /** The offset modulo 1 / P, from the mean block, in which the data has faded. */
  private double offsetFromPeriods(double fine) {
    mean.clear();
    for (int n = 0; n < excerpt.count() / period * period; n++) {
      phasor.set(-fine * n).turn(excerpt.samples, n, mean, period);
      mean.re[n % period] += mean.re[period];
      mean.im[n % period] += mean.im[period];
    }
    mean.copyTo(0, mean, period, period);
    double offset = 0;
    for (int lag = trainingPeriod;
        lag == trainingPeriod || 2 * lag <= waveform.blockSize();
        lag *= 2) {
      SAMPLES.correlate(mean, lag, mean, 0, period, sums);
      offset += Phasor.wrap(Phasor.turns(sums.re, sums.im) - offset * lag) / lag;
    }
    return fine + offset;
  }
}
