package blocklock.receiver.page;

import blocklock.dsp.demodulate.ChainReport;
import blocklock.dsp.frontend.Interference;
import blocklock.receiver.pipeline.Durations;
import blocklock.receiver.pipeline.Series;
import blocklock.receiver.pipeline.Status;
import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import io.prometheus.metrics.model.snapshots.ClassicHistogramBuckets;
import io.prometheus.metrics.model.snapshots.CounterSnapshot;
import io.prometheus.metrics.model.snapshots.CounterSnapshot.CounterDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot.GaugeDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.HistogramSnapshot;
import io.prometheus.metrics.model.snapshots.HistogramSnapshot.HistogramDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.InfoSnapshot;
import io.prometheus.metrics.model.snapshots.InfoSnapshot.InfoDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.MetricSnapshot;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import org.HdrHistogram.Histogram;

/** A reception in Prometheus's text format. The receiver keeps the counts; this only reads them. */
final class Metrics {
  static final String CONTENT_TYPE = PrometheusTextFormatWriter.CONTENT_TYPE;

  private static final String PREFIX = "blocklock_";
  private static final double[] BUCKET_SECONDS = {
    1e-5, 3e-5, 1e-4, 3e-4, 1e-3, 3e-3, 0.01, 0.03, 0.1, 0.3, 1, Double.POSITIVE_INFINITY
  };

  private Metrics() {}

  static String of(Monitor monitor) throws IOException {
    Status now = monitor.receiver.status();
    ChainReport chain = monitor.receiver.report();
    Interference interference = monitor.receiver.interference();
    boolean current = now.locked() || monitor.ended();
    List<MetricSnapshot> metrics =
        new ArrayList<>(
            List.of(
                info(monitor),
                gauge("running", "1 until the reception has ended", monitor.ended() ? 0 : 1),
                gauge("locked", "1 while locked", now.locked() ? 1 : 0),
                gauge("mer_db", "Modulation error ratio", current ? monitor.merDb() : Double.NaN),
                gauge("carrier_offset_hertz", "Carrier offset", current ? now.cfoHz() : Double.NaN),
                gauge("clock_offset_ppm", "Clock offset", current ? now.clockPpm() : Double.NaN),
                gauge("level_dbfs", "Power of the source's samples", monitor.levelDb()),
                gauge("ring_occupancy_ratio", "Share of the ring that waits", now.ringOccupancy()),
                counter("samples", "Samples received", now.samples()),
                counter("blocks", "Blocks delivered", now.blocks()),
                gauge("snr_db", "Signal-to-noise ratio", current ? chain.snrDb() : Double.NaN),
                gauge(
                    "delay_spread_seconds",
                    "RMS delay spread",
                    current ? chain.delaySpreadSeconds() : Double.NaN),
                gauge(
                    "doppler_spread_hertz",
                    "RMS Doppler spread",
                    current ? chain.dopplerSpreadHz() : Double.NaN),
                counter(
                    "withheld_blocks",
                    "Blocks of a lock that was not trusted",
                    chain.withheldBlocks()),
                counter("locks", "Times that lock was gained", now.locks()),
                counter(
                    "failed_acquisitions", "Attempts that gave no lock", now.failedAcquisitions()),
                counter("dropped_samples", "Samples lost for any reason", now.droppedSamples()),
                counter(
                    "ring_dropped_samples",
                    "Samples lost to a full ring",
                    now.ringDroppedSamples()),
                gauge(
                    "interfering_tones",
                    "Tones that are being taken out",
                    (double)
                        interference.tones().stream().filter(Interference.Tone::present).count()),
                counter("impulses", "Impulses blanked", interference.impulses()),
                counter("gaps", "Places where samples are missing", now.gaps()),
                counter("clipped_samples", "Samples at full scale", now.clippedSamples()),
                counter("non_finite_samples", "Samples taken as zeros", now.blankedSamples()),
                latency(monitor)));
    monitor.receiver.decoded().map(DecodedMetrics::of).ifPresent(metrics::addAll);
    ByteArrayOutputStream text = new ByteArrayOutputStream();
    PrometheusTextFormatWriter.create().write(text, new MetricSnapshots(metrics));
    return text.toString(StandardCharsets.UTF_8);
  }

  private static MetricSnapshot info(Monitor monitor) {
    Labels labels =
        Labels.of("waveform", monitor.file.name(), "source", monitor.stream.description());
    return InfoSnapshot.builder()
        .name(PREFIX + "reception")
        .help("What is being received")
        .dataPoint(new InfoDataPointSnapshot(labels))
        .build();
  }

  private static MetricSnapshot gauge(String name, String help, double value) {
    return GaugeSnapshot.builder()
        .name(PREFIX + name)
        .help(help)
        .dataPoint(GaugeDataPointSnapshot.builder().value(value).build())
        .build();
  }

  private static MetricSnapshot counter(String name, String help, long value) {
    return CounterSnapshot.builder()
        .name(PREFIX + name)
        .help(help)
        .dataPoint(CounterDataPointSnapshot.builder().value((double) value).build())
        .build();
  }

  private static MetricSnapshot latency(Monitor monitor) {
    var histogram =
        HistogramSnapshot.builder().name(PREFIX + "latency_seconds").help("Latency by stage");
    Durations startUp = monitor.receiver.latencyLog().startUp();
    Durations steady = monitor.receiver.latencyLog().steady();
    for (Series stage : LatencyView.STAGES) {
      histogram.dataPoint(buckets(startUp, stage, "start_up"));
      histogram.dataPoint(buckets(steady, stage, "steady"));
    }
    return histogram.build();
  }

  private static HistogramDataPointSnapshot buckets(
      Durations durations, Series stage, String phase) {
    Histogram nanos = durations.histogram(stage);
    long[] counts = new long[BUCKET_SECONDS.length];
    long below = 0;
    for (int i = 0; i < counts.length; i++) {
      long upTo =
          i == counts.length - 1
              ? nanos.getTotalCount()
              : nanos.getCountBetweenValues(0, Math.round(1e9 * BUCKET_SECONDS[i]));
      counts[i] = upTo - below;
      below = upTo;
    }
    return HistogramDataPointSnapshot.builder()
        .labels(Labels.of("stage", stage.key(), "phase", phase))
        .classicHistogramBuckets(ClassicHistogramBuckets.of(BUCKET_SECONDS, counts))
        .sum(durations.seconds(stage))
        .build();
  }
}
