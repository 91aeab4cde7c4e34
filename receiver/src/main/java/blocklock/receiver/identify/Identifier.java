package blocklock.receiver.identify;

import blocklock.dsp.kernel.Iq;
import blocklock.hw.SampleSource;
import blocklock.hw.SkippableSource;
import blocklock.hw.StreamInfo;
import blocklock.receiver.scan.Advice;
import blocklock.receiver.scan.Excerpt;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.stream.IntStream;

/** Finds out what a stream carries: at its start, and failing that where it is loudest. */
public final class Identifier {
  /** How long a radio is listened to for a signal that is not there from the start. */
  private static final double LISTENING_SECONDS = 5;

  /** Opens a file a second time, to look further into it than a spool reaches. */
  public interface Reopener {
    SampleSource open() throws IOException;
  }

  private Identifier() {}

  /** The spool keeps the stream's start for the reception. */
  public static Choice identify(Spool spool, Wishes wishes, Reopener file) throws IOException {
    Optional<Choice> likely = wishes.likely().map(target -> Choice.of(target, Stored.REASON));
    if (likely.isPresent() && Search.receives(wishes.likely().orElseThrow(), spool, 0).received()) {
      return likely.get();
    }
    Choice found = search(spool, wishes, file);
    return found.target().isPresent() ? found : likely.orElse(found);
  }

  private static Choice search(Spool spool, Wishes wishes, Reopener file) throws IOException {
    List<Advice.Known> known = Advice.known();
    Choice atStart = new Search(spool, 0, wishes, known).choose();
    if (atStart.target().isPresent()) {
      return atStart;
    }
    spool.requireSound();
    boolean beyondSpool = spool.info().sampleCount().orElse(0) > Spool.MOST_SAMPLES / 4;
    Optional<Choice> later =
        beyondSpool ? laterInFile(file, wishes, known) : later(spool, wishes, known);
    return later
        .filter(choice -> choice.target().isPresent() || atStart.reason().isEmpty())
        .orElse(atStart);
  }

  private static Optional<Choice> later(Spool spool, Wishes wishes, List<Advice.Known> known)
      throws IOException {
    StreamInfo stream = spool.info();
    double seconds = stream.live() ? LISTENING_SECONDS : Double.POSITIVE_INFINITY;
    long count = (long) Math.min(0.75 * Spool.MOST_SAMPLES, seconds * stream.rateHz().orElse(1e9));
    long loudest = loudest(spool.look(0, count), OptionalLong.of(count));
    return loudest == 0
        ? Optional.empty()
        : Optional.of(new Search(spool, loudest, wishes, known).choose());
  }

  private static Optional<Choice> laterInFile(
      Reopener file, Wishes wishes, List<Advice.Known> known) throws IOException {
    long loudest;
    try (SampleSource whole = file.open()) {
      loudest = loudest(whole, OptionalLong.empty());
    }
    try (SampleSource again = file.open()) {
      if (loudest == 0 || !(again instanceof SkippableSource skippable)) {
        return Optional.empty();
      }
      skippable.skip(loudest);
      try (Spool rest = new Spool(again)) {
        return Optional.of(new Search(rest, 0, wishes, known).choose());
      }
    }
  }

  /** Where the signal of the loudest excerpt begins, from the source's start; 0 if at once. */
  private static long loudest(SampleSource source, OptionalLong limit) throws IOException {
    Excerpt excerpt = Excerpt.choose(source, limit).get(0);
    return excerpt.firstSample() - source.info().firstSample() + onset(excerpt.samples());
  }

  /** The start of the stretch before the first that rises halfway to the loudest. */
  private static int onset(Iq samples) {
    int stretch = 4096;
    double[] powers =
        IntStream.range(0, samples.length() / stretch)
            .mapToDouble(i -> samples.meanPower(i * stretch, stretch))
            .toArray();
    var range = Arrays.stream(powers).filter(Double::isFinite).summaryStatistics();
    int rise =
        IntStream.range(0, powers.length)
            .filter(i -> powers[i] >= (range.getMin() + range.getMax()) / 2)
            .findFirst()
            .orElse(0);
    return range.getMax() > 1.3 * range.getMin() ? Math.max(0, rise - 1) * stretch : 0;
  }
}
