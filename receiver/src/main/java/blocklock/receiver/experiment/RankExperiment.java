package blocklock.receiver.experiment;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.simulate.Modulator;
import blocklock.dsp.subspace.Stacking;
import blocklock.dsp.sync.RankSynchronizer;
import blocklock.dsp.sync.TimingEstimator;
import blocklock.dsp.sync.TimingEstimators;
import blocklock.dsp.waveform.ReceiverSettings;
import blocklock.dsp.waveform.ReceiverSettings.ChannelMethod;
import blocklock.dsp.waveform.ReceiverSettings.EqualizerMethod;
import blocklock.dsp.waveform.ReceiverSettings.SyncMethod;
import blocklock.dsp.waveform.Waveform;
import blocklock.dsp.waveform.Waveform.Guard;
import java.util.List;
import java.util.Random;
import java.util.function.Function;
import java.util.function.Supplier;

/** Section VI of Su and Vaidyanathan (2008): how often blocks of 16 + 4 are wrongly timed. */
record RankExperiment(
    String name, String description, List<Double> snrsDb, List<Supplier<Trial>> setups)
    implements Experiment {
  private static final int SIZE = 16;
  private static final int GUARD = 4;
  private static final Waveform PADDED = Waveform.builder(SIZE, GUARD).guard(Guard.ZP).build();
  private static final Waveform PREFIXED = Waveform.builder(SIZE, GUARD).build();
  private static final Stacking RANK_ZP = new Stacking.ZeroPadded(SIZE, GUARD);
  private static final Stacking RANK_CP = new Stacking.CyclicPrefix(SIZE, GUARD);
  private static final Stacking SGB = new Stacking.Sgb(SIZE, GUARD);
  private static final Stacking NEGI_CIOFFI = new Stacking.NegiCioffi(SIZE, GUARD, GUARD - 1);

  private record Method(String name, Supplier<TimingEstimator> estimator) {}

  static Experiment zeroPadding() {
    List<Method> methods =
        List.of(
            literal("rank-zp Q=1", RANK_ZP, 1, 20),
            literal("rank-zp Q=2", RANK_ZP, 2, 20),
            literal("rank-zp Q=3", RANK_ZP, 3, 20),
            literal("sgb", SGB, 1, 20),
            receivers(PADDED, SyncMethod.RANK_ZP, 20));
    Iq minimumPhase = Channels.withZeros(0.8, 0, -0.8, 0, 0, 0.5, 0, -0.5);
    Iq mixedPhase = Channels.withZeros(1.2, 0, -0.9, 0, 0, 0.7, 0, -0.7);
    return new RankExperiment(
        "zp-sync",
        "Timing by rank with zero padding, from 20 blocks (Su and Vaidyanathan, 2008)",
        USUAL_SNRS_DB,
        List.of(
            setup("minimum-phase", PADDED, random -> minimumPhase, methods),
            setup("mixed-phase", PADDED, random -> mixedPhase, methods),
            setup("rayleigh-4", PADDED, RankExperiment::fourthOrder, methods)));
  }

  static Experiment cyclicPrefix() {
    List<Method> methods =
        List.of(
            literal("rank-cp Q=1", RANK_CP, 1, 40),
            literal("rank-cp Q=2", RANK_CP, 2, 40),
            literal("rank-cp Q=3", RANK_CP, 3, 40),
            literal("negi-cioffi", NEGI_CIOFFI, 1, 40),
            receivers(PREFIXED, SyncMethod.RANK_CP, 40));
    Iq minimumPhase = Channels.withZeros(0.8, 0, -0.8, 0, 0, 0.5);
    return new RankExperiment(
        "cp-sync",
        "Timing by rank with a cyclic prefix, from 40 blocks (Su and Vaidyanathan, 2008)",
        USUAL_SNRS_DB,
        List.of(
            setup("minimum-phase", PREFIXED, random -> minimumPhase, methods),
            setup("rayleigh-3", PREFIXED, RankExperiment::thirdOrder, methods),
            setup("rayleigh-4", PREFIXED, RankExperiment::fourthOrder, methods)));
  }

  static Experiment fewBlocks() {
    List<Method> padded =
        List.of(
            literal("rank-zp J=2 Q=16", RANK_ZP, 16, 2),
            literal("rank-zp J=3 Q=8", RANK_ZP, 8, 3),
            literal("rank-zp J=4 Q=6", RANK_ZP, 6, 4),
            literal("rank-zp J=5 Q=4", RANK_ZP, 4, 5),
            literal("sgb J=5", SGB, 1, 5));
    List<Method> prefixed =
        List.of(
            literal("rank-cp J=3 Q=32", RANK_CP, 32, 3),
            literal("rank-cp J=8 Q=6", RANK_CP, 6, 8),
            literal("rank-cp J=16 Q=4", RANK_CP, 4, 16),
            literal("negi-cioffi J=17", NEGI_CIOFFI, 1, 17));
    return new RankExperiment(
        "few-blocks",
        "Timing by rank from as few as two blocks (Su and Vaidyanathan, 2008)",
        List.of(10.0, 20.0, 30.0, 40.0, 50.0, 60.0),
        List.of(
            setup("zp-rayleigh-4", PADDED, RankExperiment::fourthOrder, padded),
            setup("cp-rayleigh-3", PREFIXED, RankExperiment::thirdOrder, prefixed)));
  }

  private static Iq thirdOrder(Random random) {
    return Channels.rayleigh(random, 0, -0.9, -1.7, -2.6);
  }

  private static Iq fourthOrder(Random random) {
    return Channels.rayleigh(random, 0, -0.9, -1.7, -2.6, -3.5);
  }

  private static Method literal(String name, Stacking stacking, int repetitionIndex, int blocks) {
    return new Method(name, () -> RankSynchronizer.literal(stacking, repetitionIndex, blocks));
  }

  /** The method as the receiver runs it: whitened, narrowed, and with its own choice of Q. */
  private static Method receivers(Waveform waveform, SyncMethod sync, int blocks) {
    var settings = new ReceiverSettings(sync, ChannelMethod.AUTO, EqualizerMethod.AUTO, 0, blocks);
    return new Method(
        ReceiverSettings.key(sync) + " default", () -> TimingEstimators.create(waveform, settings));
  }

  private static Supplier<Trial> setup(
      String scenario, Waveform waveform, Function<Random, Iq> channel, List<Method> methods) {
    return () -> {
      Modulator modulator = new Modulator(waveform);
      List<TimingEstimator> estimators = methods.stream().map(m -> m.estimator().get()).toList();
      int longest = estimators.stream().mapToInt(TimingEstimator::minimumSamples).max().orElse(0);
      return (snrDb, random, scores) -> {
        Iq taps = channel.apply(random);
        var reception = Reception.draw(modulator, longest / (SIZE + GUARD), taps, snrDb, random);
        for (int i = 0; i < methods.size(); i++) {
          TimingEstimator sync = estimators.get(i);
          int late = reception.lateness(sync.estimate(reception.samples(), sync.minimumSamples()));
          // Their (3): a start is right if the whole channel still fits in the guard.
          boolean right = late <= 0 && taps.length() - 1 - late <= GUARD;
          scores.add(new Curve(scenario, methods.get(i).name(), Metric.SYNC_ERRORS), right ? 0 : 1);
        }
      };
    };
  }
}
