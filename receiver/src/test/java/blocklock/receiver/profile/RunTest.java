package blocklock.receiver.profile;

import static org.assertj.core.api.Assertions.assertThat;

import blocklock.config.WaveformFile;
import blocklock.config.WaveformFiles;
import blocklock.dsp.simulate.Impairments;
import blocklock.dsp.simulate.Transmission;
import blocklock.hw.SampleSource;
import blocklock.hw.StreamInfo;
import blocklock.receiver.pipeline.Durations;
import blocklock.receiver.pipeline.LatencyLog;
import blocklock.receiver.pipeline.PacedSource;
import blocklock.receiver.pipeline.Receiver;
import blocklock.receiver.pipeline.ReceiverBuilder;
import blocklock.receiver.pipeline.Series;
import blocklock.receiver.pipeline.Threading;
import blocklock.receiver.transmit.SimulatedSource;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The rate is low and the stall long, so that a busy machine cannot be mistaken for it. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class RunTest {
  private static final double RATE_HZ = 20_000;
  private static final double STALL_MICROS = 1_500_000;
  private static final List<Series> WORK =
      List.of(Series.SOURCE, Series.FRONT_END_WORK, Series.DEMODULATOR_WORK, Series.OUTPUT_WORK);

  private WaveformFile file;
  private ReceiverBuilder builder;
  private volatile Run run;
  private volatile long blocksAtStall = -1;
  private volatile byte[] garbage;

  @BeforeEach
  void describeReceiver() throws IOException {
    file = WaveformFiles.load("ofdm-cp", List.of("rate=" + RATE_HZ));
    builder = Receiver.of(file.waveform(), file.receiver());
  }

  @ParameterizedTest
  @CsvSource({
    "SOURCE, 1",
    "FRONT_END_WORK, 1",
    "FRONT_END_WORK, 3",
    "DEMODULATOR_WORK, 2",
    "OUTPUT_WORK, 1",
    "OUTPUT_WORK, 2"
  })
  void aStallShowsInItsStageAndEndToEndAndInNoOtherWork(Series stalled, int threads) {
    builder
        .tap((samples, count, lost) -> stallOnce(stalled == Series.FRONT_END_WORK))
        .observer(insight -> stallOnce(stalled == Series.DEMODULATOR_WORK))
        .output(block -> stallOnce(stalled == Series.OUTPUT_WORK));
    prepare(threads, stalling(signal(Transmission.ENDLESS), stalled == Series.SOURCE));
    run.watch(() -> blocksAtStall >= 0 && run.status().blocks() > blocksAtStall + 50);

    Durations steady = run.steady().durations();
    assertThat(steady.micros(stalled, 100)).isGreaterThan(0.9 * STALL_MICROS);
    assertThat(steady.micros(Series.END_TO_END, 100)).isGreaterThan(0.9 * STALL_MICROS);
    for (Series other : WORK) {
      if (other != stalled) {
        assertThat(steady.micros(other, 100)).as(other.key()).isLessThan(0.8 * STALL_MICROS);
      }
    }
    if (stalled != Series.SOURCE) {
      assertThat(Capacity.of(run, false).orElseThrow().stage().work).isEqualTo(stalled);
      assertThat(run.mostOccupancy).isGreaterThan(0.2);
    }
  }

  @Test
  void theBacklogOfALockIsStartUpAndEveryBlockIsCountedOnce() {
    prepare(2, signal(Transmission.ENDLESS));
    LatencyLog log = run.receiver.latencyLog();
    List<LatencyLog.Interval> intervals = new ArrayList<>();
    log.onInterval(intervals::add);
    run.watch(() -> log.latest().seconds() > 0 && run.steady().blocks() > 200);
    log.endInterval();

    // The first block has to wait for the whole search window.
    double windowMicros = 1e6 * (double) run.acquisitionDelay / RATE_HZ;
    assertThat(windowMicros).isGreaterThan(100_000);
    assertThat(run.startUp().durations().micros(Series.END_TO_END, 100))
        .isGreaterThan(0.8 * windowMicros);
    assertThat(run.startUp().blocks()).isGreaterThan(30);
    assertThat(run.startUp().blocks() + run.steady().blocks())
        .isEqualTo(run.status().blocks())
        .isEqualTo(intervals.stream().mapToLong(i -> i.durations().count(Series.END_TO_END)).sum());
  }

  @Test
  void whatAnOutputAllocatesIsCountedForEachBlock() {
    builder.output(block -> garbage = new byte[1_000_000]);
    prepare(2, signal(Transmission.ENDLESS));
    run.watch(() -> run.threads.watchedBlocks() > 200);

    assertThat(garbage).isNotEmpty();
    assertThat(run.threads.bytesPerBlock()).isBetween(0.8e6, 1.9e6);
  }

  @Test
  void aRunWithNoSteadyStateSaysSoAndGivesStartUpsFigures() {
    prepare(1, signal(60));
    run.receiver.latency().steadyState().notBefore(Long.MAX_VALUE);
    run.watch(() -> false);
    Profile profile = new Profile("ofdm-cp", signal(1).info(), run, 1, Optional.empty(), null);

    assertThat(profile.fields())
        .containsEntry("status", "done")
        .containsEntry("phase", "start_up")
        .containsEntry("blocks", run.status().blocks())
        .containsEntry("allocated_bytes_per_block", Double.NaN);
    assertThat(profile.table()).contains("no steady state").doesNotContain("Steady state:");
    assertThat(Capacity.of(run, false)).isEmpty();
  }

  private void prepare(int threads, SampleSource source) {
    Threading threading = new Threading(threads, Threading.Wait.BLOCKING, 256);
    run = new Run(builder, threading, new PacedSource(source, RATE_HZ, true));
  }

  private SampleSource signal(long blocks) {
    Impairments link = Impairments.builder().snrDb(30).build();
    return new SimulatedSource(new Transmission(file.waveform(), link, RATE_HZ, blocks, 1));
  }

  /** Stalls after a tenth of a second of steady state. */
  private void stallOnce(boolean here) {
    var steady = run.receiver.latency().steadyState();
    if (here && blocksAtStall < 0 && steady.holds() && (double) steady.samples() > RATE_HZ / 10) {
      long end = System.nanoTime() + (long) (1e3 * STALL_MICROS);
      while (System.nanoTime() < end) {
        LockSupport.parkNanos(end - System.nanoTime());
      }
      blocksAtStall = run.status().blocks();
    }
  }

  private SampleSource stalling(SampleSource source, boolean stalls) {
    return new SampleSource() {
      @Override
      public StreamInfo info() {
        return source.info();
      }

      @Override
      public int read(float[] re, float[] im, int max) throws IOException {
        stallOnce(stalls);
        return source.read(re, im, max);
      }

      @Override
      public void close() {}
    };
  }
}
