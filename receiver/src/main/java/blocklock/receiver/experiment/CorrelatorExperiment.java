package blocklock.receiver.experiment;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import blocklock.dsp.simulate.Modulator;
import blocklock.dsp.sync.CpCorrelator;
import blocklock.dsp.sync.CpCorrelator.Criterion;
import blocklock.dsp.sync.MultipathUml;
import blocklock.dsp.sync.TimingEstimator;
import blocklock.dsp.waveform.ReceiverSettings;
import blocklock.dsp.waveform.Waveform;
import blocklock.dsp.waveform.Waveform.Scheme;
import blocklock.receiver.experiment.Metric.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import java.util.function.Supplier;

/** Experiments 1 and 2 of López-Salcedo and others (2013): 2000 OFDM blocks of 64 + 10. */
final class CorrelatorExperiment implements Experiment {
  private static final int SIZE = 64;
  private static final int PREFIX = 10;
  private static final int BLOCKS = 2000;
  private static final Waveform OFDM = Waveform.builder(SIZE, PREFIX).scheme(Scheme.OFDM).build();
  private static final Metric TIMING =
      new Metric("timing_mse_samples2", "Timing MSE (samples squared)", Kind.MEAN);
  private static final Metric CARRIER =
      new Metric("carrier_mse_spacings2", "Carrier MSE (spacings squared)", Kind.MEAN);

  private record Method(String name, TimingEstimator timing, DoubleSupplier offsetCarriers) {}

  @Override
  public String name() {
    return "correlator";
  }

  @Override
  public String description() {
    return "Timing and carrier offset from the prefix (Lopez-Salcedo and others, 2013)";
  }

  @Override
  public List<Double> snrsDb() {
    return List.of(-20.0, -15.0, -10.0, -5.0, 0.0, 10.0, 20.0);
  }

  @Override
  public List<Supplier<Trial>> setups() {
    return List.of(
        () -> trial("single-path", random -> Channels.of(1, 0), 5, 10),
        () -> trial("rural-area", CorrelatorExperiment::ruralArea, 2, 4, 6, 8));
  }

  @Override
  public List<Row> exactRows(List<Double> snrsDb) {
    Curve bound = new Curve("single-path-carrier", "cramer-rao", CARRIER);
    return snrsDb.stream().map(db -> Row.exact(bound, db, cramerRaoBound(db))).toList();
  }

  /** The paper counts one sample more than the prefix has. */
  private static double cramerRaoBound(double snrDb) {
    double snr = Math.pow(10, snrDb / 10);
    return (2 * snr + 1) / (8 * Math.PI * Math.PI * BLOCKS * PREFIX * snr * snr);
  }

  /** 3GPP's rural area at 10 MS/s, redrawn until the first path has 40% of the energy. */
  private static Iq ruralArea(Random random) {
    Iq taps;
    do {
      taps = Channels.normalized(Channels.rayleigh(random, -2.7, -4.4, -13.1, -15.3, -18.5, -18.3));
    } while (taps.power(0) < 0.4);
    return taps;
  }

  private static Trial trial(String scenario, Function<Random, Iq> channel, int... tapCounts) {
    Modulator modulator = new Modulator(OFDM);
    List<Method> methods = new ArrayList<>();
    for (Criterion criterion : Criterion.values()) {
      var correlator = new CpCorrelator(OFDM, criterion);
      methods.add(
          new Method(ReceiverSettings.key(criterion), correlator, correlator::offsetCarriers));
    }
    methods.add(multipath(0));
    for (int taps : tapCounts) {
      methods.add(multipath(taps));
    }
    return (snrDb, random, scores) -> {
      var reception = Reception.draw(modulator, BLOCKS + 1, channel.apply(random), snrDb, random);
      double offset = random.nextDouble(-0.5, 0.5);
      reception.addCarrierOffset(offset / SIZE);
      for (Method method : methods) {
        int start = method.timing().estimate(reception.samples(), BLOCKS * (SIZE + PREFIX) + SIZE);
        double late = reception.lateness(start);
        double error = Phasor.wrap(method.offsetCarriers().getAsDouble() - offset);
        scores.add(new Curve(scenario + "-timing", method.name(), TIMING), late * late);
        scores.add(new Curve(scenario + "-carrier", method.name(), CARRIER), error * error);
      }
    };
  }

  private static Method multipath(int taps) {
    var estimator = new MultipathUml(OFDM, taps);
    String name = "uml-multipath " + (taps == 0 ? "default" : "taps=" + taps);
    return new Method(name, estimator, estimator::offsetCarriers);
  }
}
