package blocklock.receiver.profile;

import blocklock.receiver.pipeline.Series;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Optional;

/**
 * What limits a receiver once it is locked.
 *
 * @param stage the one with the most work
 * @param step the part of that work that takes longest, if it has parts
 * @param highestRateHz the source rate at which the busiest thread, or every core, would be full
 * @param flatOut whether it comes from full slots. Paced ones are small and cost more for each
 *     sample, so without this the rate is a lower bound.
 */
record Capacity(Stage stage, Optional<Series> step, double highestRateHz, boolean flatOut) {
  /** Empty for a run with no steady state. */
  static Optional<Capacity> of(Run run, boolean flatOut) {
    Phase steady = run.steady();
    if (steady.blocks() == 0 || steady.seconds() == 0) {
      return Optional.empty();
    }
    Stage stage =
        Arrays.stream(Stage.values())
            .max(Comparator.comparingDouble(each -> steady.load(each.work)))
            .orElseThrow();
    Optional<Series> step =
        stage.steps().stream()
            .filter(each -> steady.load(each) > 0)
            // The front end's only step is its longest if it outweighs all the rest.
            .filter(
                each -> stage != Stage.FRONT_END || 2 * steady.load(each) > steady.load(stage.work))
            .max(Comparator.comparingDouble(steady::load));
    double load =
        limitingLoad(
            steady.load(Series.FRONT_END_WORK),
            steady.load(Series.DEMODULATOR_WORK),
            steady.load(Series.OUTPUT_WORK),
            run.threading.threads(),
            Runtime.getRuntime().availableProcessors());
    return Optional.of(new Capacity(stage, step, run.rateHz() / load, flatOut));
  }

  /** Stages that share a thread add up, and all of them share the cores. */
  static double limitingLoad(
      double frontEnd, double demodulator, double output, int threads, int cores) {
    double all = frontEnd + demodulator + output;
    double busiestThread =
        switch (threads) {
          case 1 -> all;
          case 2 -> Math.max(frontEnd + demodulator, output);
          default -> Math.max(frontEnd, Math.max(demodulator, output));
        };
    return Math.max(busiestThread, all / cores);
  }
}
