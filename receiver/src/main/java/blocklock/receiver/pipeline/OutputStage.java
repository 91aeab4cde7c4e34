package blocklock.receiver.pipeline;

import blocklock.dsp.demodulate.Block;
import blocklock.dsp.frontend.Tuning;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.BlockSchedule;
import blocklock.dsp.waveform.Constellation;
import blocklock.dsp.waveform.Waveform;
import com.lmax.disruptor.EventHandler;
import com.lmax.disruptor.RingBuffer;
import java.io.IOException;
import java.util.Arrays;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;

/** Hands batches to the outputs, on the demodulator's thread or behind a ring of its own. */
@SuppressWarnings("NonAtomicVolatileUpdate") // one thread writes the counts; others only read
final class OutputStage implements EventHandler<Batch> {
  /** The most blocks of a batch whose latency is recorded; each stands for those before it. */
  private static final int TIMED_BLOCKS = 8;

  private static final int BATCH_SAMPLES = 8192;
  private static final long FULL_RING_NAP_NANOS = 100_000;

  private final BlockOutput[] outputs;
  private final boolean[] failed;
  private final Latency latency;
  private final Outcome outcome;
  private final double nanosPerSample;
  private final double blockSamples;
  private final int batchBlocks;
  private final int symbols;
  private final Batch inline;
  private @Nullable RingBuffer<Batch> ring;

  /** The size and constellation of the fullest block so far. */
  volatile int mostSymbols;

  volatile Constellation constellation;
  volatile long blocks;
  volatile double errorSum;
  volatile boolean locked;
  volatile long locks;
  volatile long firstLockNanos;
  volatile double cfoHz = Double.NaN;
  volatile double clockPpm = Double.NaN;

  OutputStage(Tuning tuning, BlockOutput[] outputs, Latency latency, Outcome outcome) {
    this.outputs = outputs;
    this.latency = latency;
    this.outcome = outcome;
    failed = new boolean[outputs.length];
    Waveform waveform = tuning.waveform();
    int period = new BlockSchedule(waveform).shortestBlock();
    nanosPerSample = 1e9 / tuning.sourceRateHz();
    blockSamples = period * tuning.sourceRateHz() / waveform.rate();
    batchBlocks = BATCH_SAMPLES / period + 2;
    symbols = new BlockLayout(waveform).symbolsPerBlock();
    constellation = waveform.constellation();
    inline = newBatch();
  }

  Batch newBatch() {
    return new Batch(batchBlocks, symbols);
  }

  void useRing(RingBuffer<Batch> batches) {
    ring = batches;
  }

  boolean needsVariances() {
    return Arrays.stream(outputs).anyMatch(BlockOutput::needsVariances);
  }

  boolean needsChannel() {
    return Arrays.stream(outputs).anyMatch(BlockOutput::needsChannel);
  }

  /** An empty batch to fill. It waits while the outputs are a whole ring behind. */
  Batch claim() {
    // The sequence is taken only on publishing: the first batch is claimed by the building thread.
    while (ring != null && !ring.hasAvailableCapacity(1)) {
      LockSupport.parkNanos(FULL_RING_NAP_NANOS);
    }
    Batch batch = ring == null ? inline : ring.get(ring.getCursor() + 1);
    batch.clear();
    return batch;
  }

  void publish(Batch batch) {
    if (ring == null) {
      onEvent(batch, 0, true);
    } else {
      ring.publish(ring.next());
    }
  }

  @Override
  public void onEvent(Batch batch, long sequence, boolean endOfBatch) {
    long start = System.nanoTime();
    for (int i = 0; i < outputs.length; i++) {
      try {
        if (!failed[i]) {
          write(batch, outputs[i]);
        }
      } catch (IOException | RuntimeException | Error error) {
        failed[i] = true;
        outcome.fail(error);
      }
    }
    if (batch.count > 0) {
      count(batch, latency.output().record(batch.readyNanos, start, batch.steady));
    }
    if (batch.lockChanges) {
      changeLock(batch.locked, start);
    }
    if (batch.last) {
      outcome.drained();
    }
  }

  private static void write(Batch batch, BlockOutput output) throws IOException {
    for (int i = 0; i < batch.count; i++) {
      output.accept(batch.blocks[i]);
    }
    for (int i = 0; i < batch.packetCount; i++) {
      int start = batch.packetStart(i);
      output.acceptPacket(batch.packets, start, batch.packetEnds[i] - start);
    }
    if (batch.lockChanges) {
      output.lockChanged(batch.locked, batch.lockSample);
    }
    if (batch.missedTo > batch.missedFrom) {
      output.burstMissed(batch.missedFrom, batch.missedTo);
    }
    if (batch.idle || batch.last) {
      output.flush();
    }
  }

  private void count(Batch batch, long now) {
    double errors = 0;
    for (int i = 0; i < batch.count; i++) {
      Block block = batch.blocks[i];
      errors += block.error;
      if (block.count >= mostSymbols
          && (block.count > mostSymbols || block.constellation != constellation)) {
        mostSymbols = block.count;
        constellation = block.constellation;
      }
    }
    int stride = (batch.count + TIMED_BLOCKS - 1) / TIMED_BLOCKS;
    for (int i = 0; i < batch.count; i += stride) {
      double samplesSince = (double) batch.sample - batch.blocks[i].startSample - blockSamples;
      latency
          .endToEnd()
          .record(
              now - batch.dueNanos + (long) (samplesSince * nanosPerSample),
              Math.min(stride, batch.count - i),
              batch.steady);
    }
    Block latest = batch.blocks[batch.count - 1];
    cfoHz = latest.cfoHz;
    clockPpm = latest.clockPpm;
    errorSum = errorSum + errors;
    blocks = blocks + batch.count;
  }

  private void changeLock(boolean nowLocked, long now) {
    if (nowLocked) {
      firstLockNanos = locks == 0 ? now : firstLockNanos;
      locks = locks + 1;
    }
    locked = nowLocked;
  }
}
