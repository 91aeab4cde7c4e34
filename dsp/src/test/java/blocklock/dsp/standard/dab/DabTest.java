package blocklock.dsp.standard.dab;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import blocklock.dsp.demodulate.Block;
import blocklock.dsp.demodulate.BlockSink;
import blocklock.dsp.demodulate.Demodulator;
import blocklock.dsp.frontend.Tuning;
import blocklock.dsp.kernel.Fft;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.simulate.Impairments;
import blocklock.dsp.simulate.ImpairmentsBuilder;
import blocklock.dsp.simulate.Transmission;
import blocklock.dsp.standard.StandardDemodulator;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.ReceiverSettings;
import blocklock.dsp.waveform.Waveform;
import blocklock.dsp.waveform.Waveform.Frame;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** DAB from samples on. */
class DabTest {
  private static final double RATE = 2.048e6;

  private final List<ReceivedFrame> frames = new ArrayList<>();
  private final Dab dab = new Dab(ReceivedFrame.into(frames));
  private final Tuning tuning = new Tuning(dab.outline(), RATE, 0);
  private final DabTransmitter sent = new DabTransmitter(1000, EnsembleDecoderTest.THREE);
  private final List<Block> blocks = new ArrayList<>();
  private final BlockSink keeper =
      block -> {
        blocks.add(new Block(1536));
        block.copyTo(blocks.get(blocks.size() - 1), false);
      };

  private Iq transmit(Waveform waveform, ImpairmentsBuilder channel, int frameCount) {
    return new Transmission(waveform, channel.amplitude(1).build(), RATE, 76L * frameCount, 1, sent)
        .readAll();
  }

  private StandardDemodulator receive(Iq samples) {
    var demodulator =
        new StandardDemodulator(
            dab, tuning, new Demodulator.Options(null, true, (step, nanos) -> {}), keeper);
    demodulator.accept(samples, samples.length());
    demodulator.finish();
    return demodulator;
  }

  /** Takes 30 dB off from 700 kHz up, as a tuner's filter may, and then adds noise at 20 dB. */
  private static Iq withEdgeCut(Iq samples) {
    int size = 1 << 19;
    Iq cut = new Iq(size);
    samples.copyTo(0, cut, 0, Math.min(size, samples.length()));
    Fft fft = Fft.of(size);
    fft.forward(cut, cut);
    for (int bin = 0; bin < size; bin++) {
      double into = (BlockLayout.carrier(bin, size) * RATE / size - 700e3) / 40e3;
      double gain = Math.pow(10, -1.5 * Math.max(0, Math.min(1, into))) / size;
      cut.set(bin, cut.re[bin] * gain, cut.im[bin] * gain);
    }
    fft.inverse(cut, cut);
    Random random = new Random(1);
    double sigma = Math.sqrt(0.005 * cut.meanPower(0, size));
    for (int i = 0; i < size; i++) {
      cut.set(
          i, cut.re[i] + sigma * random.nextGaussian(), cut.im[i] + sigma * random.nextGaussian());
    }
    return cut;
  }

  @Test
  void aLiveStreamThatOutrunsTheSurveyIsTakenUpAgainAndItsLossIsCounted() {
    int frame = 196_608;
    Iq samples = transmit(dab.outline(), Impairments.builder().snrDb(15), 44);
    Queue<Runnable> tasks = new ArrayDeque<>();
    var options = new Demodulator.Options(tasks::add, true, (step, nanos) -> {});
    var demodulator = new StandardDemodulator(dab, tuning, options, keeper);
    Iq piece = new Iq(4096);
    for (int from = 0; from < samples.length(); from += piece.length()) {
      samples.copyTo(from, piece, 0, piece.length());
      demodulator.accept(piece, piece.length());
      // The survey takes longer than the backlog lasts, and each later task up to a frame.
      while (from >= 32 * frame && from % frame == 0 && !tasks.isEmpty()) {
        tasks.remove().run();
      }
    }
    assertThat(demodulator.state()).isEqualTo(Demodulator.State.LOCKED);
    assertThat(demodulator.skippedSamples()).isBetween(32L * frame, 33L * frame);
    assertThat(blocks.size()).isBetween(10 * 75, 12 * 75);
  }

