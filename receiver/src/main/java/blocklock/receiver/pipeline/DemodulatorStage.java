package blocklock.receiver.pipeline;

import blocklock.dsp.demodulate.Block;
import blocklock.dsp.demodulate.BlockReceiver;
import blocklock.dsp.demodulate.BlockSink;
import blocklock.dsp.demodulate.Demodulator;
import blocklock.dsp.demodulate.Insight;
import blocklock.dsp.demodulate.Stopwatch;
import blocklock.dsp.frontend.Tuning;
import blocklock.dsp.standard.Standard;
import blocklock.dsp.waveform.ReceiverSettings;
import blocklock.receiver.standard.KnownStandard;
import com.lmax.disruptor.EventHandler;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Feeds the demodulator, and gathers its blocks into batches for the outputs. */
final class DemodulatorStage implements EventHandler<Slot>, BlockSink {
  final BlockReceiver demodulator;
  private final Insight insight;
  final @Nullable Standard standard;
  private final OutputStage outputs;
  private final Consumer<Insight> observer;
  private final Latency.Stage latency;
  private final SteadyState steady;
  private final Outcome outcome;
  private final long firstSample;
  private final boolean variances;
  private Batch batch;
  private long slotEnd;
  private long slotDueNanos;

  /** Time in this slot that went to the outputs, and is theirs to account for. */
  private long handOverNanos;

  /** The part of such time that lies within the decoder's work on the present block. */
  private long packetHandOverNanos;

  private boolean failed;

  volatile long failedAcquisitions;
  volatile long skippedSamples;
  final AtomicLong missedBursts = new AtomicLong();

  DemodulatorStage(
      Tuning tuning,
      ReceiverSettings settings,
      @Nullable KnownStandard known,
      @Nullable Executor beside,
      OutputStage outputs,
      Consumer<Insight> observer,
      Latency latency,
      Outcome outcome,
      long firstSample) {
    this.outputs = outputs;
    this.observer = observer;
    this.latency = latency.demodulator();
    steady = latency.steadyState();
    this.outcome = outcome;
    this.firstSample = firstSample;
    variances = outputs.needsVariances();
    batch = outputs.claim();
    Stopwatch.Listener timings =
        new Stopwatch.Listener() {
          @Override
          public void timed(Stopwatch.Step step, long nanos) {
            latency.step(step).record(nanos, Stopwatch.EVERY, steady.holds());
          }

          @Override
          public void decoded(long nanos) {
            latency.decoder().record(nanos - packetHandOverNanos, 1, steady.holds());
            packetHandOverNanos = 0;
          }
        };
    standard = known == null ? null : known.factory().apply(this::acceptPacket);
    Demodulator.Options options = new Demodulator.Options(beside, variances, timings);
    demodulator =
        standard == null
            ? new Demodulator(tuning, settings, options, this)
            : standard.receiver(tuning, options, this);
    insight = demodulator.insight();
  }

  @Override
  public void onEvent(Slot slot, long sequence, boolean endOfBatch) {
    long start = System.nanoTime();
    steady.beginSlot(slot, start);
    handOverNanos = 0;
    slotEnd = firstSample + slot.endSample;
    slotDueNanos = slot.dueNanos;
    try {
      if (!failed) {
        demodulate(slot);
      }
    } catch (RuntimeException | Error error) {
      failed = true;
      outcome.fail(error);
    }
    long now =
        latency.record(slot.readyNanos + handOverNanos, start + handOverNanos, steady.holds());
    steady.endSlot(slot, now);
    if (batch.count > 0 || batch.packetCount > 0 || endOfBatch || slot.last) {
      batch.idle = endOfBatch;
      batch.last = slot.last;
      handOver(now);
    }
  }

  @Override
  public void accept(Block block) {
    if (block.count == 0) {
      return; // pilots or signalling alone
    }
    batch.add(block, variances).startSample += (double) firstSample;
    if (batch.count == batch.blocks.length) {
      handOverMidSlot();
    }
  }

  @Override
  public void burstMissed(long fromSample, long toSample) {
    missedBursts.incrementAndGet();
    batch.missedFrom = firstSample + fromSample;
    batch.missedTo = firstSample + toSample;
    handOverMidSlot();
  }

  @Override
  public void lockChanged(boolean locked, long sample) {
    batch.lockChanges = true;
    batch.locked = locked;
    batch.lockSample = firstSample + sample;
    handOverMidSlot();
    steady.lockChanged(locked);
  }

  @Override
  public boolean needsChannel() {
    return outputs.needsChannel();
  }

  private void acceptPacket(byte[] bytes, int offset, int count) {
    if (!batch.hasRoomForPacket(count)) {
      long before = handOverNanos;
      handOverMidSlot();
      packetHandOverNanos += handOverNanos - before;
    }
    batch.addPacket(bytes, offset, count);
  }

  private void demodulate(Slot slot) {
    if (slot.lostBefore != 0) {
      demodulator.gap(slot.gapIndex);
    }
    demodulator.accept(slot.samples, slot.count);
    if (slot.last) {
      demodulator.finish();
    }
    failedAcquisitions = demodulator.failedAcquisitions();
    skippedSamples = demodulator.skippedSamples();
    observer.accept(insight);
  }

  private void handOverMidSlot() {
    long now = System.nanoTime();
    handOver(now);
    handOverNanos += System.nanoTime() - now;
  }

  private void handOver(long now) {
    batch.sample = slotEnd;
    batch.dueNanos = slotDueNanos;
    batch.readyNanos = now;
    batch.steady = steady.holds();
    boolean last = batch.last;
    outputs.publish(batch);
    if (!last) {
      batch = outputs.claim();
    }
  }
}
