package blocklock.dsp.standard;

import blocklock.dsp.demodulate.BlockReceiver;
import blocklock.dsp.demodulate.BlockSink;
import blocklock.dsp.demodulate.ChainReport;
import blocklock.dsp.demodulate.Demodulator;
import blocklock.dsp.demodulate.Insight;
import blocklock.dsp.demodulate.Signal;
import blocklock.dsp.frontend.History;
import blocklock.dsp.frontend.Tuning;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.ReceiverSettings;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * Receives a standard. It has the standard survey a stretch of the stream, then runs the common
 * chain on each signal found, from before the start of that stretch. When the strongest is gone, or
 * says that its plan has changed, the stream is surveyed again from its last block on.
 *
 * <p>The sink gets the blocks of the strongest signal. Nothing is allocated while it is locked.
 */
@SuppressWarnings("NonAtomicVolatileUpdate") // one thread writes the count; others only read
public final class StandardDemodulator implements BlockReceiver {
  private static final int PIECE = 4096;
  private static final int MOST_GAPS = 1024;

  /** How far a live stream may run ahead of a survey before samples are skipped. */
  private static final double LIVE_SECONDS = 4;

  /** That lead is cut to keep the backlog within 40 MB, of which a replay needs nearly all. */
  private static final int MOST_LIVE_SAMPLES = 5_000_000;

  private final Standard standard;
  private final Tuning tuning;
  private final Demodulator.Options options;
  private final BlockSink sink;
  private final int surveyLength;
  private final long patience;
  private final History backlog;
  private final long[] gaps = new long[MOST_GAPS];
  private long gapCount;

  private SignalLane[] lanes = {};
  private @Nullable CompletableFuture<SignalLane[]> survey;

  /** The chain of the strongest signal, or of the last that there was. */
  private volatile @Nullable Demodulator latest;

  private final Insight insight = Insight.following(() -> latest);

  /** Where the next survey begins, and the sample before which nothing is received again. */
  private long surveyFrom;

  private long floor;
  private long surveyedTo;

  /** No sample before this one can still count as skipped. */
  private long countedTo;

  private boolean ended;
  private long failures;
  private long skipped;
  private volatile long withheld;

  /** The {@code tuning} is that of the standard's outline, as the front end has it. */
  public StandardDemodulator(
      Standard standard, Tuning tuning, Demodulator.Options options, BlockSink sink) {
    this.standard = standard;
    this.tuning = tuning;
    this.options = options;
    this.sink = sink;
    surveyLength = (int) Math.ceil(standard.surveySeconds() * tuning.historyRateHz());
    patience = 2L * surveyLength + PIECE;
    long needed = patience + surveyLength / 2 + 2 * PIECE;
    long lead = options.beside() == null ? 0 : (long) (LIVE_SECONDS * tuning.historyRateHz());
    long capacity = Math.max(needed, Math.min(MOST_LIVE_SAMPLES, needed + lead));
    backlog = new History(Math.toIntExact(capacity), 0);
  }

  @Override
  public void accept(Iq samples, int count) {
    for (int from = 0; from < count; from += PIECE) {
      backlog.append(samples, from, Math.min(PIECE, count - from));
      run();
    }
  }

  @Override
  public void gap(long index) {
    gaps[(int) (gapCount++ % MOST_GAPS)] = index;
    for (SignalLane lane : lanes) {
      lane.gap(index);
    }
  }

  @Override
  public void finish() {
    ended = true;
    run();
  }

  @Override
  public Demodulator.State state() {
    if (lanes.length > 0) {
      return lanes[0].chain().state();
    }
    return survey == null ? Demodulator.State.SEARCHING : Demodulator.State.ACQUIRING;
  }

  @Override
  public int symbolsPerBlock() {
    return standard.mostSymbols();
  }

  @Override
  public long failedAcquisitions() {
    return failures + (lanes.length > 0 ? lanes[0].chain().failedAcquisitions() : 0);
  }

  @Override
  public long skippedSamples() {
    return skipped * tuning.decimation();
  }

  @Override
  public ReceiverSettings methods() {
    Demodulator chain = latest;
    return chain == null ? ReceiverSettings.AUTO : chain.methods();
  }

  @Override
  public ChainReport report() {
    Demodulator chain = latest;
    return chain == null ? ChainReport.NONE : chain.report().plusWithheld(withheld);
  }

