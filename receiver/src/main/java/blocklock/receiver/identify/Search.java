package blocklock.receiver.identify;

import blocklock.config.WaveformFiles;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.scan.BlockScanner;
import blocklock.dsp.scan.Candidate;
import blocklock.dsp.waveform.BlockSchedule;
import blocklock.dsp.waveform.Waveform;
import blocklock.hw.SampleSource;
import blocklock.hw.StreamInfo;
import blocklock.receiver.diagnose.Mismatch;
import blocklock.receiver.diagnose.Trial;
import blocklock.receiver.pipeline.ReceiverBuilder;
import blocklock.receiver.pipeline.Status;
import blocklock.receiver.scan.Advice;
import blocklock.receiver.standard.Decoded;
import blocklock.receiver.standard.KnownStandard;
import blocklock.receiver.standard.Standards;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.Set;
import java.util.function.Predicate;

/**
 * Finds out what one stretch of a stream carries. The scan only says what to try first: a standard
 * is chosen when something in it passes its check, and a waveform when it locks.
 */
final class Search {
  /** Of a waveform: the longest search of sparse pilots, and as many blocks again to judge. */
  private static final int TRIAL_BLOCKS = 256;

  private static final int FEWEST_SAMPLES = 1 << 17;
  private static final int MOST_SAMPLES = 1 << 23;

  /** A burst standard's survey is short, but its packets may be rare. */
  private static final double LEAST_STANDARD_SECONDS = 0.4;

  /** Acquisition pulls in this share of a waveform's rate; further off, a trial is tuned. */
  private static final double CARRIER_RANGE = 0.02;

  private final Spool spool;
  private final long first;
  private final StreamInfo stream;
  private final Wishes wishes;
  private final List<Candidate> seen;
  private final List<Advice.Known> known;

  Search(Spool spool, long first, Wishes wishes, List<Advice.Known> known) throws IOException {
    this.spool = spool;
    this.first = first;
    this.wishes = wishes;
    this.known = known;
    stream = spool.info();
    double most =
        Math.min(BlockScanner.MAX_SAMPLES, stream.live() ? 2 * stream.rateHz().orElse(1e9) : 1e9);
    seen = BlockScanner.scan(read((int) most));
  }

  Choice choose() throws IOException {
    List<Target> resembled = resembled();
    List<KnownStandard> standards =
        wishes.standards().stream()
            .sorted(Comparator.comparingDouble(KnownStandard::trialSeconds))
            .toList();
    Predicate<KnownStandard> likely =
        standard -> resembled.stream().anyMatch(grid -> isGridOf(standard, grid));
    // A grid is only the outside of its standard, and with no rate any size may resemble another.
    Predicate<Target> ofItsOwn = waveform -> stream.rateHz().isPresent() && !isGrid(waveform);
    Optional<Choice> choice = firstOf(standards.stream().filter(likely).toList());
    if (choice.isEmpty()) {
      choice = bestOf(resembled.stream().filter(ofItsOwn).toList(), true);
    }
    if (choice.isEmpty()) {
      choice = firstOf(standards.stream().filter(likely.negate()).toList());
    }
    if (choice.isEmpty()) {
      choice = bestOf(resembled.stream().filter(ofItsOwn.negate()).toList(), true);
    }
    if (choice.isEmpty()) {
      // The scan misses a short guard and short bursts, which a receiver that knows them finds.
      choice =
          bestOf(
              known.stream()
                  .map(Search::target)
                  .filter(each -> !isGrid(each) && !resembled.contains(each))
                  .toList(),
              false);
    }
    return choice.orElseGet(() -> Choice.nothing(seen.isEmpty() ? "" : describe(seen.get(0))));
  }

  /** The built-in waveforms whose sizes the scan has seen, the nearest first. */
  private List<Target> resembled() {
    Set<Advice.BuiltIn> names = new LinkedHashSet<>();
    for (Candidate candidate : seen) {
      Advice.of(candidate, stream.rateHz(), known).builtIn().ifPresent(names::add);
      known.forEach(
          one ->
              Advice.of(candidate, stream.rateHz(), List.of(one)).builtIn().ifPresent(names::add));
    }
    return names.stream().map(Search::target).toList();
  }

  private Optional<Choice> firstOf(List<KnownStandard> standards) {
    for (KnownStandard standard : standards) {
      for (Target target : tunings(Target.of(standard))) {
        Trial trial = receives(target, spool, first);
        if (trial.received()) {
          Decoded decoded = trial.decoded().orElseThrow();
          return Optional.of(
              Choice.of(
                  target,
                  decoded.anything()
                      ? "what it decodes passes its checks (" + decoded.headline() + ")"
                      : "its signalling was read"));
        }
      }
    }
    return Optional.empty();
  }

  private record Tried(Target target, Trial trial) {
    /** The time that it held lock for, which blocks of different sizes can be compared by. */
    double seconds() {
      Waveform waveform = target.file().waveform();
      return trial.status().blocks() * new BlockSchedule(waveform).period() / waveform.rate();
    }
  }

