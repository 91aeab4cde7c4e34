package blocklock.receiver.page;

import blocklock.dsp.frontend.Tuning;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.scan.BlockScanner;
import blocklock.dsp.scan.Candidate;
import blocklock.dsp.waveform.BlockSchedule;
import blocklock.dsp.waveform.Waveform;
import blocklock.dsp.waveform.Waveform.Guard;
import blocklock.hw.Quantities;
import blocklock.hw.StreamInfo;
import blocklock.receiver.diagnose.Trial;
import blocklock.receiver.pipeline.ReceiverBuilder;
import java.util.List;
import java.util.Locale;

/** Why a run of samples gives no lock, as far as a blind scan of it can tell. */
final class Diagnosis {
  private static final String UNREADABLE =
      "The guard interval is there, but the symbols cannot be read. The signal may be too weak or"
          + " its echoes too long; else check the constellation and pilots, or try --swap-iq.";

  /** About what acquisition pulls in, as a share of the waveform's rate. */
  private static final double CARRIER_RANGE = 0.03;

  /** Under this, a scan's sizes may be those of a chance pattern or of a harmonic. */
  private static final double SURE = 0.9;

  private final ReceiverBuilder settings;
  private final StreamInfo stream;
  private final Tuning tuning;

  Diagnosis(ReceiverBuilder settings, StreamInfo stream) {
    this.settings = settings;
    this.stream = stream;
    tuning = settings.tuning(stream);
  }

  /** Takes up to a few seconds. Failed acquisitions would tell less: noise causes them too. */
  String of(Iq samples) {
    if (samples.meanPower(0, samples.length()) == 0) {
      return "No signal: every sample is zero. Check the source.";
    }
    if (tuning.waveform().multitone() != null) {
      // The scan looks for guards, so it can say nothing of this signal.
      return "No lock on filtered multitone. Check the frequency, the antenna and the gain; else"
          + " check --rate, the filter bank, the constellation and pilots, or try --swap-iq.";
    }
    List<Candidate> found = BlockScanner.scan(samples);
    if (found.isEmpty()) {
      return "No signal: nothing with a guard interval stands out of the noise."
          + " Check the frequency, the antenna and the gain.";
    }
    if (settings.standard().isPresent()) {
      return "Something with a guard interval is there, but it has not been recognized as "
          + settings.standard().get().name()
          + ". It may be too weak; else run rx with no --waveform to find out what it is.";
    }
    Candidate best =
        found.stream().filter(each -> fits(each, tuning)).findFirst().orElse(found.get(0));
    Waveform waveform = tuning.waveform();
    if (!fits(best, tuning) && best.confidence() < SURE) {
      return "No lock: something is there, but it is too weak to tell what. Check the antenna and the gain.";
    } else if (!fits(best, tuning)) {
      double scale = waveform.rate() / tuning.sourceRateHz();
      return String.format(
          Locale.ROOT,
          "Another block size: at the waveform's rate this signal has blocks of %.0f samples with"
              + " %s of %.0f, and the waveform has %d with %s of %d. Check --waveform and --rate.",
          best.blockSize() * scale,
          describe(best.guard()),
          best.guardLength() * scale,
          waveform.blockSize(),
          describe(waveform.guard()),
          new BlockSchedule(waveform).shortestGuard());
    }
    double offsetHz = best.carrierOffset().orElse(Double.NaN) * tuning.sourceRateHz();
    offsetHz *= settings.swapsIq() ? -1 : 1;
    return Math.abs(offsetHz - tuning.offsetHz()) > CARRIER_RANGE * waveform.rate()
            && locksAt(offsetHz, samples)
        ? "The guard interval is there, but the signal lies about %s from the centre. Retune, or give --offset."
            .formatted(Quantities.formatHertz(Math.rint(offsetHz / 100) * 100))
        : UNREADABLE;
  }

  /** In noise the band's edges, which the scan's offset comes from, may be far out. */
  private boolean locksAt(double offsetHz, Iq samples) {
    try {
      return Trial.of(settings.copy().offsetHz(offsetHz), stream, samples).received();
    } catch (IllegalArgumentException outsideTheStream) {
      return false;
    }
  }

  private static boolean fits(Candidate found, Tuning tuning) {
    Waveform waveform = tuning.waveform();
    double scale = waveform.rate() / tuning.sourceRateHz();
    double guard = waveform.guardLengths().stream().mapToInt(g -> g).average().orElseThrow();
    double period = waveform.blockSize() + guard;
    // Echoes fill the start of a padding, so only a prefix shows the block's own size.
    return found.guard() == waveform.guard()
        && Math.abs(found.period() * scale / period - 1) < 0.005
        && (found.guard() != Guard.CP
            || Math.abs(found.blockSize() * scale - waveform.blockSize()) < 0.5 + 0.005 * period);
  }

  private static String describe(Guard guard) {
    return guard == Guard.CP ? "a prefix" : "zero padding";
  }
}