  @Override
  public Insight insight() {
    return insight;
  }

  private void run() {
    boolean moved = true;
    while (moved) {
      moved = lanes.length > 0 ? receive() : survey != null ? awaitSurvey(survey) : startSurvey();
    }
  }

  private void countSkipped(long from, long to) {
    skipped += Math.max(0, to - Math.max(from, countedTo));
    countedTo = Math.max(countedTo, to);
  }

  private boolean startSurvey() {
    if (surveyFrom < backlog.oldest()) {
      long next = backlog.end() - surveyLength;
      countSkipped(options.beside() == null ? next : surveyFrom, next);
      surveyFrom = options.beside() == null ? backlog.oldest() : next;
    }
    long to = surveyFrom + surveyLength;
    if (to > backlog.end()) {
      if (!ended || surveyedTo >= backlog.end()) {
        return false;
      }
      // The end of the stream gets as long a stretch as there is.
      to = backlog.end();
      surveyFrom = Math.max(floor, to - surveyLength);
    }
    long from = surveyFrom;
    long origin = Math.max(Math.max(floor, backlog.oldest()), from - surveyLength);
    StretchSurvey stretch = new StretchSurvey(tuning, backlog, from, (int) Math.max(0, to - from));
    surveyedTo = to;
    Executor beside = options.beside();
    survey =
        beside == null
            ? CompletableFuture.completedFuture(buildLanes(identify(stretch), from, origin))
            // In two tasks, so that the stretch can be collected before the chains are built.
            : CompletableFuture.supplyAsync(() -> identify(stretch), beside)
                .thenApplyAsync(signals -> buildLanes(signals, from, origin), beside);
    return true;
  }

  private List<Signal> identify(StretchSurvey stretch) {
    return stretch.isEmpty() ? List.of() : standard.identify(stretch);
  }

  /** Builds the chains for the signals of a stretch that starts at {@code from}. */
  private SignalLane[] buildLanes(List<Signal> signals, long from, long origin) {
    List<SignalLane> found = new ArrayList<>();
    for (Signal signal : signals) {
      if (tuning.holds(signal.plan().waveform(), signal.offsetHz())) {
        boolean strongest = found.isEmpty();
        found.add(
            new SignalLane(
                signal,
                (from - origin) / tuning.historyRateHz(),
                tuning,
                options,
                origin,
                strongest ? patience : Long.MAX_VALUE,
                strongest ? sink : null));
      }
    }
    return found.toArray(SignalLane[]::new);
  }

  private boolean awaitSurvey(CompletableFuture<SignalLane[]> pending) {
    if (!pending.isDone() && !ended) {
      return false;
    }
    survey = null;
    lanes = pending.join();
    surveyFrom = surveyedTo;
    for (SignalLane lane : lanes) {
      lane.open(standard);
      for (long gap = Math.max(0, gapCount - MOST_GAPS); gap < gapCount; gap++) {
        lane.gap(gaps[(int) (gap % MOST_GAPS)]);
      }
    }
    if (lanes.length > 0) {
      Demodulator before = latest;
      withheld = withheld + (before == null ? 0 : before.report().withheldBlocks());
      latest = lanes[0].chain();
    }
    return true;
  }

  private boolean receive() {
    boolean over = ended;
    // Working off the whole backlog at once would stall a live stream for as long.
    long most = options.beside() == null || ended ? Long.MAX_VALUE : 2 * PIECE;
    for (SignalLane lane : lanes) {
      long lost = lane.feed(backlog, most, ended);
      if (lane == lanes[0]) {
        countSkipped(lane.passed() - lost, lane.passed());
      }
      over |= lane.ended();
    }
    if (!over) {
      return false;
    }
    for (SignalLane lane : lanes) {
      lane.finish();
      floor = Math.max(floor, lane.decodedTo());
    }
    failures += lanes[0].chain().failedAcquisitions();
    // A stretch that has been surveyed would only give the same plan again.
    surveyFrom = Math.max(floor, surveyedTo - surveyLength / 2);
    boolean whole = ended && !lanes[0].ended();
    surveyedTo = whole ? backlog.end() : surveyedTo;
    surveyFrom = whole ? backlog.end() : surveyFrom;
    lanes = new SignalLane[0];
    return true;
  }
}
