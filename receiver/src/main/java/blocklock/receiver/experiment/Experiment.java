package blocklock.receiver.experiment;

import java.util.List;
import java.util.Random;
import java.util.function.Supplier;

/** Something measured against SNR. A new one is a class, and a line in {@link #all}. */
public interface Experiment {
  List<Double> USUAL_SNRS_DB = List.of(0.0, 5.0, 10.0, 15.0, 20.0, 25.0, 30.0);

  static List<Experiment> all() {
    return List.of(
        RankExperiment.zeroPadding(),
        RankExperiment.cyclicPrefix(),
        RankExperiment.fewBlocks(),
        new CorrelatorExperiment(),
        new FilterBankExperiment(),
        new PeriodicModulationExperiment(),
        new DdstExperiment(),
        new LossExperiment(),
        new BurstExperiment());
  }

  String name();

  /** One line for the list of experiments. */
  String description();

  /** The trials at each SNR, unless the user says otherwise. */
  default int trials() {
    return 200;
  }

  /** The SNRs, unless the user says otherwise. */
  default List<Double> snrsDb() {
    return USUAL_SNRS_DB;
  }

  /** The kinds of trial. A supplier is asked once for each batch, which one thread runs. */
  List<Supplier<Trial>> setups();

  /** Figures that are worked out and not drawn, such as bounds. */
  default List<Row> exactRows(List<Double> snrsDb) {
    return List.of();
  }

  /** One draw of a signal, given to any number of methods. It may keep work space between runs. */
  interface Trial {
    /** Takes all its chance from {@code random}. */
    void run(double snrDb, Random random, Scores scores);
  }

  /** Takes a trial's outcomes. A trial may leave a curve out. */
  interface Scores {
    void add(Curve curve, double outcome);
  }
}
