package blocklock.dsp.acquire;

import blocklock.dsp.kernel.Fft;
import blocklock.dsp.kernel.Iq;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/**
 * Finds where in a band a pattern of steady tones lies, such as the continual pilots of an OFDM
 * signal. It needs no timing, and a lone carrier does not mislead it. It allocates.
 */
public final class ToneDetector {
  /** The width of a line. Pilots that fade faster than this are spread over several. */
  private static final double RESOLUTION_HZ = 4;

  /** The floor is the median over this width: many lines, yet narrow beside a fade. */
  private static final double FLOOR_WIDTH_HZ = 400;

  /** Spurs this far under the mean density are no tones, however clean the band around them. */
  private static final double LOWEST_FLOOR = 1e-4;

  /**
   * The mean logarithm of the tones' heights over the floor. Two seconds hold eight independent
   * spectra, in which noise passes it at about one frequency in a million.
   */
  private static final double THRESHOLD = 0.8;

  /**
   * One place of a pattern.
   *
   * @param offsetHz where the pattern's zero lies, above the centre of the samples
   * @param strength the mean logarithm of the tones' heights over the floor
   */
  public record Match(double offsetHz, double strength) {}

  private final double binHz;

  /** For each bin, from the lowest frequency up, the logarithm of its power over the floor. */
  private final float[] heights;

  public ToneDetector(Iq samples, double rateHz) {
    int segment = (int) (rateHz / RESOLUTION_HZ);
    int size = Math.min(Fft.MAX_SIZE, 4 * Integer.highestOneBit(segment));
    binHz = rateHz / size;
    heights = overFloor(meanSpectrum(samples, Math.min(segment, size), size));
  }

  /** The places of two or more tones at these distances from a zero, strongest first. */
  public List<Match> search(double... tonesHz) {
    int[] shifts = Arrays.stream(tonesHz).mapToInt(hz -> (int) Math.round(hz / binHz)).toArray();
    int lowest = Arrays.stream(shifts).min().orElseThrow();
    int span = Arrays.stream(shifts).max().orElseThrow() - lowest;
    double[] strengths = new double[Math.max(0, heights.length - span)];
    Arrays.setAll(strengths, bin -> strength(bin - lowest, shifts));
    int reach = (int) Math.ceil(4 * RESOLUTION_HZ / binHz);
    List<Match> matches = new ArrayList<>();
    for (int bin = 0; bin < strengths.length; bin++) {
      if (strengths[bin] > THRESHOLD && isPeak(strengths, bin, reach)) {
        matches.add(new Match((bin - lowest - (heights.length >> 1)) * binHz, strengths[bin]));
      }
    }
    matches.sort(Comparator.comparingDouble(Match::strength).reversed());
    return matches;
  }

  /** The highest tone counts as the second highest, so that one alone is worth nothing. */
  private double strength(int zero, int[] shifts) {
    double sum = 0;
    double highest = 0;
    double second = 0;
    for (int shift : shifts) {
      double height = Math.max(0, heights[zero + shift]);
      sum += height;
      second = Math.max(second, Math.min(highest, height));
      highest = Math.max(highest, height);
    }
    return (sum - highest + second) / shifts.length;
  }

  private static boolean isPeak(double[] values, int at, int reach) {
    for (int i = Math.max(0, at - reach); i <= Math.min(values.length - 1, at + reach); i++) {
      if (values[i] > values[at]) {
        return false;
      }
    }
    return true;
  }

  /** Welch's method, with Hann windows that overlap by half. */
  private static float[] meanSpectrum(Iq samples, int segment, int size) {
    double[] window = new double[segment];
    Arrays.setAll(window, n -> 1 - Math.cos(2 * Math.PI * (n + 0.5) / segment));
    Fft fft = Fft.of(size);
    Iq bins = new Iq(size);
    float[] power = new float[size];
    for (int from = 0; from + segment <= samples.length(); from += (segment + 1) / 2) {
      bins.clear();
      for (int n = 0; n < segment; n++) {
        bins.set(n, window[n] * samples.re[from + n], window[n] * samples.im[from + n]);
      }
      fft.forward(bins, bins);
      for (int bin = 0; bin < size; bin++) {
        power[(bin + size / 2) % size] += (float) bins.power(bin);
      }
    }
    return power;
  }

  private float[] overFloor(float[] power) {
    double total = 0;
    for (float value : power) {
      total += value;
    }
    double lowestFloor = LOWEST_FLOOR * total / power.length;
    int reach = (int) (FLOOR_WIDTH_HZ / binHz / 2);
    int stride = Math.max(1, reach / 8);
    float[] logs = new float[power.length];
    for (int from = 0; from < power.length && total > 0; from += stride) {
      float[] around =
          Arrays.copyOfRange(
              power, Math.max(0, from - reach), Math.min(power.length, from + stride + reach));
      Arrays.sort(around);
      double floor = Math.max(lowestFloor, around[around.length / 2]);
      for (int bin = from; bin < Math.min(power.length, from + stride); bin++) {
        logs[bin] = (float) Math.log(power[bin] / floor);
      }
    }
    return logs;
  }
}
