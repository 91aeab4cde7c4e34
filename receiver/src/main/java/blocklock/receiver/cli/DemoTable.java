package blocklock.receiver.cli;

import blocklock.dsp.simulate.ErrorCounter;
import blocklock.receiver.page.ErrorRate;
import blocklock.receiver.page.Page;
import blocklock.receiver.pipeline.Latency;
import blocklock.receiver.pipeline.Receiver;
import blocklock.receiver.pipeline.Status;
import java.io.PrintStream;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Prints a row of the demo's figures twice a second. */
final class DemoTable implements Reception.Watcher {
  private static final long ROW_NANOS = 450_000_000;

  private final PrintStream out;
  private final ErrorCounter errors;
  private final int bitsPerSymbol;
  private @Nullable ErrorRate shown;
  private long rowNanos = System.nanoTime();
  private long workNanos;
  private @Nullable Status before;

  DemoTable(PrintStream out, ErrorCounter errors, int bitsPerSymbol) {
    this.bitsPerSymbol = bitsPerSymbol;
    this.out = out;
    this.errors = errors;
  }

  @Override
  public void addTo(Page page) {
    shown = new ErrorRate();
    page.show(shown);
  }

  @Override
  public void look(Receiver receiver) {
    if (shown != null) {
      shown.update(errors.bitErrors(), errors.symbols() * bitsPerSymbol);
    }
    if (System.nanoTime() - rowNanos < ROW_NANOS) {
      return;
    }
    rowNanos = System.nanoTime();
    Status status = receiver.status();
    Latency latency = receiver.latency();
    long work = latency.frontEnd().work().totalNanos() + latency.demodulator().work().totalNanos();
    if (before == null) {
      out.println(
          "  time  lock       carrier offset      clock      MER  bit error rate       speed");
    }
    long samples = status.samples() - (before == null ? 0 : before.samples());
    out.printf(
        Locale.ROOT,
        "%4.1f s  %-9s %15s %10s %8s %15s %11s%n",
        status.samples() / receiver.tuning().sourceRateHz(),
        status.locked() ? "locked" : "searching",
        figure("%+.0f Hz", status.cfoHz()),
        figure("%+.1f ppm", status.clockPpm()),
        figure("%.1f dB", before == null ? status.merDb() : status.merDbSince(before)),
        figure("%.2e", errors.bitErrorRate()),
        figure("%.1f MS/s", 1e3 * samples / (work - workNanos)));
    workNanos = work;
    before = status;
  }

  @Override
  public void finish(Map<String, Object> summary) {
    summary.put("symbol_error_rate", errors.symbolErrorRate());
    summary.put("bit_error_rate", errors.bitErrorRate());
    summary.put("missing_blocks", errors.missingBlocks());
    if (errors.blocks() > 0) {
      out.printf(
          Locale.ROOT,
          "%nBit error rate %.2e before any coding; %d blocks missing%n",
          errors.bitErrorRate(),
          errors.missingBlocks());
    }
  }

  private static String figure(String format, double value) {
    return Double.isFinite(value) ? String.format(Locale.ROOT, format, value) : "-";
  }
}
