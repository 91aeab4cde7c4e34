package blocklock.test;

import static org.assertj.core.api.Assertions.assertThat;

import blocklock.config.WaveformFiles;
import blocklock.receiver.output.PayloadFile;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

class TxTest {
  @TempDir Path folder;

  private ProcessBuilder command(String words) {
    return Program.command((Object[]) words.split(" ")).directory(folder.toFile());
  }

  private Program.Result run(String words) throws Exception {
    return Program.run(command(words));
  }

  @Test
  void theSamplesCarryThePayloadAndTheSavedBits() throws Exception {
    byte[] content = new byte[1000];
    new Random(1).nextBytes(content);
    Files.write(folder.resolve("a.jpg"), content);
    JsonNode summary =
        run("tx a.cf32 -w sc-zp --payload a.jpg --bits a.bits --json").expect(0).json();
    FloatBuffer samples =
        ByteBuffer.wrap(Files.readAllBytes(folder.resolve("a.cf32")))
            .order(ByteOrder.LITTLE_ENDIAN)
            .asFloatBuffer();
    byte[] bits = Files.readAllBytes(folder.resolve("a.bits"));
    assertThat(samples.remaining()).isEqualTo(40 * summary.get("blocks").asInt());
    var format = WaveformFiles.builtIn("sc-zp").payloadOrDefault();
    int bit = 0;
    try (PayloadFile copy = PayloadFile.create(folder.resolve("b.jpg"), format, false)) {
      while (samples.hasRemaining()) {
        float[] llrs = new float[30];
        // Eight symbols, the pilot, seven symbols, the padding.
        samples.get(llrs, 0, 16).get(new float[2]).get(llrs, 16, 14).get(new float[8]);
        copy.accept(llrs, 30);
        for (float llr : llrs) {
          assertThat(bits[bit / 8] >> (7 - bit++ % 8) & 1).isEqualTo(llr < 0 ? 1 : 0);
        }
      }
    }
    assertThat(bits).hasSize((bit + 7) / 8);
    assertThat(folder.resolve("b.jpg")).hasBinaryContent(content);
  }

  @Test
  void integersAreFilledWithoutClippingUnlessAskedFor() throws Exception {
    String words = "tx a.cs8 -w sc-link --snr 10 --echo 3 --duration 0.05 --json --force";
    JsonNode summary = run(words).expect(0).json();
    byte[] bytes = Files.readAllBytes(folder.resolve("a.cs8"));
    int peak = 0;
    for (byte each : bytes) {
      peak = Math.max(peak, Math.abs(each));
    }
    assertThat(bytes).hasSize(200_000);
    assertThat(peak).isBetween(64, 126);
    assertThat(summary.get("clipped_samples").asLong()).isZero();
    assertThat(run(words + " --amplitude 1").expect(0).errors()).contains("clipped");
  }

  @Test
  void noFileIsLostToARefusedCommand() throws Exception {
    Path kept = Files.writeString(folder.resolve("a.cf32"), "precious");
    assertThat(run("tx a.cf32 -w sc-pm").expect(2).errors()).contains("--force");
    assertThat(run("tx a.cf32 -w sc-pm --force --payload a.cf32").expect(2).errors())
        .contains("different files");
    assertThat(run("tx b.cf32 -w sc-link --payload a.cf32 --blocks 9").expect(2).errors())
        .contains("takes 544 blocks");
    assertThat(kept).hasContent("precious");
    assertThat(folder.resolve("b.cf32")).doesNotExist();
  }

  @Test
  void aSignalEndsAnEndlessRunWithAValidRecording() throws Exception {
    Path data = folder.resolve("a.sigmf-data");
    try (Program tx = Program.start(command("tx a -w sc-pm --forever --freq 915M --json"))) {
      tx.await("samples are written", () -> Files.exists(data) && Files.size(data) > 0);
      tx.process().destroy();
      assertThat(8 * tx.finish().expect(0).json().get("samples").asLong())
          .isEqualTo(Files.size(data));
    }
    JsonNode meta = new ObjectMapper().readTree(folder.resolve("a.sigmf-meta").toFile());
    assertThat(meta.at("/captures/0/core:frequency").asDouble()).isEqualTo(915e6);
  }

  @Test
  void aClosedPipeEndsAnEndlessRun() throws Exception {
    Process tx = command("tx - -w ofdm-cp --forever").start();
    try {
      try (InputStream samples = tx.getInputStream()) {
        assertThat(samples.readNBytes(1000)).hasSize(1000);
      }
      assertThat(tx.waitFor(2, TimeUnit.MINUTES)).isTrue();
      assertThat(tx.exitValue()).isZero();
    } finally {
      tx.destroyForcibly();
    }
  }

  @Test
  @EnabledOnOs(OS.LINUX)
  void aFullDiskIsAFailure() throws Exception {
    assertThat(run("tx /dev/full -w sc-pm --forever").expect(1).errors()).contains("/dev/full");
  }

  @Test
  void aPrintedWaveformIsAFileThatLoads() throws Exception {
    Files.writeString(folder.resolve("w.toml"), run("waveforms dvbt-2k").expect(0).output());
    assertThat(run("waveforms w.toml --json").expect(0).json().get("symbols_per_block").asInt())
        .isEqualTo(1512);
  }
}
