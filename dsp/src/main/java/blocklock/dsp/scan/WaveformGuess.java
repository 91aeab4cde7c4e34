package blocklock.dsp.scan;

import blocklock.dsp.waveform.Waveform;
import blocklock.dsp.waveform.Waveform.CarrierRange;
import blocklock.dsp.waveform.Waveform.Guard;
import blocklock.dsp.waveform.Waveform.Scheme;
import blocklock.dsp.waveform.WaveformBuilder;
import blocklock.dsp.waveform.WaveformRules;
import java.util.List;

/**
 * Relates a candidate, which is in the source's samples, to waveforms, which have their own rate.
 */
public final class WaveformGuess {
  /** Covers a sampling clock's error, and sound moving through water. */
  private static final double CLOCK_TOLERANCE = 2e-3;

  private WaveformGuess() {}

  /**
   * How badly a waveform fits: 0 for perfectly, infinite if its guard, timing or band rule it out.
   */
  public static double misfit(Candidate found, Waveform waveform, double sampleRate) {
    double scale = sampleRate / waveform.rate();
    double block = waveform.blockSize() * scale;
    double guard =
        waveform.guardLengths().stream().mapToInt(length -> length).average().orElseThrow() * scale;
    double slack = 0.3 + CLOCK_TOLERANCE * block;
    // Echoes blur where padding begins.
    double blockSlack = waveform.cyclicPrefix() ? slack + 0.05 * scale : Math.max(1.5, 0.4 * guard);
    double width = scale < 1 && waveform.carriers().isEmpty() ? 1 : bandwidth(waveform) / scale;
    double widthError = Math.abs(Math.log(found.bandwidth() / Math.min(1, width)));
    boolean fits =
        found.guard() == waveform.guard()
            && Math.abs(found.period() - block - guard) < slack
            && Math.abs(found.blockSize() - block) < blockSlack
            && (widthError < Math.log(2) || found.bandwidth() == 1)
            // Small sizes coincide often; for large ones the timing says more than the guessed
            // scheme.
            && (waveform.blockSize() > 100 || found.scheme() == waveform.scheme());
    // Of a family with one timing, the best is the widest that the samples can hold.
    return fits ? widthError + (width > 1 ? width : 0) : Double.POSITIVE_INFINITY;
  }

  private static double bandwidth(Waveform waveform) {
    int carriers =
        waveform.carriers().stream().mapToInt(range -> range.last() - range.first() + 1).sum();
    return carriers == 0 ? 1 : (double) carriers / waveform.blockSize();
  }

  /** A waveform with the candidate's timing and band, and no pilots. */
  public static Waveform of(Candidate found, double sampleRate) {
    boolean ofdm = found.scheme() == Scheme.OFDM;
    double blockSize =
        ofdm && found.guard() == Guard.ZP ? likelyPaddedSize(found) : found.blockSize();
    double scale =
        ofdm ? transformSize(found, blockSize) / blockSize : found.symbolRate().orElse(1);
    scale = Math.min(scale, WaveformRules.MAX_BLOCK_SIZE / blockSize);
    int size = (int) Math.max(WaveformRules.MIN_BLOCK_SIZE, Math.round(blockSize * scale));
    int guard = (int) Math.max(1, Math.min(size, Math.round(found.period() * scale) - size));
    double ratio = (size + guard) / found.period();
    // What is left of a difference this small is the clock's error, which the receiver tracks.
    double rate =
        Math.abs(ratio - 1) * found.period() < 0.1 + 1e-4 * size ? sampleRate : sampleRate * ratio;
    WaveformBuilder builder =
        Waveform.builder(size, guard)
            .guard(found.guard())
            .scheme(found.scheme())
            .rate(Math.max(1, Math.min(1e10, rate)));
    int edge = (int) (found.bandwidth() * blockSize / 2);
    if (ofdm && edge >= 1 && 2 * edge + 1 < size) {
      builder.carriers(List.of(new CarrierRange(-edge, edge)));
    } else if (found.symbolRate().isPresent()) {
      // A raised cosine is 14 dB down at three quarters of its roll-off.
      double rolloff = (found.bandwidth() / scale - 1) / 0.75;
      builder.rolloff(Math.max(2, Math.min(20, Math.rint(20 * rolloff))) / 20);
    }
    return builder.build();
  }

  /**
   * The measured size is only as sharp as the padding's edge, so a power of two near it is
   * likelier.
   */
  private static double likelyPaddedSize(Candidate found) {
    double power = Math.pow(2, Math.rint(Math.log(found.blockSize()) / Math.log(2)));
    boolean near = Math.abs(power - found.blockSize()) < Math.max(1.5, 0.25 * found.guardLength());
    return near && power < found.period() - 0.5 ? power : found.blockSize();
  }

  /**
   * Any transform that spans the band receives OFDM, so long as the guard is whole samples of it.
   */
  private static int transformSize(Candidate found, double blockSize) {
    double guardShare = found.period() / blockSize - 1;
    int least =
        (int)
            Math.max(
                WaveformRules.MIN_BLOCK_SIZE,
                Math.min(blockSize, found.bandwidth() * blockSize + 2));
    int own = (int) Math.round(blockSize);
    int power = Spectrum.powerOfTwoFrom(least);
    boolean ownIsWhole =
        Math.abs(blockSize - own) < 0.15 + 1e-4 * own
            && offWhole(own * guardShare) < 0.12 + 1e-4 * own;
    // A narrow band gives the block's size less sharply than the period.
    ownIsWhole |=
        offWhole(found.period()) < 0.05
            && Math.abs(blockSize - own) < Math.min(0.3, 0.1 / found.bandwidth());
    if (power <= own && offWhole(power * guardShare) < 0.06) {
      return power;
    }
    if (ownIsWhole) {
      return own;
    }
    int best = own;
    for (int size = least; size <= 2 * least; size++) {
      best = offWhole(size * guardShare) < offWhole(best * guardShare) - 0.02 ? size : best;
    }
    return offWhole(power * guardShare) < 0.1 ? power : best;
  }

  private static double offWhole(double value) {
    return Math.abs(value - Math.max(1, Math.rint(value)));
  }
}
