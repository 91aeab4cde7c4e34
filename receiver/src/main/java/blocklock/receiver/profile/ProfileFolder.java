package blocklock.receiver.profile;

import static java.nio.charset.StandardCharsets.UTF_8;

import blocklock.receiver.output.Json;
import blocklock.receiver.pipeline.LatencyLog.Interval;
import blocklock.receiver.pipeline.Series;
import blocklock.receiver.plot.LinePlot;
import java.io.BufferedOutputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.HdrHistogram.Histogram;
import org.HdrHistogram.HistogramLogWriter;
import org.jspecify.annotations.Nullable;

/** A profile's files. The log is written as the intervals come, so a long run takes no memory. */
public final class ProfileFolder implements Consumer<Interval>, Closeable {
  private static final String JSON = "profile.json";
  private static final String LOG = "latency.hlog";
  private static final String PLOT = "latency.png";
  public static final List<String> FILES = List.of(JSON, LOG, PLOT);

  private static final List<Series> PLOTTED =
      List.of(
          Series.END_TO_END, Series.SOURCE, Series.FRONT_END, Series.DEMODULATOR, Series.OUTPUT);

  private final Path folder;
  private @Nullable PrintStream log;
  private @Nullable IOException failure;
  private long originNanos;

  /** Touches nothing until the first interval comes. The folder must exist by then. */
  public ProfileFolder(Path folder) throws IOException {
    this.folder = folder;
    // Java's graphics cannot be started once Ctrl-C has begun the shutdown.
    LinePlot.writePng(List.of(emptyPlot("Unseen")), OutputStream.nullOutputStream());
  }

  @Override
  public void accept(Interval interval) {
    try {
      HistogramLogWriter writer = new HistogramLogWriter(log == null ? open(interval) : log);
      for (Series series : Series.values()) {
        Histogram histogram = interval.durations().histogram(series);
        histogram.setTag(series.key());
        writer.outputIntervalHistogram(
            (interval.startNanos() - originNanos) / 1e9,
            (interval.endNanos() - originNanos) / 1e9,
            histogram);
      }
    } catch (IOException error) {
      failure = error;
    }
  }

  /** Writes the JSON and the plot, and ends the log. */
  public void save(Profile profile) throws IOException {
    Files.writeString(folder.resolve(JSON), Json.of(profile.fields()) + "\n", UTF_8);
    try (OutputStream image = Files.newOutputStream(folder.resolve(PLOT))) {
      LinePlot.writePng(
          Stream.of(profile.steady, profile.startUp).map(ProfileFolder::plot).toList(), image);
    }
    close();
  }

  @Override
  public void close() throws IOException {
    if (log != null) {
      log.close();
      if (log.checkError()) {
        throw new IOException("could not write " + folder.resolve(LOG) + "; is the disk full?");
      }
    }
    if (failure != null) {
      throw failure;
    }
  }

  private PrintStream open(Interval first) throws IOException {
    OutputStream file = new BufferedOutputStream(Files.newOutputStream(folder.resolve(LOG)));
    log = new PrintStream(file, false, UTF_8);
    originNanos = first.startNanos();
    HistogramLogWriter header = new HistogramLogWriter(log);
    header.outputLogFormatVersion();
    header.outputComment("Values are nanoseconds; Interval_Max is in milliseconds.");
    header.outputStartTime(
        System.currentTimeMillis() - (System.nanoTime() - originNanos) / 1_000_000);
    header.outputLegend();
    return log;
  }

  /** Each decade across is one more nine, as far as there are values to support it. */
  private static LinePlot plot(Phase phase) {
    LinePlot plot = emptyPlot(phase.title());
    for (Series series : PLOTTED) {
      for (double once = 2; once <= phase.durations().count(series); once *= Math.sqrt(2)) {
        double micros = phase.durations().micros(series, 100 - 100 / once);
        plot.add(ProfileTable.words(series.key()), once, micros);
      }
    }
    return plot;
  }

  private static LinePlot emptyPlot(String title) {
    return new LinePlot(
        title,
        new LinePlot.Axis("Exceeded once in (100 is p99, 1000 is p99.9)", true),
        new LinePlot.Axis("Latency (microseconds)", true));
  }
}
