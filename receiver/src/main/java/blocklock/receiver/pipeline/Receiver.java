package blocklock.receiver.pipeline;

import blocklock.dsp.demodulate.ChainReport;
import blocklock.dsp.frontend.FrontEnd;
import blocklock.dsp.frontend.Interference;
import blocklock.dsp.frontend.Tuning;
import blocklock.dsp.waveform.Constellation;
import blocklock.dsp.waveform.ReceiverSettings;
import blocklock.dsp.waveform.Waveform;
import blocklock.hw.SampleSource;
import blocklock.hw.StreamInfo;
import blocklock.receiver.standard.Decoded;
import blocklock.receiver.standard.KnownStandard;
import com.lmax.disruptor.BatchEventProcessor;
import com.lmax.disruptor.BatchEventProcessorBuilder;
import com.lmax.disruptor.EventHandler;
import com.lmax.disruptor.RingBuffer;
import com.lmax.disruptor.Sequence;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.concurrent.Executor;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import org.jspecify.annotations.Nullable;

/**
 * A source, a ring of samples, and the stages behind it: front end, demodulator and outputs. It
 * runs once. Any thread may call any method but {@link #run}.
 */
public final class Receiver {
  /** Few enough to stay in the cache. */
  private static final int REPLAY_SLOTS = 32;

  /** How long a live ring rides out a stall for, within the bounds on its slots. */
  private static final double LIVE_SECONDS = 0.4;

  private static final int LIVE_SAMPLES = 1 << 22;
  private static final int BATCHES = 16;

  private final Tuning tuning;
  private final Latency latency;
  private final boolean inRealTime;
  private final long builtNanos = System.nanoTime();
  private final Outcome outcome;
  private final RingBuffer<Slot> ring;
  private final SourceReader reader;
  private final FrontEndStage frontEnd;
  private final DemodulatorStage demodulator;
  private final OutputStage outputs;
  private final @Nullable ExecutorService acquisitions;
  private final List<BatchEventProcessor<?>> processors = new ArrayList<>();
  private final List<Thread> threads = new ArrayList<>();
  private @Nullable LatencyLog latencyLog;

  Receiver(ReceiverBuilder builder, SampleSource source) {
    StreamInfo stream = source.info();
    Threading threading = builder.threading;
    int slotSamples = threading.slotSamples();
    tuning = builder.tuning(stream);
    latency = new Latency(stream.live());
    inRealTime = stream.live() || source instanceof PacedSource;
    outcome = new Outcome(source);
    acquisitions =
        stream.live()
            ? Executors.newSingleThreadExecutor(task -> daemon(task, "acquisition"))
            : null;
    // A standard has a backlog of its own behind the ring.
    int liveSamples = builder.standard == null ? LIVE_SAMPLES : LIVE_SAMPLES / 2;
    int slots = stream.live() ? liveSlots(liveSamples, slotSamples) : REPLAY_SLOTS;
    ring =
        RingBuffer.createSingleProducer(
            () -> new Slot(slotSamples), slots, threading.waiting().strategy());

    outputs =
        new OutputStage(tuning, builder.outputs.toArray(BlockOutput[]::new), latency, outcome);
    if (threading.threads() > 1) {
      var batches =
          RingBuffer.createSingleProducer(
              outputs::newBatch, BATCHES, threading.waiting().strategy());
      batches.addGatingSequences(consume(batches, outputs, "output"));
      outputs.useRing(batches);
    }
    demodulator =
        new DemodulatorStage(
            tuning,
            builder.settings,
            builder.standard,
            acquisitions == null ? null : beside(source, acquisitions),
            outputs,
            builder.observer,
            latency,
            outcome,
            stream.firstSample());
    frontEnd =
        new FrontEndStage(
            new FrontEnd(
                tuning,
                builder.frontEndOptions(stream),
                slotSamples,
                demodulator.standard == null ? 0 : demodulator.standard.reachHz()),
            builder.taps.toArray(SampleTap[]::new),
            latency,
            outcome);
    EventHandler<Slot> both =
        (slot, sequence, endOfBatch) -> {
          frontEnd.onEvent(slot, sequence, endOfBatch);
          demodulator.onEvent(slot, sequence, endOfBatch);
        };
    ring.addGatingSequences(
        threading.threads() > 2
            ? consume(ring, demodulator, "demodulator", consume(ring, frontEnd, "front-end"))
            : consume(ring, both, "demodulator"));
    long limit = Math.round(builder.durationSeconds * tuning.sourceRateHz());
    reader =
        new SourceReader(source, tuning.sourceRateHz(), limit, ring, slotSamples, outcome, latency);
    threads.add(daemon(reader, "source"));
  }

  public static ReceiverBuilder of(Waveform waveform, ReceiverSettings settings) {
    return new ReceiverBuilder(waveform, settings, null);
  }

  /** A standard finds its own parameters. Its stream goes to {@link BlockOutput#acceptPacket}. */
  public static ReceiverBuilder of(KnownStandard standard) {
    return new ReceiverBuilder(standard.outline(), ReceiverSettings.AUTO, standard);
  }

