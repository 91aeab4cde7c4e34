package blocklock.dsp.demodulate;

import blocklock.dsp.acquire.Arrival;
import blocklock.dsp.acquire.PreambleDetector;
import blocklock.dsp.frontend.History;
import blocklock.dsp.frontend.MatchedStream;
import blocklock.dsp.frontend.Tuning;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.FramePlan;
import blocklock.dsp.waveform.PacketPlan;
import blocklock.dsp.waveform.ReceiverSettings;
import blocklock.dsp.waveform.ReceiverSettings.ChannelMethod;
import blocklock.dsp.waveform.ReceiverSettings.EqualizerMethod;
import blocklock.dsp.waveform.ReceiverSettings.SyncMethod;

/**
 * Receives packets, each with its own timing, carrier, level and channel. The detector runs ahead
 * of the chain and never rests, so a packet that drowns another is received, and a wrong length in
 * a header hides nothing. What comes out does not depend on the chunks, and nothing is allocated.
 */
public final class PacketReceiver implements BlockReceiver {
  private static final int MOST_GAPS = 1024;
  private static final ReceiverSettings METHODS =
      new ReceiverSettings(SyncMethod.AUTO, ChannelMethod.PILOTS, EqualizerMethod.MMSE, 0, 0);

  private final PacketPlan plan;
  private final PacketDecoder decoder;
  private final Stopwatch.Listener timings;
  private final double step;
  private final int size;
  private final MatchedStream stream;
  private final History history;
  private final PreambleDetector detector;
  private final PacketTracker tracker;
  private final PacketDelivery delivery;
  private final Insight insight;

  /** The gaps that lie ahead, as indexes of the history. */
  private final long[] gaps = new long[MOST_GAPS];

  private long gapsTold;
  private long gapsPassed;
  private long streamEnd = Long.MAX_VALUE;
  private boolean receiving;

  /** The {@code tuning} is that of the front end, for a waveform of the packets' rate. */
  public PacketReceiver(
      PacketPlan plan,
      PacketDecoder decoder,
      Tuning tuning,
      Demodulator.Options options,
      BlockSink sink) {
    this.plan = plan;
    this.decoder = decoder;
    Tuning own = tuning.withWaveform(plan.grid());
    step = own.step();
    size = plan.grid().blockSize();
    int training = plan.training().patternBlocks() * plan.blockLength();
    detector = new PreambleDetector(plan);
    stream = new MatchedStream(own, 2 * detector.delay() + training, size);
    history = stream.history();
    timings = options.timings();
    tracker = new PacketTracker(plan, timings);
    delivery = new PacketDelivery(plan, own, sink);
    long delay = Math.round(detector.delay() * step + stream.delay()) * own.decimation();
    insight = new PacketInsight(plan, tracker, delivery, delay);
  }

  @Override
  public void accept(Iq samples, int count) {
    for (int from = 0; from < count; from += MatchedStream.PIECE) {
      stream.append(samples, from, Math.min(MatchedStream.PIECE, count - from));
      run();
    }
  }

  @Override
  public void gap(long index) {
    gaps[(int) (gapsTold++ % MOST_GAPS)] = (long) (index / step);
    gapsPassed = Math.max(gapsPassed, gapsTold - MOST_GAPS);
  }

  @Override
  public void finish() {
    streamEnd = (long) (stream.appended() / step);
    while (detector.cleared() < streamEnd) {
      stream.appendSilence();
      run();
    }
    cut();
    delivery.unlock();
  }

  @Override
  public Demodulator.State state() {
    return delivery.locked() ? Demodulator.State.LOCKED : Demodulator.State.SEARCHING;
  }

  @Override
  public int symbolsPerBlock() {
    return delivery.symbolsPerBlock();
  }

  /** None: it is the decoder that counts the packets which it cannot read. */
  @Override
  public long failedAcquisitions() {
    return 0;
  }

  @Override
  public long skippedSamples() {
    return 0;
  }

  @Override
  public ReceiverSettings methods() {
    return METHODS;
  }

  @Override
  public ChainReport report() {
    return new ChainReport(0, Double.NaN, Double.NaN, delivery.meanSnrDb(), Double.NaN);
  }

  @Override
  public Insight insight() {
    return insight;
  }

  private void run() {
    while (detector.search(history)) {
      Arrival arrival = detector.arrival();
      receiveUntil(arrival.start);
      cut();
      delivery.idleUntil(arrival.start);
      passGaps(arrival.window);
      tracker.start(arrival, history);
      delivery.begin(arrival.start, tracker.snr());
      decoder.begin(Math.max(0, arrival.start) / plan.grid().rate());
      receiving = true;
    }
    receiveUntil(detector.cleared());
    if (!receiving) {
      delivery.idleUntil(detector.cleared());
    }
  }

  /** Receives the blocks of which most lies before this sample. */
  private void receiveUntil(long limit) {
    while (receiving && tracker.window() + size / 2 < limit) {
      // A file that was cut at a packet's end may lack a few samples of the last window.
      long end = tracker.window() + size;
      if (passGaps(end) || end - plan.guard() / 2 > streamEnd) {
        cut();
      } else {
        receiveBlock();
      }
    }
  }

  private void receiveBlock() {
    Block block = delivery.next();
    tracker.receive(history, block);
    long start = System.nanoTime();
    FramePlan next = decoder.accept(block);
    timings.decoded(System.nanoTime() - start);
    delivery.add(decoder.accepted());
    if (next == null) {
      receiving = false;
      delivery.end();
    } else {
      tracker.use(next);
    }
  }

  private void cut() {
    if (receiving) {
      receiving = false;
      decoder.cut();
      delivery.end();
    }
  }

  /** Forgets the gaps before a sample, and returns whether there were any. */
  private boolean passGaps(long sample) {
    long before = gapsPassed;
    while (gapsPassed < gapsTold && gaps[(int) (gapsPassed % MOST_GAPS)] < sample) {
      gapsPassed++;
    }
    return gapsPassed > before;
  }
}
