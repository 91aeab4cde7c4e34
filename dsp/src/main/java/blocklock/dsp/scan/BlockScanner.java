package blocklock.dsp.scan;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.Waveform.Guard;
import blocklock.dsp.waveform.Waveform.Scheme;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;

/** Finds cyclic prefixes and zero padding of any size, knowing nothing of the signal. */
public final class BlockScanner {
  public static final int MAX_SAMPLES = 1 << 20;

  /** Fewer samples than this give no candidates. */
  public static final int MIN_SAMPLES = 512;

  /** The largest block that a waveform may have, four times oversampled. */
  static final int LONGEST_BLOCK = 4 * 32_768 + 1024;

  /** How alike consecutive blocks may be, as a share of the guard's squared contrast. */
  static final double MOST_REPETITION = 0.2;

  /** A second signal weaker than this share of the first is more likely its shadow. */
  private static final double WEAKEST_RIVAL = 0.1;

  /** Pilots cannot fake this contrast. */
  private static final double CLEAR_PREFIX = 0.5;

  /** An amplifier can steady Gaussian signals this much, and a converter that clips this much. */
  private static final double COMPRESSED_STEADINESS = 0.3;

  private static final double CLIPPED_STEADINESS = 0.85;

  private BlockScanner() {}

  /**
   * Candidates, best first; none if the samples show no guard. The samples are left as they are.
   */
  public static List<Candidate> scan(Iq samples) {
    if (samples.length() > MAX_SAMPLES) {
      throw new IllegalArgumentException("a scan takes at most " + MAX_SAMPLES + " samples");
    }
    if (samples.length() < MIN_SAMPLES) {
      return List.of();
    }
    Capture capture = new Capture(samples);
    List<Candidate> found = search(capture, capture.strongest());
    for (Iq part : found.isEmpty() ? Envelope.parts(samples) : List.<Iq>of()) {
      Capture alone = new Capture(part);
      found = search(alone, alone.strongest());
      if (!found.isEmpty()) {
        break;
      }
    }
    return found.isEmpty() ? search(capture, capture.levelled()) : found;
  }

  /** A block holds several independent samples; fewer are one symbol or a tone. */
  static int shortestBlock(double coherence) {
    return (int) Math.max(12, 6 * coherence);
  }

  private static List<Candidate> search(Capture capture, Capture.View view) {
    List<Finding> prefixes =
        new PrefixSearch(view)
            .find().stream().filter(found -> isAsClearAsTheSignal(found, capture, view)).toList();
    Optional<Finding> padding =
        !prefixes.isEmpty() && prefixes.get(0).contrast() > CLEAR_PREFIX
            ? Optional.empty()
            : new PaddingSearch(view, capture.plain())
                .find()
                .filter(dip -> isAsClearAsTheSignal(dip, capture, view))
                .filter(dip -> prefixes.isEmpty() || beats(dip, prefixes.get(0)));
    List<Finding> findings = padding.map(List::of).orElse(prefixes);
    List<Candidate> candidates = new ArrayList<>();
    for (Finding finding : findings) {
      double standing = finding.weight() / findings.get(0).weight();
      if (standing > WEAKEST_RIVAL && finding.contrast() > findings.get(0).contrast() / 2) {
        candidates.add(describe(finding, capture, view, standing));
      }
    }
    candidates.sort(Comparator.comparingDouble(candidate -> -candidate.confidence()));
    return List.copyOf(candidates);
  }

  /**
   * A steady envelope shows how little noise there is, and a true guard is then as clear as that
   * allows. The frames of FSK repeat themselves in part, and so show a faint one. The steady signal
   * may also be another, in a band of its own.
   */
  private static boolean isAsClearAsTheSignal(Finding found, Capture capture, Capture.View view) {
    double steadiness = Modulation.steadiness(view.samples(), found, view.spectrum().coherence());
    double telling = capture.clipped() ? CLIPPED_STEADINESS : COMPRESSED_STEADINESS;
    return !(steadiness > Math.max(telling, 4 * found.contrast() * found.contrast()))
        || (found.guard() == Guard.CP && SharedBand.of(view.samples(), found).isPresent());
  }

  /**
   * A prefix outranks a dip, which may be a pause between bursts or a lull in the load. But pilots
   * can give a padded signal a faint likeness of a prefix, at its own period or a small part of it.
   */
  private static boolean beats(Finding padding, Finding prefix) {
    double ratio = padding.period() / prefix.period();
    return ratio < 4.1 && padding.contrast() > (ratio > 1.02 ? 3 : 1) * prefix.contrast();
  }

  private static Candidate describe(
      Finding first, Capture capture, Capture.View view, double standing) {
    Optional<SharedBand> shared =
        first.guard() == Guard.CP && !capture.real()
            ? SharedBand.of(view.samples(), first)
            : Optional.empty();
    Finding found = shared.map(SharedBand::found).orElse(first);
    Band band =
        shared
            .map(SharedBand::band)
            .orElseGet(() -> Band.of(view.samples(), found.blockSize(), capture.real()));
    // Clipping steadies OFDM as well, so it leaves only the likelier guess.
    boolean single =
        !capture.clipped()
            && Modulation.isSingleCarrier(view.samples(), found, view.spectrum().coherence(), band);
    OptionalDouble symbolRate =
        single && band.width() < 1
            ? Modulation.symbolRate(view.samples(), found.period(), band)
            : OptionalDouble.empty();
    if (single && symbolRate.isEmpty() && band.width() > 0.5) {
      band = Band.WHOLE; // at one sample a symbol, what looks like an edge is a fade
    }
    OptionalDouble offset =
        band.equals(Band.WHOLE) ? OptionalDouble.empty() : OptionalDouble.of(band.centre());
    if (found.guard() == Guard.CP) {
      // The prefix gives the part of a carrier spacing exactly, and the band the whole ones.
      double spacings =
          Math.rint(band.centre() * found.blockSize() - found.turns()) + found.turns();
      offset = OptionalDouble.of(spacings / found.blockSize());
    }
    double margin = found.comb().evidence() - Comb.TRIALS;
    double confidence = standing * Math.min(0.99, margin / (margin + 10));
    return new Candidate(
        found.guard(),
        found.period(),
        found.blockSize(),
        confidence,
        found.contrast(),
        band.width(),
        offset,
        single ? Scheme.SINGLE_CARRIER : Scheme.OFDM,
        symbolRate);
  }
}
