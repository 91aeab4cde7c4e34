package blocklock.dsp.standard.drm;

import static blocklock.dsp.standard.drm.DrmTransmitter.SERVICE_ID;
import static blocklock.dsp.standard.drm.DrmTransmitter.entity;
import static blocklock.dsp.standard.drm.DrmTransmitter.join;
import static blocklock.dsp.standard.drm.DrmTransmitter.label;
import static org.assertj.core.api.Assertions.assertThat;

import blocklock.dsp.demodulate.Block;
import blocklock.dsp.demodulate.Signal;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.standard.Allocation;
import blocklock.dsp.standard.drm.DrmTransmitter.Cells;
import blocklock.dsp.waveform.FramePlan;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.Size;
import org.junit.jupiter.api.Test;

class StationDecoderTest {
  /** A station's cells, as an ideal chain would deliver them. */
  private static final class Link {
    final DrmTransmitter transmitter = new DrmTransmitter(Mode.B, 3);
    final StationLog log = new StationLog();
    final Random random = new Random(9);
    final FramePlan plan;
    final StationDecoder decoder;
    double snrDb = 30;
    int next;

    Link(boolean robustSdc) {
      transmitter.robustSdc = robustSdc;
      int layout = 3 << 3 | (robustSdc ? 1 : 0);
      Grid grid = new Grid(Mode.B, 3, false);
      plan = grid.superFrame(Fac.sdc(layout), Fac.msc(layout));
      decoder = new StationDecoder(new Station(grid, layout, Signal.of(plan)), log);
    }

    List<Block> blocks(List<Cells> frame) {
      List<Block> blocks = new ArrayList<>();
      for (Cells cells : frame) {
        Block block = Block.of(plan, false);
        block.numberInFrame = plan.inFrame(next++);
        block.count = addNoise(cells.data(), block.symbols, block.variances);
        block.reservedCount = addNoise(cells.fac(), block.reserved, block.reservedVariances);
        blocks.add(block);
      }
      return blocks;
    }

    int addNoise(Iq cells, Iq out, float[] variances) {
      double variance = Math.pow(10, -snrDb / 10);
      double sigma = Math.sqrt(variance / 2);
      Arrays.fill(variances, (float) variance);
      for (int i = 0; i < cells.length(); i++) {
        out.set(
            i,
            cells.re[i] + sigma * random.nextGaussian(),
            cells.im[i] + sigma * random.nextGaussian());
      }
      return cells.length();
    }

    void send(int frames) {
      for (int i = 0; i < frames; i++) {
        blocks(transmitter.frame(next / 15)).forEach(decoder::accept);
      }
    }

    long count(String key) {
      return (Long) log.describe().get(key);
    }

    @SuppressWarnings("unchecked")
    List<Map<String, Object>> services() {
      return (List<Map<String, Object>>) log.describe().get("services");
    }
  }

  @Test
  void servicesComeWithWhatTheFacAndTheSdcSayOfThem() {
    Link link = new Link(false);
    int time = 61_394 << 11 | 5 << 6 | 7;
    link.transmitter.service =
        frame -> DrmTransmitter.service(SERVICE_ID + frame % 2, 2 * (frame % 2)) | frame % 2 << 12;
    link.transmitter.entities =
        join(
            label(0, "Радио\u001b[2J  "),
            entity(5, 0, new byte[7]),
            label(2, " News"),
            entity(12, 0, "engKW".getBytes(StandardCharsets.US_ASCII)),
            entity(9, 0, new byte[] {(byte) 0xC4, 0}),
            entity(
                8, time >> 24, new byte[] {(byte) (time >> 16), (byte) (time >> 8), (byte) time}));
    link.send(6);

    assertThat(link.log.describe())
        .containsEntry("mode", "B")
        .containsEntry("bandwidth_hz", 10_000)
        .containsEntry("msc_constellation", "64qam")
        .containsEntry("interleaving", "long")
        .containsEntry("time", "2026-12-20T05:07Z")
        .containsEntry("facs_good", 6L)
        .containsEntry("sdcs_good", 2L);
    assertThat(link.services()).hasSize(2);
    assertThat(link.services().get(0))
        .containsEntry("id", SERVICE_ID)
        .containsEntry("label", "Радио\u001b[2J")
        .containsEntry("kind", "audio")
        .containsEntry("language", "English")
        .containsEntry("programme_type", "News")
        .containsEntry("country", "KW")
        .containsEntry("codec", "xHE-AAC")
        .containsEntry("conditional_access", false);
    assertThat(link.services().get(1))
        .containsEntry("id", SERVICE_ID + 1)
        .containsEntry("label", " News")
        .containsEntry("kind", "data");
  }

