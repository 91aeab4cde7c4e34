package blocklock.receiver.page;

import blocklock.dsp.kernel.Fft;
import blocklock.dsp.kernel.Iq;
import blocklock.receiver.output.Json;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Base64;
import java.util.Deque;
import java.util.Map;

/** The source's spectrum by Welch's method, now and over time. A full-scale tone is at 0 dB. */
final class Waterfall {
  static final int BINS = 512;
  static final int ROWS = 256;

  /** The rows that the spectrum is averaged over. */
  private static final int MEMORY = 4;

  /** A row's levels are bytes, each so many half decibels below its top. */
  private record Row(long number, Map<String, Object> fields) {}

  private final double rateHz;
  private final Fft fft = Fft.of(BINS);
  private final Iq segment = new Iq(BINS);
  private final float[] window = new float[BINS];
  private final double[] average = new double[BINS];
  private final Deque<Row> rows = new ArrayDeque<>();
  private long added;

  Waterfall(double rateHz) {
    this.rateHz = rateHz;
    for (int i = 0; i < BINS; i++) {
      window[i] = (float) ((1 - Math.cos(2 * Math.PI * i / BINS)) / BINS);
    }
  }

  void add(Iq samples, long firstSample) {
    double[] power = power(samples);
    double topDb = Math.ceil(Numbers.decibels(Arrays.stream(power).max().orElseThrow()));
    byte[] levels = new byte[BINS];
    added++;
    for (int bin = 0; bin < BINS; bin++) {
      levels[bin] = (byte) Math.min(255, Math.round(2 * (topDb - Numbers.decibels(power[bin]))));
      double before = average[bin];
      average[bin] = before + (power[bin] - before) / (double) Math.min(added, MEMORY);
    }
    Map<String, Object> fields =
        Map.of(
            "seconds", Json.round((double) firstSample / rateHz, 7),
            "topDb", topDb,
            "levels", Base64.getEncoder().encodeToString(levels));
    rows.addLast(new Row(added, fields));
    if (rows.size() > ROWS) {
      rows.removeFirst();
    }
  }

  /** The power in the whole band. */
  double levelDb() {
    double hannNoiseBins = 1.5;
    return added == 0 ? Double.NaN : Numbers.decibels(Arrays.stream(average).sum() / hannNoiseBins);
  }

  /** The spectrum, and the rows that a reader who has seen so many lacks. */
  Map<String, Object> view(long rowsSeen) {
    return Map.of(
        "db",
        Numbers.list(added == 0 ? 0 : BINS, 1, bin -> Numbers.decibels(average[bin])),
        "rowCount",
        added,
        "mostRows",
        ROWS,
        "rows",
        rows.stream().filter(row -> row.number > rowsSeen).map(Row::fields).toList());
  }

  /** Lowest frequency first. */
  private double[] power(Iq samples) {
    double[] power = new double[BINS];
    int segments = Math.max(1, 2 * samples.length() / BINS - 1);
    for (int from = 0; from < segments * BINS / 2; from += BINS / 2) {
      segment.clear();
      for (int i = 0; i < Math.min(BINS, samples.length()); i++) {
        // The front end takes such samples for zeros too.
        if (samples.power(from + i) < 1e30) {
          segment.set(i, window[i] * samples.re[from + i], window[i] * samples.im[from + i]);
        }
      }
      fft.forward(segment, segment);
      for (int bin = 0; bin < BINS; bin++) {
        power[bin] += segment.power((bin + BINS / 2) % BINS) / segments;
      }
    }
    return power;
  }
}
