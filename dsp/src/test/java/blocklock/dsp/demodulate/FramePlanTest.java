package blocklock.dsp.demodulate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import blocklock.dsp.demodulate.Link.Reception;
import blocklock.dsp.simulate.Impairments.Echo;
import blocklock.dsp.waveform.FramePlan;
import blocklock.dsp.waveform.Waveform;
import blocklock.dsp.waveform.Waveform.Pilot;
import blocklock.dsp.waveform.WaveformBuilder;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.LongStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Coherent waveforms whose blocks differ in their guards and their cells. */
class FramePlanTest {
  enum Uneven {
    OFDM_GUARDS(Waveforms.ofdm(128, 12, 6, 1).guardLengths(List.of(20, 12, 12))),
    OFDM_GUARDS_ALIKE(Waveforms.ofdm(128, 9, 12, 7).guardLengths(List.of(10, 9, 9, 9, 9, 9, 9))),
    OFDM_FRAMES(Waveforms.fourPilots().frame(new Waveform.Frame(10, 130))),
    OFDM_TRAINING_BLOCK(withTrainingBlock()),
    SCATTERED_FRAMES(
        Waveforms.scattered(1024, 64)
            .guardLengths(List.of(96, 64))
            .frame(new Waveform.Frame(8, 1500))),
    SINGLE_CARRIER_GUARDS(Waveforms.modulated(32, 8).guardLengths(List.of(14, 8))),
    SINGLE_CARRIER_FRAMES(Waveforms.plain(32, 8).frame(new Waveform.Frame(12, 55))),
    SINGLE_CARRIER_CELLS(
        Waveforms.modulated(32, 8)
            .pilotPeriod(2)
            .pilots(
                List.of(new Pilot(0, 9, 1, 0), new Pilot(0, 20, -1, 0), new Pilot(1, 14, 0, 1))));

    @SuppressWarnings("ImmutableEnumChecker") // never changed once made
    private final WaveformBuilder waveform;

    Uneven(WaveformBuilder waveform) {
      this.waveform = waveform;
    }

    /** Block 0 of three is all pilots, and so has no data to deliver. */
    private static WaveformBuilder withTrainingBlock() {
      List<Pilot> pilots = new ArrayList<>();
      Random signs = new Random(3);
      for (int block = 0; block < 3; block++) {
        for (int carrier = -26; carrier <= 26; carrier++) {
          if (carrier != 0 && (block == 0 || Math.abs(carrier) == 7 * block)) {
            pilots.add(new Pilot(block, carrier, signs.nextBoolean() ? 1 : -1, 0));
          }
        }
      }
      return Waveforms.carriers(64, 16).pilotPeriod(3).pilots(pilots);
    }
  }

  @ParameterizedTest
  @EnumSource(Uneven.class)
  void everyBlockComesRightWithItsNumberAndItsCountOfCells(Uneven uneven) {
    Link link = new Link(uneven.waveform).snrDb(28);
    link.blocks = Math.max(60, 20_000 / link.waveform.blockSize());
    Reception reception = link.with(air -> air.drawnTaps(3).cfoHz(9000).leadSamples(1234)).run();

    FramePlan plan = FramePlan.of(link.waveform);
    assertThat(reception.blocks.stream().map(b -> reception.truth.nearestBlock(b.startSample)))
        .containsExactlyElementsOf(
            LongStream.range(0, link.blocks)
                .filter(block -> plan.block(block).data().length > 0)
                .boxed()
                .toList());
    for (Block block : reception.blocks) {
      long sent = reception.truth.nearestBlock(block.startSample);
      assertThat(block.numberInFrame).isEqualTo(sent % plan.frameBlocks());
      assertThat(block.count).isEqualTo(plan.block(sent).data().length);
    }
    assertThat(reception.errors.symbolErrorRate()).isLessThan(1e-3);
    assertThat(reception.timingError()).isLessThanOrEqualTo(1);
  }

  @ParameterizedTest
  @ValueSource(ints = {64, 1024})
  void aBlockCarriesItsChannelIfAsked(int size) {
    Link link = new Link(size == 64 ? Waveforms.fourPilots() : Waveforms.scattered(size, 128));
    link.blocks = 200L * 64 / size + 30;
    Block last = link.snrDb(35).with(air -> air.echo(new Echo(4, 0.5, 0))).run().last();

    // 1 + 0.5 exp(-j 2 pi 4 k / size) is 1.5 at a quarter of the rate, and 0.5 at an eighth.
    assertThat(last.channelCount).isEqualTo(size);
    assertThat(last.channel.power(size / 4) / last.channel.power(size / 8))
        .isCloseTo(9, within(0.5));
    assertThat(last.channel.power(size / 2)).isZero();
  }
}
