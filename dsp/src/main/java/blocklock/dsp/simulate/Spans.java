package blocklock.dsp.simulate;

/**
 * Stretches of a stream in which something happens: {@code length} samples from sample {@code
 * first}, and again every {@code period} samples, or only once if that is 0.
 */
public record Spans(long first, long length, long period) {
  public static final Spans NONE = new Spans(0, 0, 0);

  public Spans {
    if (first < 0 || length < 0 || period < 0 || (period > 0 && period <= length)) {
      throw new IllegalArgumentException(
          "a span's start and length cannot be negative, and its period must exceed its length");
    }
  }

  public static Spans once(long first, long length) {
    return new Spans(first, length, 0);
  }

  boolean covers(long sample) {
    return sample >= first && sinceStart(sample) < length;
  }

  /** For how many samples from this one {@link #covers} stays the same, up to {@code most}. */
  int run(long sample, int most) {
    if (sample < first) {
      return (int) Math.min(most, first - sample);
    }
    long since = sinceStart(sample);
    long left = since < length ? length - since : period > 0 ? period - since : most;
    return (int) Math.min(most, left);
  }

  /** The index that a sample has once the spans are cut out. */
  double afterCutting(double sample) {
    if (sample < first) {
      return sample;
    }
    double whole = period == 0 ? 0 : Math.floor((sample - first) / period);
    return sample - whole * length - Math.min((double) length, sample - first - whole * period);
  }

  /** The inverse of {@link #afterCutting}. */
  double beforeCutting(double sample) {
    if (sample < first) {
      return sample;
    }
    double whole = period == 0 ? 0 : Math.floor((sample - first) / (period - length));
    return sample + (whole + 1) * length;
  }

  private long sinceStart(long sample) {
    return period == 0 ? sample - first : (sample - first) % period;
  }
}
