package blocklock.receiver.transmit;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import blocklock.config.WaveformFile;
import blocklock.config.WaveformFiles;
import blocklock.dsp.demodulate.Block;
import blocklock.dsp.simulate.DataSource;
import blocklock.dsp.simulate.ErrorCounter;
import blocklock.dsp.simulate.IdealReceiver;
import blocklock.dsp.simulate.Impairments;
import blocklock.dsp.simulate.Transmission;
import blocklock.dsp.waveform.Waveform;
import blocklock.hw.SampleSink;
import blocklock.hw.file.RecordingHeader;
import blocklock.hw.file.Recordings;
import blocklock.receiver.output.OutputFolder;
import blocklock.receiver.pipeline.BlockOutput;
import blocklock.receiver.pipeline.Receiver;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A waveform whose blocks hold 0, 48 and 44 data symbols, from the transmitter to the files. */
class UnevenBlocksTest {
  private static final int BLOCKS = 600;

  @TempDir Path folder;

  private static WaveformFile uneven() {
    StringBuilder pilots = new StringBuilder();
    Random random = new Random(1);
    for (int carrier = -26; carrier <= 26; carrier++) {
      int[] blocks =
          carrier == 0
              ? new int[0]
              : carrier % 14 == 7 || carrier % 14 == -7
                  ? new int[] {0, 1, 2}
                  : carrier % 12 == 0 ? new int[] {0, 2} : new int[] {0};
      for (int block : blocks) {
        pilots.append(
            "[%d, %d, %d.0, 0.0], ".formatted(block, carrier, random.nextBoolean() ? 1 : -1));
      }
    }
    return WaveformFiles.parse(
        "uneven",
        WaveformFiles.builtInText("ofdm-cp"),
        List.of("pilot_period=3", "pilots=[" + pilots + "]", "constellation=16qam"));
  }

  @Test
  void theBitsThatWereSentComeOutPackedAndAreScoredAsRight() throws IOException {
    WaveformFile file = uneven();
    Waveform waveform = file.waveform();
    byte[] bits = new byte[BLOCKS / 3 * (48 + 44) * 4 / 8];
    new Random(2).nextBytes(bits);
    Impairments link =
        Impairments.builder().snrDb(30).cfoHz(900).leadSamples(700).trailSamples(700).build();
    Supplier<Transmission> air =
        () -> new Transmission(waveform, link, 1e6, BLOCKS, 1, DataSource.ofBits(waveform, bits));

    ByteArrayOutputStream sent = new ByteArrayOutputStream();
    try (SampleSink sink =
        Recordings.create(
            folder.resolve("a.cf32").toString(),
            Optional.empty(),
            RecordingHeader.of(1e6, ""),
            false)) {
      new Sender(air.get()).send(sink, sent, Long.MAX_VALUE, () -> false);
    }
    assertThat(sent.toByteArray()).isEqualTo(bits);

    Transmission transmission = air.get();
    ErrorCounter errors = new ErrorCounter(transmission.truth());
    try (OutputFolder out = new OutputFolder(folder, waveform, "")) {
      Receiver receiver =
          Receiver.of(waveform, file.receiver())
              .output(out)
              .output(block -> errors.accept(block.startSample, block.symbols))
              .build(new SimulatedSource(transmission));
      receiver.run();
      assertThat(receiver.symbolsPerBlock()).isEqualTo(48);
    }
    assertThat(folder.resolve("bits.bin")).hasBinaryContent(bits);
    assertThat(folder.resolve("symbols.sigmf-data")).hasSize(8L * 2 * bits.length);
    List<String> table = Files.readAllLines(folder.resolve("blocks.csv"));
    assertThat(table.get(1)).endsWith(",1,48,4");
    assertThat(table.get(2)).endsWith(",2,44,4");
    assertThat(errors.symbols()).isEqualTo(2L * bits.length);
    assertThat(errors.symbolErrors() + errors.missingBlocks() + errors.strayBlocks()).isZero();

    // 16-QAM on a flat channel has 3.7% symbol errors at 14 dB.
    assertThat(new IdealReceiver(transmission.truth(), 0, BLOCKS).symbolErrorRate(14))
        .isBetween(0.032, 0.042);
  }

  @Test
  void aPayloadIsRefusedWithTheReason() {
    assertThatThrownBy(() -> uneven().payloadOrDefault())
        .isInstanceOf(IllegalArgumentException.class)
        .hasMessageContaining("same number of data symbols");
  }

  @Test
  void anOutputThatAsksGetsTheChannel() throws IOException {
    WaveformFile file = uneven();
    Impairments link =
        Impairments.builder().snrDb(40).echo(new Impairments.Echo(4, 0.5, 0)).build();
    double[] ratio = new double[1];
    BlockOutput output =
        new BlockOutput() {
          @Override
          public boolean needsChannel() {
            return true;
          }

          @Override
          public void accept(Block block) {
            ratio[0] =
                block.channelCount == 64 ? block.channel.power(16) / block.channel.power(8) : 0;
          }
        };
    Receiver.of(file.waveform(), file.receiver())
        .output(output)
        .build(new SimulatedSource(new Transmission(file.waveform(), link, 1e6, 300, 1)))
        .run();
    // The echo adds to carrier 16 and takes from carrier 8: (1.5 / 0.5)^2.
    assertThat(ratio[0]).isBetween(8.0, 10.0);
  }
}
