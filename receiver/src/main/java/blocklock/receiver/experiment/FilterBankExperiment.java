package blocklock.receiver.experiment;

import blocklock.config.WaveformFiles;
import blocklock.dsp.filterbank.FilterBank;
import blocklock.dsp.filterbank.FilterBankSynchronizer;
import blocklock.dsp.filterbank.FilterBankSynchronizer.Criterion;
import blocklock.dsp.kernel.Fft;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import blocklock.dsp.simulate.GaussianNoise;
import blocklock.dsp.simulate.Impairments;
import blocklock.dsp.simulate.Transmission;
import blocklock.dsp.sync.MultitoneCorrelator;
import blocklock.dsp.sync.TimingEstimator;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.Constellation;
import blocklock.dsp.waveform.Multitone;
import blocklock.dsp.waveform.ReceiverSettings;
import blocklock.dsp.waveform.Waveform;
import blocklock.receiver.experiment.Metric.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/**
 * The general estimators (27) and (32) of López-Salcedo and others (2013) on three formats, at
 * fractional delays. Their cost grows with the cube of the window, so the formats have 12 carriers
 * of 16, half the size of the built-in {@code fmt}. The receiver's closed form runs on both sizes.
 */
final class FilterBankExperiment implements Experiment {
  private static final int SIZE = 16;
  private static final int CARRIERS = 12;
  private static final int PERIOD = 20;
  private static final int BLOCKS = 100;
  private static final int SAMPLES = BLOCKS * PERIOD;
  private static final int WINDOW = 5 * PERIOD;

  /** The samples that are left out at either end, where pulses are missing. */
  private static final int MARGIN = 20 * PERIOD;

  private static final double MOST_OFFSET = 0.4;

  /** Overlapping pulses leave no exact null space, so CML takes the one under -20 dB. */
  private static final double LEAK = 0.01;

  private static final double NO_LEAK = 1e-12;
  private static final Metric TIMING =
      new Metric("timing_mse_samples2", "Timing MSE (samples squared)", Kind.MEAN);
  private static final Metric CARRIER =
      new Metric("carrier_mse_spacings2", "Carrier MSE (spacings squared)", Kind.MEAN);

  /** The method's timing lies {@code lateBy} samples after the one that is drawn. */
  private record Method(
      String name, TimingEstimator timing, DoubleSupplier offsetCarriers, int lateBy) {

    void score(String scenario, Iq samples, double delay, double offset, Scores scores) {
      double found = timing.estimate(samples, samples.length()) + timing.fraction() - lateBy;
      int period = timing.cost().length;
      double late = period * Phasor.wrap((found - delay) / period);
      double error = Phasor.wrap(offsetCarriers.getAsDouble() - offset);
      scores.add(new Curve(scenario + "-timing", name, TIMING), late * late);
      scores.add(new Curve(scenario + "-carrier", name, CARRIER), error * error);
    }
  }

  @Override
  public String name() {
    return "filter-bank";
  }

  @Override
  public String description() {
    return "Timing and carrier offset of filter banks (Lopez-Salcedo and others, 2013)";
  }

  @Override
  public int trials() {
    return 100;
  }

  @Override
  public List<Double> snrsDb() {
    return List.of(-10.0, -5.0, 0.0, 5.0, 10.0, 20.0, 30.0);
  }

  @Override
  public List<Supplier<Trial>> setups() {
    return List.of(
        oncePerThread(FilterBankExperiment::multitone),
        FilterBankExperiment::builtIn,
        oncePerThread(FilterBankExperiment::offsetQam),
        oncePerThread(() -> trial("cp-ofdm", FilterBank.cpOfdm(SIZE, PERIOD - SIZE), NO_LEAK)));
  }

  /** The estimators take longer to build than a batch takes to run. */
  private static Supplier<Trial> oncePerThread(Supplier<Trial> setup) {
    return ThreadLocal.withInitial(setup)::get;
  }

