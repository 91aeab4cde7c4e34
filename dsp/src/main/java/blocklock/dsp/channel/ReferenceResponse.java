package blocklock.dsp.channel;

import static blocklock.dsp.kernel.Kernels.SPECTRA;

import blocklock.dsp.kernel.Fft;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.KnownCells;

/**
 * The channel as the latest known block showed it, and what its paths say of the timing. Delays
 * count from the start of a block's body as it is cut, in block samples.
 */
public final class ReferenceResponse {
  /** Noise alone gives a tap this many times its mean power once in a million. */
  private static final double LEAST_CONTRAST = 14;

  private final int size;
  private final int guard;
  private final int carriers;
  private final Band band;
  private final Iq known;
  private final Iq response;
  private final Iq taps;
  private final float[] powers;
  private final Fft fft;
  private final ReferenceMatcher matcher;
  private final DelayProfile profile;
  private boolean measured;
  private boolean misplaced;
  private double firstPath;
  private int windowStart;
  private double delaySpread;
  private double snr;

  public ReferenceResponse(BlockLayout layout, KnownCells cells) {
    size = layout.waveform().blockSize();
    guard = layout.plan().schedule().shortestGuard();
    carriers = cells.count();
    band = new Band(layout, 1, false);
    known = cells.spectrum(size);
    response = new Iq(size);
    taps = new Iq(size);
    powers = new float[size];
    fft = Fft.of(size);
    matcher = new ReferenceMatcher(cells, size);
    profile = new DelayProfile(band, guard);
  }

  public void reset() {
    measured = false;
    misplaced = false;
    firstPath = 0;
  }

  /**
   * Takes the spectrum of a frame's first block. One that is not the known block changes nothing.
   */
  public void measure(Iq spectrum) {
    int shift = matcher.shiftOf(spectrum);
    misplaced = shift != 0 && shift != ReferenceMatcher.ABSENT;
    if (shift != 0) {
      return;
    }
    SPECTRA.multiplyConjugate(spectrum, known, response, 0, size);
    SPECTRA.scale(response, band.taper(), taps, 0, size);
    fft.inverse(taps, taps);
    if (findPaths()) {
      profile.measure(powers);
      firstPath = profile.firstPath();
      windowStart = profile.bestShift();
      measured = true;
    }
  }

  /** Allows for blocks being cut this many samples later from now on. */
  public void shift(int samples) {
    firstPath -= measured ? samples : 0;
    windowStart -= samples;
  }

  /** Whether the known block has been seen since the last reset. */
  public boolean measured() {
    return measured;
  }

  /** Whether it was last seen on other carriers than its own. */
  public boolean misplaced() {
    return misplaced;
  }

  /** 0 until it is measured. */
  public double firstPath() {
    return firstPath;
  }

  /** Where a window starts that lets in the least of other blocks. */
  public int windowStart() {
    return windowStart;
  }

  public Band band() {
    return band;
  }

  public Iq response() {
    return response;
  }

  public ChannelStatistics statistics() {
    return measured
        ? new ChannelStatistics(delaySpread, Double.NaN, snr)
        : ChannelStatistics.UNKNOWN;
  }

  /** Keeps the taps that stand out of the noise, and tells whether there are any. */
  private boolean findPaths() {
    double all = taps.meanPower(0, size);
    double noise = all;
    // Each pass leaves out more of the paths' skirts.
    for (int pass = 0; pass < 4; pass++) {
      noise = meanBelow(LEAST_CONTRAST * noise);
    }
    double total = 0;
    double moment = 0;
    double secondMoment = 0;
    for (int i = 0; i < size; i++) {
      powers[i] = taps.power(i) > LEAST_CONTRAST * noise ? (float) taps.power(i) : 0;
      double delay = BlockLayout.carrier(Math.floorMod(i - guard / 2, size), size);
      total += powers[i];
      moment += powers[i] * delay;
      secondMoment += powers[i] * delay * delay;
    }
    // The taper spreads even a single path, by this many samples.
    double ownSpread = size / (2.0 * carriers);
    double variance = secondMoment / total - Math.pow(moment / total, 2) - ownSpread * ownSpread;
    delaySpread = Math.sqrt(Math.max(0, variance));
    snr = all / noise - 1;
    return total > 0;
  }

  private double meanBelow(double limit) {
    double sum = Double.MIN_NORMAL;
    int count = 0;
    for (int i = 0; i < size; i++) {
      if (taps.power(i) <= limit) {
        sum += taps.power(i);
        count++;
      }
    }
    return sum / count;
  }
}