  @Property(tries = 60, seed = "5")
  void anySdcBehindAGoodCrcIsRead(@ForAll @Size(max = 76) byte[] field, @ForAll boolean robust) {
    Link link = new Link(robust);
    // Most random lengths would overrun the block at once, so some are made to fit.
    for (int at = 0; at < field.length && field[at] % 4 != 0; at += 2 + (field[at] >> 1)) {
      field[at] &= 0x0F;
    }
    link.transmitter.entities = field;
    link.send(2);

    assertThat(link.count("sdcs_good")).isOne();
    assertThat(link.services()).hasSize(1);
    assertThat((String) link.services().get(0).get("label")).doesNotEndWith(" ");
  }

  @Property(tries = 60, seed = "6")
  void anyFacBehindAGoodCrcIsReadOrRefused(@ForAll long seed, @ForAll boolean sameLayout) {
    Link link = new Link(false);
    long bits = new Random(seed).nextLong();
    bits = sameLayout ? (bits & ~(0xFL << 57 | 7L << 53)) | 3L << 57 : bits;
    for (long frame = 0; frame < 2; frame++) {
      long numbered = (bits & ~(3L << 61)) | frame << 61;
      link.blocks(link.transmitter.frame((int) frame, numbered)).forEach(link.decoder::accept);
    }

    boolean exists = (bits >> 57 & 0xF) < 6;
    boolean fits = (bits >> 57 & 0xF) == 3 && (bits >> 53 & 7) == 0;
    assertThat(link.count("facs_good")).isEqualTo(fits ? 2 : 0);
    assertThat(link.decoder.planFits()).isEqualTo(fits || !exists);
    assertThat(link.services().stream().map(service -> service.get("id")))
        .isEqualTo(fits ? List.of((int) (bits >> 20 & 0xFFFFFF)) : List.of());
  }

  @Test
  void oneStrayFacChangesNothing() {
    Link link = new Link(false);
    link.transmitter.service = n -> DrmTransmitter.service(n == 3 ? 7 : SERVICE_ID, n == 1 ? 3 : 0);
    link.send(4);
    link.transmitter.robustMsc = true;
    link.send(1);

    assertThat(link.decoder.planFits()).isTrue();
    assertThat(link.services()).hasSize(1);
    assertThat(link.services().get(0)).containsEntry("id", SERVICE_ID);
  }

  @Test
  void aPlanThatHasSlippedByAFrameDoesNotFit() {
    Link link = new Link(false);
    for (int frame = 1; frame < 3; frame++) {
      link.blocks(link.transmitter.frame(frame)).forEach(link.decoder::accept);
    }

    assertThat(link.decoder.planFits()).isFalse();
  }

  @Test
  void aLabelNeverGoesWithAnotherServicesIdentifier() {
    Link link = new Link(true);
    link.send(3);
    link.transmitter.service = frame -> DrmTransmitter.service(7, 0);
    link.transmitter.entities = label(0, "Other");

    link.send(1);
    assertThat(link.services().get(0))
        .containsEntry("id", SERVICE_ID)
        .containsEntry("label", "Test Wave");
    link.send(1);
    assertThat(link.services().get(0)).containsEntry("id", 7).containsEntry("label", "Other");
  }

  @Test
  void theSdcIsDecodedNearItsCodesLimit() {
    for (boolean robust : new boolean[] {false, true}) {
      Link link = new Link(robust);
      link.snrDb = robust ? 3.5 : 8;
      link.send(150);

      assertThat(link.count("sdcs_good")).isGreaterThanOrEqualTo(42);
      assertThat(link.count("sdcs_good") + link.count("sdcs_bad")).isEqualTo(50);
    }
  }

  @Test
  void noiseGivesNoService() {
    Link link = new Link(false);
    link.snrDb = -30;
    List<Cells> frame = link.transmitter.frame(0);
    for (int i = 0; i < 600; i++) {
      link.blocks(frame).forEach(link.decoder::accept);
    }

    assertThat(link.services()).isEmpty();
    assertThat(link.decoder.planFits()).isTrue();
    assertThat(link.log.describe()).containsEntry("facs_good", 0L).containsEntry("sdcs_bad", 200L);
  }

  @Test
  void decodingAllocatesNothing() {
    Link link = new Link(false);
    Block[] blocks = link.blocks(link.transmitter.frame(0)).toArray(Block[]::new);

    long bytes =
        Allocation.bytesOf(
            () -> {
              for (Block block : blocks) {
                link.decoder.accept(block);
              }
            });

    assertThat(bytes).isZero();
    assertThat(link.count("sdcs_good")).isPositive();
  }
}
