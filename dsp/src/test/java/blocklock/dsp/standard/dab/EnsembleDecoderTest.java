package blocklock.dsp.standard.dab;

import static org.assertj.core.api.Assertions.assertThat;

import blocklock.dsp.demodulate.Block;
import blocklock.dsp.standard.Allocation;
import blocklock.dsp.standard.PacketSink;
import blocklock.dsp.standard.dab.DabTransmitter.Stream;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class EnsembleDecoderTest {
  static final List<Stream> THREE =
      List.of(
          Stream.unequal(1, 0, 35), Stream.equal(2, 96, 1, 1, 63), Stream.equal(63, 816, 0, 2, 48));

  private final List<ReceivedFrame> frames = new ArrayList<>();
  private final EnsembleDecoder decoder = new EnsembleDecoder(ReceivedFrame.into(frames));

  private void receive(DabTransmitter sent, int from, int to) {
    IntStream.range(from, to).mapToObj(sent::block).forEach(decoder::accept);
  }

  private void assertAllWhole(DabTransmitter sent, int first, int count) {
    assertThat(frames).hasSize(count);
    for (int i = 0; i < count; i++) {
      frames.get(i).assertWhole(sent, first + i);
    }
  }

  @Test
  void unequalProfilesHaveTheSizesAndRatesOfTable8() {
    int[] units = {
      16, 21, 24, 29, 35, 24, 29, 35, 42, 52, 29, 35, 42, 52, 32, 42, 48, 58, 70, 40, 52, 58, 70,
      84, 48, 58, 70, 84, 104, 58, 70, 84, 104, 64, 84, 96, 116, 140, 80, 104, 116, 140, 168, 96,
      116, 140, 168, 208, 116, 140, 168, 208, 232, 128, 168, 192, 232, 280, 160, 208, 280, 192, 280,
      416
    };
    List<Protection> all = IntStream.range(0, 64).mapToObj(Protection::unequal).toList();
    assertThat(all.stream().mapToInt(Protection::units).toArray()).isEqualTo(units);
    assertThat(all)
        .allSatisfy(each -> assertThat(64 * each.units() - each.sentBits()).isIn(0, 4, 8));
    assertThat(all.stream().map(each -> each.bits() / 24.0).distinct())
        .containsExactly(
            32., 48., 56., 64., 80., 96., 112., 128., 160., 192., 224., 256., 320., 384.);
    assertThat(all.get(35).type()).isEqualTo(0x12);
  }

  @ParameterizedTest
  @CsvSource({
    "0,0,12,8",
    "0,1,8,8",
    "0,2,6,8",
    "0,3,4,8",
    "1,0,27,32",
    "1,1,21,32",
    "1,2,18,32",
    "1,3,15,32"
  })
  void equalProfilesFillTheirCapacityExactly(int option, int level, int units, int kilobits) {
    for (int n : new int[] {1, 2, 7, 864 / units}) {
      Protection protection = Protection.equal(option, level, n * units);
      assertThat(protection.sentBits()).isEqualTo(64 * n * units);
      assertThat(protection.bits()).isEqualTo(24 * n * kilobits);
    }
  }

  @Test
  void everyKindOfProtectionComesOutAsItWasSent() {
    List<Stream> first =
        new ArrayList<>(List.of(Stream.unequal(0, 0, 63), Stream.unequal(1, 416, 0)));
    List<Stream> second = new ArrayList<>(List.of(Stream.unequal(0, 0, 23)));
    for (int level = 0; level < 4; level++) {
      first.add(
          Stream.equal(2 + level, 500 + 20 * level, 0, level, new int[] {12, 8, 18, 8}[level]));
      second.add(
          Stream.equal(2 + level, 100 + 60 * level, 1, level, new int[] {27, 42, 54, 15}[level]));
    }
    for (List<Stream> streams : List.of(first, second, List.of(Stream.equal(9, 0, 1, 3, 855)))) {
      frames.clear();
      EnsembleDecoder fresh = new EnsembleDecoder(ReceivedFrame.into(frames));
      DabTransmitter sent = new DabTransmitter(4992, streams);
      IntStream.range(40, 6 * 75).mapToObj(sent::block).forEach(fresh::accept);
      assertAllWhole(sent, 4, 5);
    }
  }

  @Test
  void aReconfigurationLosesNoFrame() {
    // One moves, one shrinks, one grows, one changes its protection, one ends and one begins.
    List<Stream> before =
        List.of(
            Stream.unequal(1, 0, 35),
            Stream.equal(2, 96, 0, 2, 60),
            Stream.equal(3, 156, 0, 2, 24),
            Stream.equal(4, 180, 0, 2, 24),
            Stream.unequal(5, 204, 2));
    List<Stream> after =
        List.of(
            Stream.unequal(1, 30, 35),
            Stream.equal(2, 0, 0, 2, 30),
            Stream.equal(3, 126, 0, 2, 48),
            Stream.equal(4, 180, 0, 0, 24),
            Stream.unequal(6, 204, 9));
    DabTransmitter sent = new DabTransmitter(4980, before, after, 22);
    receive(sent, 0, 11 * 75);
    assertAllWhole(sent, 0, 29);
  }

  @Test
  void whatIsNoLongerNamedIsForgotten() {
    DabTransmitter sent = new DabTransmitter(0, THREE, THREE.subList(0, 2), 8);
    Ensemble ensemble = new Ensemble();
    FigReader reader = new FigReader(ensemble);
    for (int fib = 0; fib < 400; fib++) {
      reader.read(sent.fic(fib / 3), fib % 3 * 32);
    }
    assertThat(ensemble.services())
        .extracting(service -> service.id)
        .containsExactly(0x4001L, 0x4002L);
  }

  @ParameterizedTest
  @CsvSource({"400, 410, false", "380, 900, false", "380, 900, true", "451, 452, true"})
  void theCountRunsOnThroughAGapAndNoWrongFrameIsUnmarked(int from, int to, boolean dropped) {
    DabTransmitter sent = new DabTransmitter(240, THREE);
    receive(sent, 0, from);
    decoder.lockChanged(false, 0);
    for (int number = to; number < 18 * 75; number++) {
      Block block = sent.block(number);
      block.startSample -= dropped ? 2552 * (to - from) : 0;
      decoder.accept(block);
    }
    assertThat(frames).hasSize(72 - 15);
    for (int i = 0; i < frames.size(); i++) {
      frames.get(i).assertNumbered(sent.count(i));
      if (!frames.get(i).marked()) {
        frames.get(i).assertCarries(sent, i);
      }
    }
    frames.get(0).assertWhole(sent, 0);
    frames.get(56).assertWhole(sent, 56);
    long marked = frames.stream().filter(ReceivedFrame::marked).count();
    assertThat(decoder.report().values()).containsEntry("frames_bad", marked);
    assertThat(marked).isBetween(to - from > 75 ? 28L : 0, (to - from) / 18L + 20);
  }

  @Test
  void aLongGapIsNotFilledAndTheCountJumpsOverIt() {
    DabTransmitter sent = new DabTransmitter(0, THREE);
    receive(sent, 0, 4 * 75);
    frames.clear();
    receive(sent, 100 * 75, 105 * 75);
    assertAllWhole(sent, 400, 5);
  }

  @Test
  void framesOfNoiseAreMarked() {
    DabTransmitter sent = new DabTransmitter(0, THREE);
    Random random = new Random(1);
    for (int number = 0; number < 5 * 75; number++) {
      Block block = sent.block(number);
      for (int i = 0; i < 1536 && number >= 3 && number % 75 >= 3; i++) {
        block.symbols.set(i, random.nextGaussian(), random.nextGaussian());
      }
      decoder.accept(block);
    }
    assertThat(frames).hasSize(5).allMatch(ReceivedFrame::marked);
  }

  @Test
  void nothingIsAllocatedForABlock() {
    DabTransmitter sent = new DabTransmitter(0, THREE);
    Block[] blocks = IntStream.range(0, 10 * 75).mapToObj(sent::block).toArray(Block[]::new);
    EnsembleDecoder quiet = new EnsembleDecoder(PacketSink.NONE);
    Runnable all =
        () -> {
          for (Block block : blocks) {
            quiet.accept(block);
          }
        };
    assertThat(Allocation.bytesOf(all)).isZero();
  }
}
