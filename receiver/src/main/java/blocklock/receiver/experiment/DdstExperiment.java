package blocklock.receiver.experiment;

import blocklock.dsp.channel.DdstEstimator;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.simulate.Modulator;
import blocklock.dsp.sync.DdstSynchronizer;
import blocklock.dsp.waveform.Constellation;
import blocklock.dsp.waveform.ReceiverSettings.EqualizerMethod;
import blocklock.dsp.waveform.Waveform;
import blocklock.dsp.waveform.Waveform.SuperimposedTraining;
import blocklock.receiver.experiment.Metric.Kind;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;

/** Section 4 of Moosvi and others (2007): BPSK blocks of 399 + 3, three Rayleigh taps, and DC. */
final class DdstExperiment implements Experiment {
  private static final int SIZE = 399;
  private static final int TAPS = 3;
  private static final int MANY_BLOCKS = 16;
  private static final float DC = (float) Math.sqrt(0.1);
  private static final Metric MSE = new Metric("mse_db", "Channel MSE (dB)", Kind.MEAN_DB);

  @Override
  public String name() {
    return "ddst";
  }

  @Override
  public String description() {
    return "Timing, channel and DC from superimposed training (Moosvi and others, 2007)";
  }

  @Override
  public int trials() {
    return 1000;
  }

  @Override
  public List<Supplier<Trial>> setups() {
    return List.of(() -> new Link(7), () -> new Link(19), () -> new Link(57));
  }

  private static final class Link implements Trial {
    private final String method;
    private final Modulator modulator;
    private final DdstSynchronizer sync;
    private final DdstEstimator estimator;
    private final BitErrors errors;
    private final Iq taps = new Iq(TAPS + 1);

    Link(int period) {
      Waveform waveform =
          Waveform.builder(SIZE, TAPS)
              .constellation(Constellation.BPSK)
              .superimposedTraining(new SuperimposedTraining(period, 0.2, TAPS))
              .build();
      method = "ddst P=" + period;
      modulator = new Modulator(waveform);
      sync = new DdstSynchronizer(waveform);
      estimator = new DdstEstimator(waveform);
      errors = new BitErrors(modulator.layout(), EqualizerMethod.MMSE);
    }

    @Override
    public void run(double snrDb, Random random, Scores scores) {
      Iq channel = Channels.rayleigh(random, new double[TAPS]);
      var reception = Reception.draw(modulator, MANY_BLOCKS + 1, channel, snrDb, random);
      Iq samples = reception.samples();
      for (int i = 0; i < samples.length(); i++) {
        samples.re[i] += DC;
      }
      int start = sync.estimate(samples, sync.minimumSamples());
      boolean right = start == reception.start();
      scores.add(new Curve("sync-1-block", method, Metric.SYNC_ERRORS), right ? 0 : 1);
      scores.add(
          new Curve("sync-" + MANY_BLOCKS + "-blocks", method, Metric.SYNC_ERRORS),
          sync.estimate(samples, samples.length()) == reception.start() ? 0 : 1);
      estimator.estimate(samples, start, 1, taps);
      // DC lies on one of the training's lines, which the equalizer leaves out.
      scores.add(
          new Curve("ber-1-block", method, Metric.BIT_ERRORS),
          errors.rate(reception, start, 1, taps, snrDb));
      if (right) {
        scores.add(new Curve("channel-when-synchronized", method, MSE), squaredError(channel));
      }
    }

    private double squaredError(Iq channel) {
      double sum = 0;
      for (int k = 0; k < TAPS; k++) {
        sum += Math.pow(Math.hypot(taps.re[k] - channel.re[k], taps.im[k] - channel.im[k]), 2);
      }
      return sum;
    }
  }
}
