package blocklock.receiver.pipeline;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import blocklock.config.WaveformFile;
import blocklock.config.WaveformFiles;
import blocklock.dsp.kernel.Iq;
import blocklock.hw.SampleSource;
import blocklock.receiver.pipeline.Threading.Wait;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(120)
class ReceiverTest {
  private static final WaveformFile FILE = WaveformFiles.builtIn("sc-pm");
  private final MemorySource source = MemorySource.of(FILE, 1500);

  private static ReceiverBuilder builder(int threads, int slotSamples) {
    return Receiver.of(FILE.waveform(), FILE.receiver())
        .threading(new Threading(threads, Wait.BLOCKING, slotSamples));
  }

  @Test
  void chunksSlotsThreadsAndWaitingChangeNoSymbol() throws IOException {
    List<Integer> expected = fingerprints(builder(1, 4096), source);
    assertThat(expected).hasSize(1500);
    for (int chunk : new int[] {1, 7, 4096}) {
      for (int threads = 1; threads <= 3; threads++) {
        MemorySource again = source.again();
        again.chunk = chunk;
        Threading threading =
            new Threading(threads, chunk == 7 ? Wait.SLEEPING : Wait.BLOCKING, 300 * threads);
        assertThat(fingerprints(builder(1, 1).threading(threading), again)).isEqualTo(expected);
      }
    }
  }

  @Test
  void aLiveSourceGivesTheBlocksThatItsReplayDoes() throws IOException {
    MemorySource live = source.again();
    live.live = true;
    assertThat(fingerprints(builder(1, 4096), live))
        .isEqualTo(fingerprints(builder(1, 4096), source));
  }

  @Test
  void nothingOfAOneBlockStreamIsLostAtShutdown() throws IOException {
    AtomicLong seen = new AtomicLong();
    for (int run = 0; run < 1000; run++) {
      MemorySource oneBlock = new MemorySource(new Iq(40), 1e6);
      Status status =
          builder(1 + run % 3, 16)
              .tap((samples, count, lost) -> seen.addAndGet(count))
              .build(oneBlock)
              .run();
      assertThat(status.samples()).isEqualTo(40);
    }
    assertThat(seen.get()).isEqualTo(40_000);
  }

  @ParameterizedTest
  @ValueSource(ints = {1, 2, 3})
  void aFailureInAnyStageEndsAnEndlessStreamAndIsThrown(int threads) {
    List<ReceiverBuilder> failing =
        List.of(
            builder(threads, 256).tap((samples, count, lost) -> fail()),
            builder(threads, 256).observer(insight -> fail()),
            builder(threads, 256).output(block -> fail()));
    for (ReceiverBuilder builder : failing) {
      MemorySource endless = endless();
      assertThatThrownBy(() -> builder.build(endless).run()).hasRootCauseMessage("broken");
      assertThat(endless.closed).isTrue();
    }
  }

  @Test
  void whatCameBeforeTheSourceFailedIsStillDelivered() {
    MemorySource failing =
        new MemorySource(source.samples, 1e6) {
          @Override
          public int read(float[] re, float[] im, int max) throws IOException {
            int count = super.read(re, im, max);
            if (count == END) {
              throw new IOException("unplugged");
            }
            return count;
          }
        };
    Receiver receiver = builder(2, 4096).build(failing);
    assertThatThrownBy(receiver::run).isInstanceOf(IOException.class).hasMessage("unplugged");
    assertThat(receiver.status().blocks()).isEqualTo(1500);
  }

  @Test
  void stopEndsAnEndlessStream() throws IOException {
    Receiver[] receiver = new Receiver[1];
    receiver[0] = builder(2, 4096).output(block -> receiver[0].stop()).build(endless());
    assertThat(receiver[0].run().blocks()).isPositive();
  }

  @Test
  void theDurationIsKeptToTheSample() throws IOException {
    assertThat(builder(1, 4096).durationSeconds(0.012345).build(source).run().samples())
        .isEqualTo(12_345);
  }

  @Test
  void aLiveSourceDropsCountsAndFlagsWhatAStalledStageHasNoRoomFor() throws IOException {
    CountDownLatch overrun = new CountDownLatch(1);
    MemorySource radio =
        new MemorySource(MemorySource.of(FILE, 4000).samples, 1e6) {
          @Override
          public int read(float[] re, float[] im, int max) throws IOException {
            if (position > samples.length() / 2) {
              overrun.countDown();
              LockSupport.parkNanos(200_000);
            }
            return super.read(re, im, max);
          }
        };
    radio.live = true;
    long[] tapped = new long[2];
    SampleTap stall =
        (samples, count, lost) -> {
          while (overrun.getCount() > 0) {
            LockSupport.parkNanos(100_000);
          }
          tapped[0] += count;
          tapped[1] += lost;
        };
    Status status = builder(1, 32).tap(stall).build(radio).run();
    assertThat(status.ringDroppedSamples()).isGreaterThan(40_000).isEqualTo(tapped[1]);
    assertThat(status.samples()).isEqualTo(tapped[0]).isEqualTo(radio.samples.length() - tapped[1]);
    assertThat(status.locks()).isGreaterThan(1);
  }

  @Test
  void aGapOfUnknownLengthIsCountedApart() throws IOException {
    MemorySource gappy =
        new MemorySource(source.samples, 1e6) {
          @Override
          public long lostBeforeLastRead() {
            return position == 5 * 4096 ? SampleSource.UNKNOWN_LOSS : position == 9 * 4096 ? 77 : 0;
          }
        };
    Status status = builder(1, 4096).build(gappy).run();
    assertThat(
            List.of(
                status.gaps(), status.unmeasuredGaps(), status.droppedSamples(), status.locks()))
        .containsExactly(2L, 1L, 77L, 3L);
  }

  private MemorySource endless() {
    return new MemorySource(source.samples, 1e6) {
      @Override
      public int read(float[] re, float[] im, int max) throws IOException {
        position = position == samples.length() ? 0 : position;
        return super.read(re, im, max);
      }
    };
  }

  private static void fail() {
    throw new ArithmeticException("broken");
  }

  private static List<Integer> fingerprints(ReceiverBuilder builder, SampleSource source)
      throws IOException {
    List<Integer> all = new ArrayList<>();
    builder
        .output(
            b ->
                all.add(
                    Objects.hash(
                        b.startSample,
                        Arrays.hashCode(b.symbols.re),
                        Arrays.hashCode(b.symbols.im))))
        .build(source)
        .run();
    return all;
  }
}