  /**
   * Receives until the stream ends or {@link #stop} is called. When it returns or throws, every
   * block has been handed out and the source is closed.
   *
   * @throws IOException from the source, a tap or an output
   */
  public Status run() throws IOException {
    threads.forEach(Thread::start);
    try {
      outcome.await();
    } finally {
      outcome.stop();
      processors.forEach(BatchEventProcessor::halt);
      if (acquisitions != null) {
        acquisitions.shutdown();
      }
    }
    return status();
  }

  /** Ends the stream here. What has been read is still received. */
  public void stop() {
    outcome.stop();
  }

  public Status status() {
    return new Status(
        reader.samples,
        reader.sourceLost,
        reader.ringDropped,
        reader.gaps,
        reader.unmeasuredGaps,
        frontEnd.frontEnd.blankedSamples(),
        frontEnd.frontEnd.clippedSamples(),
        outputs.blocks,
        outputs.errorSum,
        outputs.locked,
        outputs.locks,
        demodulator.failedAcquisitions,
        outputs.locks == 0 ? Double.NaN : (outputs.firstLockNanos - reader.startNanos) / 1e9,
        outputs.cfoHz,
        outputs.clockPpm,
        (double) (ring.getCursor() - ring.getMinimumGatingSequence()) / ring.getBufferSize());
  }

  /** Bursts that were seen by their power, and gave no block. */
  public long missedBursts() {
    return demodulator.missedBursts.get();
  }

  /** Samples of a live stream that arrived, but had left the history when an acquisition ended. */
  public long skippedSamples() {
    return demodulator.skippedSamples;
  }

  /** The rate that a live source was measured to deliver, if that is not the rate it claims. */
  public OptionalDouble otherRateHz() {
    double measured = reader.meter.otherRateHz();
    return Double.isNaN(measured) ? OptionalDouble.empty() : OptionalDouble.of(measured);
  }

  /** Whether samples come at their own rate, and not as fast as they are taken. */
  public boolean inRealTime() {
    return inRealTime;
  }

  public Latency latency() {
    return latency;
  }

  /** Percentiles of the latency: lately, at start-up and in steady state. */
  public synchronized LatencyLog latencyLog() {
    if (latencyLog == null) {
      latencyLog = new LatencyLog(latency, builtNanos);
    }
    return latencyLog;
  }

  public Tuning tuning() {
    return tuning;
  }

  /** The data symbols in the fullest block: of the waveform, or that a standard has given. */
  public int symbolsPerBlock() {
    return demodulator.standard != null && outputs.mostSymbols > 0
        ? outputs.mostSymbols
        : demodulator.demodulator.symbolsPerBlock();
  }

  /** That of the fullest block. */
  public Constellation constellation() {
    return outputs.constellation;
  }

  /** What a standard has decoded so far; empty for a waveform. It allocates. */
  public Optional<Decoded> decoded() {
    return Optional.ofNullable(demodulator.standard)
        .map(standard -> new Decoded(standard.decoded()));
  }

  /** The methods at work, with what {@code auto} came to. */
  public ReceiverSettings methods() {
    return demodulator.demodulator.methods();
  }

  /** The tones, impulses and neighbours that the front end has taken out. It allocates. */
  public Interference interference() {
    return frontEnd.frontEnd.interference();
  }

  /** What the chain has measured of the channel, and the blocks that it has withheld. */
  public ChainReport report() {
    return demodulator.demodulator.report();
  }

  /** The source samples that the front end holds an output back for. */
  public int frontEndDelay() {
    return frontEnd.frontEnd.delay();
  }

  /** The threads that samples pass through, so that their time and allocation can be measured. */
  public List<Thread> threads() {
    return List.copyOf(threads);
  }

  /** A backlog comes faster than its rate, and would outrun an acquisition beside it. */
  private static Executor beside(SampleSource source, Executor thread) {
    return task -> {
      if (source instanceof BackloggedSource spooled && spooled.hasBacklog()) {
        task.run();
      } else {
        thread.execute(task);
      }
    };
  }

  private int liveSlots(int mostSamples, int slotSamples) {
    double samples = Math.min(mostSamples, LIVE_SECONDS * tuning.sourceRateHz());
    return Math.max(
        128, Math.min(1024, 2 * Integer.highestOneBit((int) (samples / slotSamples - 1))));
  }

  private <T> Sequence consume(
      RingBuffer<T> from, EventHandler<T> stage, String name, Sequence... after) {
    BatchEventProcessor<T> processor =
        // A batch frees its slots only at its end, so long ones would stall the source.
        new BatchEventProcessorBuilder()
            .setMaxBatchSize(8)
            .build(from, from.newBarrier(after), stage);
    processors.add(processor);
    threads.add(daemon(processor, name));
    return processor.getSequence();
  }

  private Thread daemon(Runnable task, String name) {
    Thread thread = new Thread(task, "blocklock-" + name);
    thread.setDaemon(true);
    // Stages catch their own failures. Should a thread die all the same, nothing may wait for it.
    thread.setUncaughtExceptionHandler(
        (dead, error) -> {
          outcome.fail(error);
          outcome.drained();
        });
    return thread;
  }
}