  @Test
  void aCheapTunerGivesEveryFrameFromTheFirstOn() {
    receive(
        transmit(
            dab.outline(),
            Impairments.builder().snrDb(12).cfoHz(-98_300).clockPpm(80).leadSamples(30_000),
            6));
    assertThat(frames).hasSize(9);
    for (int i = 0; i < frames.size(); i++) {
      frames.get(i).assertWhole(sent, i);
    }
    assertThat(dab.decoded())
        .containsEntry("ensemble_id", DabTransmitter.ENSEMBLE)
        .containsEntry("ensemble_label", "Test Mux")
        .containsEntry("fibs_good", 72L)
        .containsEntry("fibs_bad", 0L);
    assertThat((List<?>) dab.decoded().get("services"))
        .hasSize(3)
        .first()
        .isEqualTo(Map.of("id", 0x4001L, "label", "Service 1", "type", "DAB+", "subchannel", 1));
  }

  @Test
  void atTwoDecibelsThreeQuartersOfTheFibsAreGood() {
    Iq samples = transmit(dab.outline(), Impairments.builder(), 12);
    Random random = new Random(2);
    double sigma = Math.sqrt(samples.meanPower(0, samples.length()) * Math.pow(10, -0.2) / 2);
    for (int i = 0; i < samples.length(); i++) {
      samples.set(
          i,
          samples.re[i] + sigma * random.nextGaussian(),
          samples.im[i] + sigma * random.nextGaussian());
    }
    receive(samples);
    assertThat((long) dab.decoded().get("fibs_good")).isGreaterThanOrEqualTo(108);
  }

  @Test
  void blocksStartOnTheFirstPathEvenIfALaterOneIsStronger() {
    Iq direct = transmit(dab.outline(), Impairments.builder().snrDb(30).leadSamples(5000), 3);
    Iq both = new Iq(direct.length());
    for (int i = 400; i < both.length(); i++) {
      both.set(i, 0.4 * direct.re[i] + direct.re[i - 400], 0.4 * direct.im[i] + direct.im[i - 400]);
    }
    double spread = receive(both).report().delaySpreadSeconds();
    assertThat(blocks).hasSize(225);
    for (int i = 0; i < blocks.size(); i++) {
      assertThat(blocks.get(i).startSample)
          .isCloseTo(5000 + i / 75 * 196_608 + (i % 75 + 1) * 2552, within(1.5));
      // A window that let in 50 samples of the next block would leave 20 dB.
      assertThat(blocks.get(i).merDb()).isGreaterThan(23);
    }
    assertThat(spread * RATE).isCloseTo(400 * 0.4 / 1.16, within(5.0));
  }

  @ParameterizedTest
  @CsvSource({
    "true, 70300, false",
    "false, -70300, false",
    "true, 0, true",
    "false, 0, true",
    "false, 20000, true"
  })
  void theGridAloneLocksOnTheRightCarriersWithEitherReference(
      boolean known, double cfoHz, boolean cut) {
    Waveform waveform =
        known ? dab.outline() : dab.outline().toBuilder().frame(new Frame(76, 2656)).build();
    Iq samples = transmit(waveform, Impairments.builder().cfoHz(cfoHz).snrDb(cut ? 60 : 15), 3);
    samples = cut ? withEdgeCut(samples) : samples;
    Demodulator grid =
        new Demodulator(tuning, ReceiverSettings.AUTO, Demodulator.Options.PLAIN, keeper);
    grid.accept(samples, samples.length());
    grid.finish();
    assertThat(blocks)
        .hasSizeGreaterThan(190)
        .allSatisfy(block -> assertThat(block.cfoHz).isCloseTo(cfoHz, within(50.0)));
  }

  @Test
  void anotherSignalOnItsGridIsNotTakenForDab() {
    receive(new Transmission(dab.outline(), Impairments.NONE, RATE, 160, 1).readAll());
    assertThat(blocks).isEmpty();
    assertThat(dab.decoded()).containsEntry("fibs_good", 0L).containsEntry("services", List.of());
  }
}
