package blocklock.receiver.page;

import blocklock.dsp.demodulate.Insight;
import blocklock.dsp.frontend.Tuning;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.ReceiverSettings.ChannelMethod;
import blocklock.receiver.pipeline.Receiver;
import blocklock.receiver.pipeline.Status;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** What the page draws, kept up from the probes. Its owner lets one thread in at a time. */
final class Plots {
  private static final int MOST_SYMBOLS = 2048;

  private final Probes probes;
  private final InsightProbe inner;
  private final Receiver receiver;
  private final double rateHz;

  private final Waterfall waterfall;

  private @Nullable ChannelView channel;
  private Iq symbols = new Iq(0);
  private Map<String, Object> timing = Map.of();

  Plots(Probes probes, Receiver receiver) {
    this.probes = probes;
    inner = probes.inner;
    Tuning tuning = receiver.tuning();
    this.receiver = receiver;
    rateHz = tuning.sourceRateHz();

    waterfall = new Waterfall(rateHz);
  }

  void update(Status status) {
    InsightProbe.Grid grid = inner.grid;
    if (grid != null && (channel == null || !channel.grid.equals(grid))) {
      channel = new ChannelView(grid);
    }
    probes.spectra.take(waterfall::add);
    probes.blocks.take(this::setSymbols);
    inner.takeCost(acquisitions(status), this::setCost);
    if (channel != null) {
      inner.takeResponse(channel.grid, channel::setResponse);
    }
  }

  /**
   * Takes the rest once the receiver has stopped: a short replay is over before the first update.
   */
  void finish(Status status) {
    update(status);
    probes.spectra.takeLast(waterfall::add);
    if (symbols.length() == 0) {
      probes.blocks.takeLast(this::setSymbols);
    }
    Insight insight = inner.insight;
    if (insight == null || channel == null) {
      return;
    }
    if (acquisitions(status) > 0 && insight.timingCost().length > 0) {
      setCost(insight.timingCost(), insight.timingChoice());
    }
    if (!channel.known() && status.locks() > 0 && insight.lastResponse().length() > 0) {
      channel.setResponse(insight.lastResponse());
    }
  }

  double levelDb() {
    return waterfall.levelDb();
  }

  Map<String, Object> view(long rowsSeen) {
    return Map.of(
        "spectrum", waterfall.view(rowsSeen),
        "symbols", symbols(),
        "timing", timing,
        "channel", channel == null ? Map.of() : channel.view(),
        "trend", trend());
  }

  private static long acquisitions(Status status) {
    return status.locks() + status.failedAcquisitions();
  }

  private void setSymbols(Iq latest) {
    symbols = latest;
    if (channel != null
        && channel.grid.weights().length == 0
        && channel.grid.plan().waveform().differential()) {
      channel.addProducts(latest);
    }
  }

  /** Each method has a scale of its own, so the page shows the cost from 0 to 1. */
  private void setCost(float[] cost, int choice) {
    // In a long frame only the starts near its null symbol are tried.
    int cycle = cost.length;
    int reach =
        IntStream.range(0, cycle)
            .filter(start -> Float.isFinite(cost[start]))
            .map(start -> Math.min(Math.abs(start - choice), cycle - Math.abs(start - choice)))
            .max()
            .orElse(0);
    boolean near = reach > 0 && reach < cycle / 4;
    int first = near ? choice - reach : 0;
    double[] values = new double[near ? 2 * reach + 1 : cycle];
    Arrays.setAll(values, i -> cost[Math.floorMod(first + i, cycle)]);
    var span = Arrays.stream(values).filter(Double::isFinite).summaryStatistics();
    Arrays.setAll(values, i -> (values[i] - span.getMin()) / (span.getMax() - span.getMin()));
    timing =
        Map.of(
            "cost",
            Numbers.curve(first, 1, values, true),
            "choice",
            choice,
            "chosenCost",
            values[choice - first]);
  }

  private Map<String, Object> symbols() {
    Iq all = symbols;
    int count = Math.min(MOST_SYMBOLS, all.length());
    // Cells that are not equalized have the source's scale, whatever that is.
    double gain =
        receiver.methods().channel() != ChannelMethod.NONE
            ? 1
            : 1 / Math.sqrt(all.meanPower(0, all.length()));
    return Map.of(
        "re", Numbers.list(count, 3, i -> gain * all.re[i * all.length() / count]),
        "im", Numbers.list(count, 3, i -> gain * all.im[i * all.length() / count]));
  }

  private Map<String, Object> trend() {
    List<RowRing.Row> rows = probes.blocks.trend.rows();
    return Map.of(
        "seconds", Numbers.list(rows.size(), 7, i -> rows.get(i).sample() / rateHz),
        "merDb", Numbers.list(rows.size(), 2, i -> -Numbers.decibels(rows.get(i).first())),
        "cfoHz", Numbers.list(rows.size(), 3, i -> rows.get(i).second()));
  }
}
