package blocklock.dsp.demodulate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import blocklock.dsp.demodulate.Link.Reception;
import blocklock.dsp.demodulate.RealAirTest.Family;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.simulate.Spans;
import blocklock.dsp.waveform.Constellation;
import blocklock.dsp.waveform.ReceiverSettings.ChannelMethod;
import blocklock.dsp.waveform.ReceiverSettings.EqualizerMethod;
import blocklock.dsp.waveform.ReceiverSettings.SyncMethod;
import blocklock.dsp.waveform.Waveform.Guard;
import blocklock.dsp.waveform.Waveform.Pilot;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Queue;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class DemodulatorTest {
  enum Impostor {
    SILENCE,
    NOISE_AND_DC,
    TONE,
    TONE_IN_NOISE,
    TONES_IN_STEP_WITH_THE_BLOCKS,
    NARROW_NOISE,
    FM
  }

  @ParameterizedTest
  @EnumSource(Impostor.class)
  void nothingElsePassesTheLockTest(Impostor impostor) {
    List<Link> links =
        List.of(
            new Link(Waveforms.modulated(32, 8)),
            new Link(Waveforms.plain(16, 4).guard(Guard.ZP)),
            new Link(Waveforms.trained(380, 20, 19, 3)),
            new Link(Waveforms.ofdm(64, 16, 4, 1)),
            new Link(Waveforms.differential(64, 16, 0)),
            raw(new Link(Waveforms.carriers(64, 16))),
            raw(new Link(Waveforms.carriers(64, 16).guard(Guard.ZP))));
    for (Link link : links) {
      link.blocks = 1;
      link.meddling = unused -> make(impostor);
      assertThat(link.snrDb(10).run().locks()).as("%s", link.waveform).isZero();
    }
  }

  @ParameterizedTest
  @EnumSource(Family.class)
  void theSizeOfTheChunksChangesNoSymbol(Family family) {
    Link link =
        family
            .link()
            .snrDb(14)
            .with(
                air ->
                    air.clockPpm(40)
                        .leadSamples(3000)
                        .lostSamples(Spans.once(3000 + 150 * family.period(), 75)));
    link.blocks = 300;
    List<Block> whole = link.run().blocks;
    assertThat(whole).hasSizeGreaterThan(275);
    for (int chunk : new int[] {1, 7}) {
      link.chunk = chunk;
      assertThat(numbers(link.run().blocks)).isEqualTo(numbers(whole));
    }
  }

  @Test
  void anAcquisitionBesideTheStreamGivesTheSameBlocksLater() {
    Link link = Family.OFDM.link().snrDb(14).with(air -> air.leadSamples(3000));
    List<Block> waited = link.run().blocks;
    Queue<Runnable> queued = new ArrayDeque<>();
    link.options = new Demodulator.Options(queued::add, false, (step, nanos) -> {});
    int[] chunks = {0};
    link.betweenChunks =
        () -> {
          while (++chunks[0] % 4 == 0 && !queued.isEmpty()) {
            queued.remove().run();
          }
        };
    assertThat(numbers(link.run().blocks)).isNotEmpty().isEqualTo(numbers(waited));
  }

  @ParameterizedTest
  @CsvSource({"14, 300e3", "14, -290e3", "12, 190e3"})
  void aSignalBeyondTheSearchIsNotLockedOnWhereThreeOfItsPilotsFit(int spacing, double cfoHz) {
    List<Pilot> pilots =
        IntStream.range(0, 4).mapToObj(i -> new Pilot(0, (2 * i - 3) * spacing / 2, 1, 0)).toList();
    Link link = new Link(Waveforms.fourPilots().pilots(pilots)).ratio(1.6).snrDb(22);
    link.blocks = 450;
    Reception reception = link.with(air -> air.cfoHz(cfoHz).leadSamples(4000)).run();
    assertThat(reception.mostlyWrong()).isZero();
  }

  @Test
  void rawCarriersComeAsSentWithAListOfPrefixes() {
    Link link =
        raw(new Link(Waveforms.carriers(128, 9).guardLengths(List.of(20, 9, 9, 9, 9, 9, 9))))
            .snrDb(30);
    Reception reception = link.with(air -> air.cfoHz(-3.3 * 1e6 / 128).leadSamples(777)).run();
    assertThat(reception.missing()).isZero();
    assertThat(reception.timingError()).isZero();
    Block last = reception.last();
    assertThat(last.cfoHz).isCloseTo(-3.3 * 1e6 / 128, within(30.0));
    int[] labels = new int[last.symbols.length()];
    reception.truth.labels(reception.sent - 1, labels);
    Iq point = new Iq(1);
    double re = 0;
    double im = 0;
    for (int i = 0; i < labels.length; i++) {
      Constellation.QPSK.map(labels[i], point, 0);
      re += last.symbols.re[i] * point.re[0] + last.symbols.im[i] * point.im[0];
      im += last.symbols.im[i] * point.re[0] - last.symbols.re[i] * point.im[0];
    }
    // One gain for all carriers, and that the link's own amplitude.
    assertThat(Math.hypot(re, im) / labels.length).isCloseTo(0.1, within(0.002));
  }

  @Test
  void rawZeroPaddedBlocksAreTimedThoughTheClockIsOff() {
    Link link = raw(new Link(Waveforms.carriers(256, 32).guard(Guard.ZP))).snrDb(15);
    Reception reception = link.with(air -> air.clockPpm(100).leadSamples(5000)).run();
    assertThat(reception.missing()).isZero();
    assertThat(reception.timingError()).isLessThan(2);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.1})
  void aRawLockEndsWithItsSignalThoughNoiseOrAToneGoesOn(double tone) {
    Link link = raw(new Link(Waveforms.carriers(128, 9))).snrDb(tone == 0 ? 1 : 15);
    link.blocks = 1000;
    link.meddling =
        samples -> {
          for (int i = 0; i < samples.length(); i++) {
            samples.re[i] += (float) (tone / 2 * Math.cos(Math.PI * i / 4));
            samples.im[i] += (float) (tone / 2 * Math.sin(Math.PI * i / 4));
          }
          return samples;
        };
    assertThat(link.with(air -> air.trailSamples(400_000)).run().blocks.size())
        .isBetween(950, 1500);
  }

  @Test
  void aLoudCrashSpoilsOnlyTheDifferentialBlocksThatItHits() {
    Link link = new Link(Waveforms.differential(256, 64, 20)).snrDb(25);
    link.meddling =
        samples -> {
          Random random = new Random(4);
          for (int i = 30_000; i < 30_400; i++) {
            samples.set(i, 3 * random.nextGaussian(), 3 * random.nextGaussian());
          }
          return samples;
        };
    assertThat(link.run().errors.symbolErrors()).isLessThan(4L * 208);
  }

  private static List<Integer> numbers(List<Block> blocks) {
    return blocks.stream()
        .map(
            b ->
                Objects.hash(
                    b.startSample,
                    b.cfoHz,
                    Arrays.hashCode(b.symbols.re),
                    Arrays.hashCode(b.symbols.im)))
        .toList();
  }

  private static Link raw(Link link) {
    return link.methods(SyncMethod.AUTO, ChannelMethod.NONE, EqualizerMethod.AUTO);
  }

  private static Iq make(Impostor impostor) {
    Random random = new Random(11);
    Iq out = new Iq(100_000);
    double re = 0;
    double im = 0;
    double phase = 0;
    for (int i = 0; i < out.length(); i++) {
      double noiseRe = random.nextGaussian();
      double noiseIm = random.nextGaussian();
      re += 0.02 * (noiseRe - re);
      im += 0.02 * (noiseIm - im);
      phase += 0.3 + re;
      double beat = (0.3 + 2 * Math.PI / 80) * i;
      switch (impostor) {
        case SILENCE -> out.set(i, 0, 0);
        case NOISE_AND_DC -> out.set(i, noiseRe + 5, noiseIm);
        case TONE -> out.set(i, Math.cos(0.3 * i), Math.sin(0.3 * i));
        case TONE_IN_NOISE ->
            out.set(i, 3 * Math.cos(0.3 * i) + noiseRe, 3 * Math.sin(0.3 * i) + noiseIm);
        case TONES_IN_STEP_WITH_THE_BLOCKS ->
            out.set(i, Math.cos(0.3 * i) + Math.cos(beat), Math.sin(0.3 * i) + Math.sin(beat));
        case NARROW_NOISE -> out.set(i, re, im);
        case FM -> out.set(i, Math.cos(phase), Math.sin(phase));
      }
    }
    return out;
  }
}
