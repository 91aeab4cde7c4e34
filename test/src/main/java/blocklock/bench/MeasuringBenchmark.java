package blocklock.bench;

import blocklock.config.WaveformFile;
import blocklock.config.WaveformFiles;
import blocklock.dsp.demodulate.Stopwatch;
import blocklock.dsp.waveform.BlockSchedule;
import blocklock.dsp.waveform.Waveform;
import blocklock.receiver.pipeline.Series;
import blocklock.receiver.pipeline.Timing;
import java.util.Arrays;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/**
 * What measuring latency costs. It cannot be turned off, so {@code measuring} makes the clock reads
 * and records that the pipeline makes for full slots, with no work between them. Its share of the
 * demodulator's work is {@code rate:samples} over {@code measuring:samples}.
 */
@SuppressWarnings("NullAway.Init")
public class MeasuringBenchmark extends LockedBenchmark {
  private static final int STAGES = 3;
  private static final int STEPS = Stopwatch.Step.values().length;

  /** The most blocks of a batch whose end-to-end time is recorded. */
  private static final int TIMED_BLOCKS = 8;

  /** The stopwatch's start, six laps and one skip. */
  private static final int STOPWATCH_READS = 8;

  @Param({"sc-cp", "sc-pm", "ofdm-cp", "dab-1", "dvbt-2k"})
  public String waveform;

  private final Timing[] timings = new Timing[Series.values().length];
  private double blocksPerSlot;
  private double blocks;

  @Override
  protected WaveformFile file() {
    return WaveformFiles.builtIn(waveform);
  }

  @Setup
  public void prepareTimings() {
    Arrays.setAll(timings, unused -> new Timing());
    Waveform sent = file().waveform();
    blocksPerSlot = Link.SLOT_SAMPLES / new BlockSchedule(sent).period();
  }

  @Benchmark
  public void measuring(KernelBenchmark.Counter counter) {
    // As many slots in a call as outlast the acquisition that precedes each.
    for (int slot = 0; slot < 100_000; slot++) {
      measureSlot();
      counter.samples += Link.SLOT_SAMPLES;
    }
  }

  private void measureSlot() {
    int next = 0;
    long due = System.nanoTime();
    long ready = due;
    timings[next++].record(due & 1023, 1, true);
    for (int stage = 0; stage < STAGES; stage++) {
      long start = System.nanoTime();
      long now = System.nanoTime();
      timings[next++].record(start - ready, 1, true);
      timings[next++].record(now - start, 1, true);
      timings[next++].record(now - ready, 1, true);
      ready = now;
    }
    long removing = System.nanoTime();
    timings[next++].record(System.nanoTime() - removing, 1, true);
    for (int block = 0; block < Math.min(TIMED_BLOCKS, blocksPerSlot); block++) {
      timings[next].record(ready - due + 1000L * block, 1, true);
    }
    for (blocks += blocksPerSlot; blocks >= Stopwatch.EVERY; blocks -= Stopwatch.EVERY) {
      long elapsed = 0;
      for (int read = 0; read < STOPWATCH_READS; read++) {
        elapsed += System.nanoTime() - ready;
      }
      for (int step = 1; step <= STEPS; step++) {
        timings[next + step].record(elapsed, Stopwatch.EVERY, true);
      }
    }
  }
}
