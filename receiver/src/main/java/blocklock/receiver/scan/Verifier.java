package blocklock.receiver.scan;

import blocklock.config.WaveformFile;
import blocklock.config.WaveformFiles;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.scan.Candidate;
import blocklock.dsp.scan.WaveformGuess;
import blocklock.dsp.waveform.Waveform;
import blocklock.dsp.waveform.Waveform.Guard;
import blocklock.hw.StreamInfo;
import blocklock.receiver.diagnose.Trial;
import blocklock.receiver.pipeline.Receiver;
import blocklock.receiver.pipeline.ReceiverBuilder;
import blocklock.receiver.scan.Advice.Known;
import blocklock.receiver.scan.Proposal.Kind;
import blocklock.receiver.standard.Decoded;
import blocklock.receiver.standard.Standards;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;

/**
 * Receives the scanned samples as each candidate suggests: as a standard, as a built-in waveform,
 * and with the measured structure. What is proposed is what has worked, with the same settings.
 */
public final class Verifier {
  /** An offset below this share of the bandwidth is left to the receiver. */
  private static final double SMALL_OFFSET = 0.015;

  /** A standard may well find one below this by itself, and more exactly than the scan. */
  private static final double SEARCHED_OFFSET = 0.15;

  private static final int MOST_BUILT_INS = 3;

  /** A trial of a waveform begins with this much, and takes all samples only if that fails. */
  private static final int FIRST_BLOCKS = 128;

  private static final int FIRST_SAMPLES = 1 << 15;

  /** A prefix that matches this well is there, though its packets be too short for a lock. */
  private static final double PLAIN_PREFIX = 0.6;

  private final StreamInfo stream;
  private final Iq samples;
  private final List<Known> known;

  public Verifier(StreamInfo stream, Iq samples, List<Known> known) {
    this.stream = stream;
    this.samples = samples;
    this.known = known;
  }

  /** Empty if the candidate does not survive. */
  public Optional<Verified> verify(Candidate candidate) {
    Candidate found = stream.real() ? clearOfMirror(candidate) : candidate;
    Advice advice = Advice.of(found, stream.rateHz(), known);
    List<Known> alike = alike(found);
    OptionalDouble rateHz =
        stream.rateHz().isPresent() || alike.isEmpty()
            ? stream.rateHz()
            : OptionalDouble.of(alike.get(0).waveform().rate());
    Optional<String> standard =
        rateHz.isPresent() ? Grids.standardOf(found, rateHz.getAsDouble()) : Optional.empty();
    List<Proposal> proposals = new ArrayList<>();
    standard
        .filter(name -> Standards.named(name).isPresent())
        .ifPresent(
            name -> add(proposals, Kind.STANDARD, name, List.of(), rateHz.orElseThrow(), found));
    for (Known one : alike) {
      double rate = stream.rateHz().orElse(one.waveform().rate());
      add(proposals, Kind.BUILT_IN, one.builtIn().name(), one.builtIn().overrides(), rate, found);
    }
    double rate = stream.rateHz().orElse(Advice.NOMINAL_RATE_HZ);
    Waveform measured = WaveformGuess.of(found.withScheme(advice.scheme()), rate);
    Advice.BuiltIn keys = Advice.asKeys(measured);
    add(proposals, Kind.MEASURED, keys.name(), keys.overrides(), rate, found);
    Optional<Success> success =
        proposals.stream().flatMap(each -> attempt(each, found).stream()).findFirst();
    Optional<Proposal> working = success.map(Success::proposal);
    if (working.isEmpty() && !(found.guard() == Guard.CP && found.contrast() > PLAIN_PREFIX)) {
      return Optional.empty();
    }
    Advice confirmed =
        working
            .filter(proposal -> proposal.kind() == Kind.BUILT_IN)
            .map(proposal -> new Advice.BuiltIn(proposal.waveform(), proposal.overrides()))
            .map(
                builtIn -> new Advice(Optional.of(builtIn), advice.scheme(), advice.waveformFile()))
            .orElse(advice);
    Candidate measuredAgain = success.map(it -> withCarrier(found, it)).orElse(found);
    return Optional.of(new Verified(measuredAgain, confirmed, standard, working));
  }