  private static Trial multitone() {
    Multitone shape = new Multitone(PERIOD, Multitone.widestRolloff(SIZE, PERIOD));
    float[] taps = shape.pulse(SIZE, -shape.overhang(), PERIOD + 2 * shape.overhang());
    double[] pulse = IntStream.range(0, taps.length).mapToDouble(i -> taps[i]).toArray();
    var closed = new MultitoneCorrelator(Waveform.builder(SIZE, 0).multitone(shape).build());
    return trial(
        "fmt",
        FilterBank.of(SIZE, SIZE, PERIOD, pulse),
        LEAK,
        new Method("default", closed, closed::offsetCarriers, shape.overhang()));
  }

  private static Trial offsetQam() {
    double[] halfSine =
        IntStream.range(0, SIZE).mapToDouble(i -> Math.sin(Math.PI * (i + 0.5) / SIZE)).toArray();
    return trial("oqam", FilterBank.oqam(SIZE, halfSine), LEAK);
  }

  /** The built-in waveform with its pilots, from the transmitter. */
  private static Trial builtIn() {
    Waveform waveform = WaveformFiles.builtIn("fmt").waveform();
    int period = waveform.blockLength(0);
    double power = (double) new BlockLayout(waveform).used().length / period;
    var closed = new MultitoneCorrelator(waveform);
    Method method = new Method("default, built-in fmt", closed, closed::offsetCarriers, 0);
    return (snrDb, random, scores) -> {
      double offset = random.nextDouble(-MOST_OFFSET, MOST_OFFSET);
      Impairments link =
          Impairments.builder()
              .snrDb(snrDb - 10 * Math.log10(power))
              .cfoHz(offset * waveform.rate() / waveform.blockSize())
              .delay(random.nextDouble())
              .build();
      var sent = new Transmission(waveform, link, waveform.rate(), 2 * BLOCKS, random.nextLong());
      int from = 2 * waveform.overhang() + random.nextInt(period);
      Iq samples = new Iq(BLOCKS * period);
      sent.readAll().copyTo(from, samples, 0, samples.length());
      method.score("fmt", samples, sent.truth().startSample(0) - from, offset, scores);
    };
  }

  private static Trial trial(String scenario, FilterBank full, double leak, Method... further) {
    FilterBank bank = full.withCarriers(CARRIERS);
    List<Method> methods = new ArrayList<>();
    for (Criterion criterion : Criterion.values()) {
      var general =
          new FilterBankSynchronizer(bank, criterion, Channels.of(1, 0), WINDOW, 0.5, leak);
      methods.add(new Method(ReceiverSettings.key(criterion), general, general::offsetCarriers, 0));
    }
    methods.addAll(List.of(further));
    Fft fft = Fft.of(4096);
    return (snrDb, random, scores) -> {
      Iq source = new Iq((SAMPLES + 2 * MARGIN) / SIZE * CARRIERS);
      for (int i = 0; i < source.length(); i++) {
        Constellation.QPSK.map(random.nextInt(4), source, i);
      }
      double delay = random.nextDouble(bank.symbolPeriod());
      double offset = random.nextDouble(-MOST_OFFSET, MOST_OFFSET);
      Iq signal = bank.modulate(source, 0, offset, random.nextDouble(2 * Math.PI));
      Iq samples = new Iq(SAMPLES);
      delayed(signal, delay, fft).copyTo(MARGIN, samples, 0, SAMPLES);
      new GaussianNoise(random.nextLong()).add(samples, Math.pow(10, -snrDb / 10));
      for (Method method : methods) {
        method.score(scenario, samples, delay - MARGIN, offset, scores);
      }
    };
  }

  /** A delay as a turn of the spectrum, whose seam lies among the unused carriers. */
  private static Iq delayed(Iq signal, double delay, Fft fft) {
    int size = fft.size();
    Iq out = new Iq(size);
    signal.copyTo(0, out, 0, Math.min(size, signal.length()));
    fft.forward(out, out);
    double centre = (CARRIERS - 1) / 2.0 / SIZE;
    Phasor phasor = new Phasor();
    for (int bin = 0; bin < size; bin++) {
      double cycles = centre + Phasor.wrap((double) bin / size - centre);
      phasor.set(-cycles * delay).turn(out, bin, out, bin);
      out.set(bin, out.re[bin] / size, out.im[bin] / size);
    }
    fft.inverse(out, out);
    return out;
  }
}
