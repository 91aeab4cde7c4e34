package blocklock.receiver.experiment;

import blocklock.dsp.channel.BlindEstimator;
import blocklock.dsp.channel.PeriodicModulationEstimator;
import blocklock.dsp.channel.SubspaceEstimator;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.simulate.Modulator;
import blocklock.dsp.waveform.Constellation;
import blocklock.dsp.waveform.ReceiverSettings.EqualizerMethod;
import blocklock.dsp.waveform.Waveform;
import blocklock.dsp.waveform.Waveform.PeriodicModulation;
import blocklock.dsp.waveform.Waveform.Pilot;
import blocklock.dsp.waveform.Waveform.Scheme;
import blocklock.dsp.waveform.WaveformBuilder;
import blocklock.receiver.experiment.Metric.Kind;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** Section VII and Table I of Wu and Lee (2006): QPSK blocks of 32 + 8. */
final class PeriodicModulationExperiment implements Experiment {
  private static final int SIZE = 32;
  private static final int GUARD = 8;
  private static final int BLOCKS = 300;
  private static final int FEW_BLOCKS = 50;
  private static final double NO_LIMIT = Double.POSITIVE_INFINITY;
  private static final Metric NMSE = new Metric("nmse_db", "Channel NMSE (dB)", Kind.MEAN_DB);
  private static final Metric PAPR =
      new Metric("papr_db", "Peak to average power before pulse shaping (dB)", Kind.MEAN_DB);

  // Their Table II. Channel B has three zeros very near the block's frequencies.
  private static final Iq CHANNEL_A =
      Channels.of(
          2.3823, 1.8580, -1.1217, -1.0801, -0.7250, -0.8724, 0.5284, -0.6103, 0.3561, -0.6360,
          -0.2979, -0.2570, 0.2843, -0.3301, -0.1825, 0.2194, 0.1082, -0.0667);
  private static final Iq CHANNEL_B =
      Channels.of(
          1.4590, 1.1379, 0.5688, -1.4944, -0.3629, -1.4702, -1.8766, -0.9466, 0.1717, 0.4604,
          -0.4309, -0.0389, -0.8961, 0.2675, -0.3983, 0.5030, 0.1482, 0.1900);

  @Override
  public String name() {
    return "periodic-modulation";
  }

  @Override
  public String description() {
    return "Channel error, bit errors and peak power against the floor (Wu and Lee, 2006)";
  }

  @Override
  public List<Supplier<Trial>> setups() {
    List<Supplier<Trial>> setups = new ArrayList<>();
    for (double floor : new double[] {0.6, 0.7, 0.8, 0.9}) {
      setups.add(() -> modulatedNmse("floor=" + floor, floor, NO_LIMIT));
    }
    setups.add(() -> modulatedNmse("floor=0.7 peak_limit=3", 0.7, 3));
    Waveform plain = Waveform.builder(SIZE, GUARD).build();
    setups.add(() -> nmse("subspace default", plain, new SubspaceEstimator(plain, 0)));
    setups.add(() -> nmse("subspace Q=1", plain, new SubspaceEstimator(plain, 1)));
    for (double floor : new double[] {0.2, 0.6, 0.8, 0.9, 0.95, 0.98}) {
      setups.add(() -> bitErrors(floor));
    }
    return setups;
  }

  @Override
  public List<Row> exactRows(List<Double> snrsDb) {
    List<Row> rows = new ArrayList<>();
    for (Constellation constellation : Constellation.values()) {
      if (constellation != Constellation.BPSK) {
        for (int tenths = 10; tenths >= 2; tenths--) {
          double floor = tenths / 10.0;
          rows.add(papr("floor=" + floor, modulated(floor, NO_LIMIT), constellation));
        }
        rows.add(papr("ofdm", Waveform.builder(SIZE, GUARD).scheme(Scheme.OFDM), constellation));
      }
    }
    return rows;
  }

  private static WaveformBuilder modulated(double floor, double peakLimit) {
    return Waveform.builder(SIZE, GUARD)
        .periodicModulation(new PeriodicModulation(floor, 0, peakLimit));
  }

  private static Trial modulatedNmse(String method, double floor, double peakLimit) {
    Waveform waveform = modulated(floor, peakLimit).build();
    return nmse(method, waveform, new PeriodicModulationEstimator(waveform));
  }

  private static Trial nmse(String method, Waveform waveform, BlindEstimator estimator) {
    Modulator modulator = new Modulator(waveform);
    Iq taps = new Iq(GUARD + 1);
    return (snrDb, random, scores) -> {
      for (String name : List.of("a", "b")) {
        Iq channel = name.equals("a") ? CHANNEL_A : CHANNEL_B;
        var reception = Reception.draw(modulator, BLOCKS + 1, channel, snrDb, random);
        for (int blocks : new int[] {FEW_BLOCKS, BLOCKS}) {
          if (blocks >= estimator.minimumBlocks()) {
            estimator.estimate(reception.samples(), reception.start(), blocks, taps);
            String scenario = "channel-" + name + "-" + blocks + "-blocks";
            scores.add(new Curve(scenario, method, NMSE), missedShare(channel, taps));
          }
        }
      }
    };
  }

  /** What is left after the best scalar, for two vectors of unit energy. */
  private static double missedShare(Iq channel, Iq estimate) {
    double re = 0;
    double im = 0;
    for (int k = 0; k < channel.length(); k++) {
      re += (double) channel.re[k] * estimate.re[k] + (double) channel.im[k] * estimate.im[k];
      im += (double) channel.im[k] * estimate.re[k] - (double) channel.re[k] * estimate.im[k];
    }
    // The energies are measured, as rounding to floats would show in errors below -60 dB.
    double energies = channel.meanPower(0, GUARD + 1) * estimate.meanPower(0, GUARD + 1);
    return Math.max(0, 1 - (re * re + im * im) / (energies * (GUARD + 1) * (GUARD + 1)));
  }

  private static Trial bitErrors(double floor) {
    Waveform waveform =
        modulated(floor, NO_LIMIT).pilots(List.of(new Pilot(0, SIZE / 2, 1, 0))).build();
    Modulator modulator = new Modulator(waveform);
    var estimator = new PeriodicModulationEstimator(waveform);
    var errors = new BitErrors(modulator.layout(), EqualizerMethod.ZF);
    Curve curve = new Curve("channel-a-ber", "floor=" + floor, Metric.BIT_ERRORS);
    Iq taps = new Iq(GUARD + 1);
    return (snrDb, random, scores) -> {
      var reception = Reception.draw(modulator, BLOCKS + 1, CHANNEL_A, snrDb, random);
      estimator.estimate(reception.samples(), reception.start(), BLOCKS, taps);
      errors.scaleByPilot(reception, BLOCKS, taps);
      scores.add(curve, errors.rate(reception, reception.start(), BLOCKS, taps, snrDb));
    };
  }

  /** The worst block is a corner of the constellation all through, and mean power is 1. */
  private static Row papr(String method, WaveformBuilder builder, Constellation constellation) {
    Modulator modulator = new Modulator(builder.constellation(constellation).build());
    int[] corners = new int[SIZE];
    Arrays.fill(corners, constellation.decide(9, 9));
    Iq block = new Iq(SIZE + GUARD);
    modulator.modulate(0, corners, block);
    double peak = IntStream.range(0, block.length()).mapToDouble(block::power).max().orElseThrow();
    Curve curve = new Curve("papr-" + constellation.key(), method, PAPR);
    return Row.exact(curve, Double.NaN, Math.rint(1e4 * Math.log10(peak)) / 1e3 + 0.0);
  }
}