  private record Success(Proposal proposal, double cfoHz) {}

  /** A standard's known cells give the whole carriers of the offset, where a band's edges guess. */
  private static Candidate withCarrier(Candidate found, Success success) {
    Proposal proposal = success.proposal();
    double offset = (proposal.offsetHz().orElse(0) + success.cfoHz()) / proposal.rateHz();
    return proposal.kind() == Kind.STANDARD && Double.isFinite(offset)
        ? found.withBand(found.bandwidth(), offset)
        : found;
  }

  /** The built-in waveforms that fit, best first. */
  private List<Known> alike(Candidate found) {
    return known.stream()
        .filter(one -> Double.isFinite(misfit(found, one)))
        .sorted(Comparator.comparingDouble(one -> misfit(found, one)))
        .limit(MOST_BUILT_INS)
        .toList();
  }

  private double misfit(Candidate found, Known one) {
    return WaveformGuess.misfit(
        found, one.waveform(), stream.rateHz().orElse(one.waveform().rate()));
  }

  /** At the measured offset, and at none, since a fade or a neighbour can move a band's centre. */
  private void add(
      List<Proposal> proposals,
      Kind kind,
      String name,
      List<String> overrides,
      double rateHz,
      Candidate found) {
    double offset = found.carrierOffset().orElse(0);
    double share = Math.abs(offset) / found.bandwidth();
    var hertz = OptionalDouble.of(Math.rint(10 * offset * rateHz) / 10);
    Proposal tuned = new Proposal(kind, name, overrides, rateHz, hertz);
    Proposal plain = new Proposal(kind, name, overrides, rateHz, OptionalDouble.empty());
    if (stream.real()) {
      proposals.add(tuned);
    } else if (share < SMALL_OFFSET) {
      proposals.add(plain);
    } else if (kind == Kind.STANDARD && share < SEARCHED_OFFSET) {
      proposals.addAll(List.of(plain, tuned));
    } else {
      proposals.addAll(List.of(tuned, plain));
    }
  }

  private Optional<Success> attempt(Proposal proposal, Candidate found) {
    StreamInfo rated =
        new StreamInfo(
            stream.description(),
            OptionalDouble.of(proposal.rateHz()),
            stream.frequencyHz(),
            0,
            stream.sampleCount(),
            false,
            stream.real(),
            stream.clips());
    try {
      builder(proposal).tuning(rated);
    } catch (IllegalArgumentException refused) {
      return Optional.empty();
    }
    int count = (int) Math.max(FIRST_SAMPLES, FIRST_BLOCKS * found.period());
    if (proposal.kind() != Kind.STANDARD && 2 * count < samples.length()) {
      Iq start = new Iq(count);
      samples.copyTo(0, start, 0, count);
      return receive(proposal, rated, start).or(() -> receive(proposal, rated, samples));
    }
    return receive(proposal, rated, samples);
  }

  private static Optional<Success> receive(Proposal proposal, StreamInfo stream, Iq samples) {
    Trial trial = Trial.of(builder(proposal), stream, samples);
    // A standard that only refuses the signal is no command to suggest.
    return trial.decoded().map(Decoded::anything).orElse(trial.received())
        ? Optional.of(new Success(proposal, trial.status().cfoHz()))
        : Optional.empty();
  }

  private static ReceiverBuilder builder(Proposal proposal) {
    ReceiverBuilder builder;
    if (proposal.kind() == Kind.STANDARD) {
      builder = Receiver.of(Standards.named(proposal.waveform()).orElseThrow());
    } else {
      String name = proposal.waveform();
      WaveformFile file =
          WaveformFiles.parse(name, WaveformFiles.builtInText(name), proposal.overrides());
      builder = Receiver.of(file.waveform(), file.receiver());
    }
    proposal.offsetHz().ifPresent(builder::offsetHz);
    return builder.copy();
  }

  /**
   * In real samples a band's skirts may seem to reach past 0 or half the rate, as no signal does.
   */
  private static Candidate clearOfMirror(Candidate found) {
    double offset = found.carrierOffset().orElse(0.25);
    double room = 2 * Math.max(0.01, Math.min(offset, 0.5 - offset));
    return found.withBand(Math.min(found.bandwidth(), room), offset);
  }
}
