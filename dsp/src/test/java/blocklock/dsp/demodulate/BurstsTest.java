package blocklock.dsp.demodulate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import blocklock.dsp.demodulate.Link.Reception;
import blocklock.dsp.frontend.Tuning;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.simulate.GaussianNoise;
import blocklock.dsp.waveform.ReceiverSettings;
import blocklock.dsp.waveform.Waveform.Guard;
import blocklock.dsp.waveform.WaveformBuilder;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class BurstsTest {
  private static final int BURSTS = 4;

  @SuppressWarnings("ImmutableEnumChecker") // the builders are only ever built
  enum Kind {
    PADDED(Waveforms.plain(16, 4).guard(Guard.ZP), 2),
    PREFIXED(Waveforms.plain(16, 4), 4),
    OFDM(Waveforms.ofdm(64, 16, 13, 1), 8);

    final WaveformBuilder waveform;
    final int fewestBlocks;

    Kind(WaveformBuilder waveform, int fewestBlocks) {
      this.waveform = waveform;
      this.fewestBlocks = fewestBlocks;
    }
  }

  private static Link bursts(WaveformBuilder waveform, int length, int pause) {
    Link link =
        new Link(waveform)
            .snrDb(25)
            .with(air -> air.bursts(length, pause).drawnTaps(3).cfoHz(3000))
            .with(air -> air.leadSamples(700).trailSamples(900));
    link.settings = ReceiverSettings.AUTO;
    link.blocks = (long) BURSTS * length;
    return link;
  }

  private static void assertWhole(Reception reception) {
    assertThat(reception.blocks).hasSize((int) reception.sent);
    for (int number = 0; number < reception.sent; number++) {
      assertThat(reception.blocks.get(number).startSample)
          .isCloseTo(reception.truth.startSample(number), within(4.0));
    }
    assertThat(reception.errors.symbolErrorRate()).isLessThan(0.02);
    assertThat(reception.missedBursts).isEmpty();
  }

  /** Squares give short bursts and pauses their share, and reach past the windows' lengths. */
  @Property(tries = 40, seed = "1", shrinking = ShrinkingMode.OFF)
  void everyBlockComesAndNoOtherAtAnyLengthAndPause(
      @ForAll Kind kind,
      @ForAll @IntRange(max = 100) int length,
      @ForAll @IntRange(min = 1, max = 100) int pause,
      @ForAll boolean startsAtOnce) {
    Link link =
        bursts(kind.waveform, kind.fewestBlocks + length * length / 70, 1 + pause * pause / 3);
    link.seed = 101L * length + pause;
    assertWhole(link.with(air -> air.leadSamples(startsAtOnce ? 0 : 700)).run());
  }

  @Test
  void aPauseOfWholeBlocksIsNotTakenForBlocks() {
    for (int length : new int[] {2, 100}) {
      for (int pause : new int[] {20, 40}) {
        assertWhole(bursts(Kind.PADDED.waveform, length, pause).run());
      }
    }
  }

  @Test
  void burstsOfEightyBlocksDoNotFallBetweenTheWindows() {
    Link link = bursts(Kind.OFDM.waveform, 80, 3001);
    link.blocks = 3200;
    Reception reception = link.run();
    assertWhole(reception);
    assertThat(reception.locks()).isEqualTo(40);
  }

  @Test
  void shapedPulsesComeAtAnyRateAndClockPhase() {
    Link link = bursts(Waveforms.modulated(32, 8).rolloff(0.25), 5, 901).ratio(2.5);
    assertWhole(link.with(air -> air.delay(0.3)).run());
  }

  @Test
  void neitherChunksNorASlowAcquisitionThreadChangeASymbol() {
    Link link = bursts(Kind.PREFIXED.waveform, 6, 333);
    List<Float> whole = symbols(link.run());
    assertThat(whole).hasSize(BURSTS * 6 * 15);
    link.chunk = 7;
    assertThat(symbols(link.run())).isEqualTo(whole);

    Queue<Runnable> work = new ArrayDeque<>();
    int[] chunks = {0};
    link.with(air -> air.trailSamples(5000));
    link.options = new Demodulator.Options(work::add, false, (step, nanos) -> {});
    link.betweenChunks =
        () -> {
          if (++chunks[0] % 90 == 0 && !work.isEmpty()) {
            work.remove().run();
          }
        };
    assertThat(symbols(link.run())).isEqualTo(whole);
  }

  @Test
  void aBurstThatCannotBeDecodedIsReportedAndGivesNoBlock() {
    Link link = bursts(Kind.PREFIXED.waveform, 6, 500);
    int second = 700 + 6 * 20 + 500;
    link.meddling =
        samples -> {
          Random random = new Random(1);
          for (int n = second; n < second + 6 * 20; n++) {
            samples.set(n, 0.07 * random.nextGaussian(), 0.07 * random.nextGaussian());
          }
          return samples;
        };
    Reception reception = link.run();
    assertThat(reception.blocks).hasSize((BURSTS - 1) * 6);
    assertThat(reception.missedBursts)
        .singleElement()
        .satisfies(from -> assertThat(from).isCloseTo(second, within(3L)));
  }

  /** {@code -Dblocklock.noiseSamples=1000000000} makes it the long run of the manual. */
  @Test
  void noiseGivesNeitherABlockNorABurst() {
    long samples = Long.getLong("blocklock.noiseSamples", 2_000_000);
    Reception reception = new Reception(bursts(Kind.PADDED.waveform, 2, 9).run().truth, 0, 0);
    Tuning tuning = new Tuning(Kind.PADDED.waveform.build(), 1e6, 0);
    var demodulator =
        new Demodulator(tuning, ReceiverSettings.AUTO, Demodulator.Options.PLAIN, reception);
    GaussianNoise noise = new GaussianNoise(1);
    Iq chunk = new Iq(4000);
    for (long done = 0; done < samples; done += chunk.length()) {
      chunk.clear();
      noise.add(chunk, 1);
      demodulator.accept(chunk, chunk.length());
    }
    demodulator.finish();
    assertThat(reception.blocks).isEmpty();
    assertThat(reception.missedBursts).isEmpty();
  }

  private static List<Float> symbols(Reception reception) {
    List<Float> symbols = new ArrayList<>();
    for (Block block : reception.blocks) {
      for (int i = 0; i < block.count; i++) {
        symbols.add(block.symbols.re[i]);
      }
    }
    return symbols;
  }
}