  /** With {@code mend}, a waveform is also tried with another constellation, or mirrored. */
  private Optional<Choice> bestOf(List<Target> waveforms, boolean mend) throws IOException {
    List<Tried> locked = new ArrayList<>();
    for (Target waveform : waveforms) {
      for (Target target : tunings(waveform)) {
        Tried tried = attempt(target, mend && isGrid(target));
        // Without the scan's word, a lock alone is too little: the symbols must be clear too.
        if (tried.trial().received() && isClear(tried)) {
          locked.add(tried);
          break;
        } else if (mend && isPlausible(tried.trial())) {
          locked.add(tried);
        }
      }
    }
    return locked.stream()
        .max(Comparator.comparing(Search::isClear).thenComparingDouble(Tried::seconds))
        .map(best -> Choice.of(best.target(), reason(best.trial().status())));
  }

  private Tried attempt(Target target, boolean mend) throws IOException {
    Iq samples = read(length(target, stream));
    Trial trial = Trial.of(target.builder(), stream, samples);
    Optional<Mismatch> mismatch =
        mend || trial.shows().isPresent()
            ? Mismatch.find(target.builder(), stream, samples, trial)
            : Optional.empty();
    if (mismatch.isEmpty()) {
      return new Tried(target, trial);
    }
    Target mended =
        target.with(
            mismatch.get().constellation().map(shown -> "constellation=" + shown.key()).stream()
                .toList());
    if (mismatch.get().mirrored()) {
      ReceiverBuilder mirror = mended.builder().mirrored(stream);
      double offsetHz = mirror.tuning(stream).offsetHz();
      mended =
          mended.at(
              offsetHz == 0 ? OptionalDouble.empty() : OptionalDouble.of(offsetHz),
              mirror.swapsIq());
    }
    return new Tried(mended, Trial.of(mended.builder(), stream, samples));
  }

  /** Where it fits in the stream: as the flags say, and else also where the scan saw something. */
  private List<Target> tunings(Target target) {
    List<Target> tunings = new ArrayList<>(List.of(target.at(wishes.offsetHz(), wishes.swapIq())));
    if (wishes.offsetHz().isEmpty() && !seen.isEmpty()) {
      double rateHz = stream.rateHz().orElse(target.file().waveform().rate());
      double offsetHz =
          Math.rint(seen.get(0).carrierOffset().orElse(0) * rateHz * (wishes.swapIq() ? -1 : 1));
      if (Math.abs(offsetHz) > CARRIER_RANGE * target.file().waveform().rate()) {
        tunings.add(target.at(OptionalDouble.of(offsetHz), wishes.swapIq()));
      }
    }
    return tunings.stream().filter(this::fits).toList();
  }

  private boolean fits(Target target) {
    try {
      target.builder().tuning(stream);
      return true;
    } catch (IllegalArgumentException tooWideOrTooNarrow) {
      return false;
    }
  }

  /** Tries a target on the samples from {@code first} on. */
  static Trial receives(Target target, Spool spool, long first) {
    return Trial.of(target.builder(), spool.look(first, length(target, spool.info())));
  }

  private static int length(Target target, StreamInfo stream) {
    Waveform waveform = target.file().waveform();
    KnownStandard standard = target.standard();
    double seconds =
        standard == null
            ? TRIAL_BLOCKS * new BlockSchedule(waveform).period() / waveform.rate()
            : Math.max(LEAST_STANDARD_SECONDS, standard.trialSeconds());
    double rateHz = stream.rateHz().orElse(waveform.rate());
    return (int)
        Math.min(MOST_SAMPLES, Math.max(seconds * rateHz, Math.min(FEWEST_SAMPLES, rateHz)));
  }

  private Iq read(int most) throws IOException {
    SampleSource look = spool.look(first, most);
    Iq all = new Iq(most);
    Iq piece = new Iq(1 << 14);
    int filled = 0;
    for (int count; (count = look.read(piece.re, piece.im, piece.length())) > 0; filled += count) {
      piece.copyTo(0, all, filled, count);
    }
    if (filled == most) {
      return all;
    }
    Iq part = new Iq(filled);
    all.copyTo(0, part, 0, filled);
    return part;
  }

  /** Symbols that lie further from the nearest point than from 0 are no sign of this waveform. */
  private static boolean isPlausible(Trial trial) {
    return trial.received() && trial.shows().isEmpty() && !(trial.status().merDb() < 0);
  }

  private static boolean isClear(Tried tried) {
    return tried
        .trial()
        .shows()
        .equals(Optional.of(tried.target().file().waveform().constellation()));
  }

  private String reason(Status trial) {
    String quality =
        Double.isNaN(trial.merDb())
            ? ", which are not equalized"
            : String.format(Locale.ROOT, " at a MER of %.1f dB", trial.merDb());
    return (seen.isEmpty() ? "" : "the scan shows " + describe(seen.get(0)) + ", and ")
        + "a trial gave "
        + trial.blocks()
        + " blocks"
        + quality;
  }

  private static String describe(Candidate candidate) {
    return "blocks of %d samples with %s of %d"
        .formatted(
            candidate.wholeBlockSize(),
            candidate.guard() == Waveform.Guard.CP ? "a prefix" : "zero padding",
            candidate.wholeGuardLength());
  }

  private static boolean isGrid(Target waveform) {
    return Standards.all().stream().anyMatch(standard -> isGridOf(standard, waveform));
  }

  private static boolean isGridOf(KnownStandard standard, Target waveform) {
    return waveform.name().startsWith(standard.name() + "-");
  }

  private static Target target(Advice.Known one) {
    return target(one.builtIn());
  }

  private static Target target(Advice.BuiltIn builtIn) {
    return Target.of(
        builtIn.name(), WaveformFiles.builtInText(builtIn.name()), builtIn.overrides());
  }
}
