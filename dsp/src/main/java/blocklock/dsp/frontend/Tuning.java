package blocklock.dsp.frontend;

import blocklock.dsp.kernel.Interpolator;
import blocklock.dsp.waveform.Waveform;
import java.util.Locale;

/**
 * Where a waveform lies in a source's stream, and so what lies between the two rates.
 *
 * @param offsetHz how far the signal lies above the stream's centre
 * @param decimation source samples for each sample that the front end hands on
 */
public record Tuning(Waveform waveform, double sourceRateHz, double offsetHz, int decimation) {
  /** The most that the source's rate may exceed the waveform's by. */
  public static final int MAX_RATIO = 4096;

  /** The fewest samples for each block sample that decimation leaves. */
  private static final int KEPT_RATIO = 4;

  /** How far beyond the outermost carrier a channel filter cuts, as a share of the rate. */
  private static final double CHANNEL_MARGIN = 0.01;

  /** With as much decimation as leaves room about the signal. */
  public Tuning(Waveform waveform, double sourceRateHz, double offsetHz) {
    this(
        waveform,
        sourceRateHz,
        offsetHz,
        Math.max(1, (int) (sourceRateHz / waveform.rate() / KEPT_RATIO)));
  }

  public Tuning {
    double ratio = sourceRateHz / waveform.rate();
    if (!(ratio > 0 && ratio <= MAX_RATIO)) {
      throw new IllegalArgumentException(
          String.format(
              Locale.ROOT,
              "the source's rate must be above 0 and at most %d times the waveform's %.0f Hz: check --rate",
              MAX_RATIO,
              waveform.rate()));
    }
    if (!(Math.abs(offsetHz) <= sourceRateHz / 2)) {
      throw new IllegalArgumentException(
          String.format(
              Locale.ROOT,
              "an offset of %.0f Hz lies outside a stream of %.0f S/s: check --offset and --rate",
              offsetHz,
              sourceRateHz));
    }
    // Some excess bandwidth may be cut, as may the outermost carriers: both cost little.
    double needed = 0.9 * occupiedShare(waveform) * waveform.rate();
    if (sourceRateHz < needed) {
      throw new IllegalArgumentException(
          String.format(
              Locale.ROOT,
              "the signal is %.0f Hz wide and does not fit in %.0f S/s: check --rate",
              needed / 0.9,
              sourceRateHz));
    }
  }

  /** A real-valued stream holds a mirror image of the signal, which must not overlap it. */
  public void requireClearOfMirror() {
    double half = 0.9 * occupiedShare(waveform) * waveform.rate() / 2;
    if (Math.abs(offsetHz) < half || Math.abs(offsetHz) + half > sourceRateHz / 2) {
      throw new IllegalArgumentException(
          "in real-valued samples the whole signal must lie between 0 and half the rate:"
              + " check --offset and --rate");
    }
  }

  /** Whether the front end's output holds another waveform, this far from where it is tuned. */
  public boolean holds(Waveform other, double furtherHz) {
    return historyRateHz() >= 0.9 * occupiedShare(other) * other.rate()
        && sourceRateHz <= MAX_RATIO * other.rate()
        && Math.abs(furtherHz) <= historyRateHz();
  }

  /** Another waveform behind the same front end. */
  public Tuning withWaveform(Waveform other) {
    return new Tuning(other, sourceRateHz, offsetHz, decimation);
  }

  /** The rate after the front end. */
  public double historyRateHz() {
    return sourceRateHz / decimation();
  }

  /** Samples of history for each block sample, by the nominal rates. */
  public double step() {
    double step = historyRateHz() / waveform.rate();
    return Math.abs(step - 1) < 1e-8 ? 1 : step;
  }

  /** Where the signal lies after the front end, in cycles per sample. */
  public double centre() {
    return decimation() > 1 ? 0 : offsetHz / sourceRateHz;
  }

  /** Whether block samples can be read only through a filter. */
  public boolean resamples() {
    return step() != 1;
  }

  /** Whether pulses are shaped, and the source is fast enough to show their shape. */
  public boolean matches() {
    return waveform.shaped() && step() > 1;
  }

  /**
   * Whether the signal reaches the edge of its band, where a fractional delay is no short filter.
   */
  public boolean fillsBand() {
    return !matches() && occupiedShare(waveform) > 0.92;
  }

  /** The matched filter for shaped pulses, else a filter that only interpolates. */
  public Interpolator filter() {
    double step = step();
    if (matches()) {
      int halfSpan = (int) Math.min(32, Math.ceil(Math.max(6, 2 / waveform.rolloff())));
      return Interpolator.rootRaisedCosine(step, waveform.rolloff(), halfSpan);
    }
    if (step == 1 && waveform.scheme() == Waveform.Scheme.SINGLE_CARRIER) {
      return Interpolator.wholeBand(24);
    }
    double widening = Math.max(1, step);
    return Interpolator.lowPass(0.5 / widening, (int) Math.ceil((fillsBand() ? 24 : 16) * widening))
        .tunedFor(step);
  }

  /**
   * A filter that also shuts out all that lies beyond the waveform's carriers, at four times the
   * cost. A stream that is not resampled has no filter to do that with.
   */
  public Interpolator channelFilter() {
    double cutoff = occupiedShare(waveform) / 2 + CHANNEL_MARGIN;
    double step = step();
    return resamples() && cutoff < 0.5 * Math.min(1, step)
        ? Interpolator.lowPass(cutoff / step, (int) Math.ceil(64 * step)).tunedFor(step)
        : filter();
  }

  /** The share of the waveform's rate that the signal spans about its centre. */
  private static double occupiedShare(Waveform waveform) {
    double edge =
        waveform.carriers().stream()
            .mapToInt(range -> Math.max(Math.abs(range.first()), Math.abs(range.last())))
            .max()
            .orElse(waveform.blockSize());
    return Math.min(1, (2 * edge + 1) / waveform.blockSize());
  }
}
