package blocklock.test;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** From ffmpeg through GNU Radio's transmitter and the whole program, and back into ffmpeg. */
class TransportStreamTest {
  @TempDir Path folder;

  private void ffmpeg(String words) throws Exception {
    String[] all = ("ffmpeg -nostdin -v error " + words).split(" ", -1);
    Program.run(new ProcessBuilder(all).directory(folder.toFile())).expect(0);
  }

  @Test
  void ffmpegPlaysTheToneOfTheServiceThatWeName() throws Exception {
    Prerequisite.require("ffmpeg", "ffmpeg", "-version");
    ffmpeg(
        "-f lavfi -i sine=750:r=48000:d=5 -mpegts_service_id 77 -metadata service_name=Tone a.ts");
    Path samples = folder.resolve("a.cf32");
    DvbtTest.transmit(folder.resolve("a.ts"), Stream.of(samples + ",2k,1/32,64qam,3/4,NH,900"));
    JsonNode decoded =
        Program.run(
                "rx",
                samples,
                "--rate",
                8e6,
                "-w",
                "DVB-T",
                "--ts",
                folder.resolve("b.ts"),
                "--json")
            .expect(0)
            .json()
            .get("decoded");
    assertThat(decoded.get("bandwidth_mhz").asInt()).isEqualTo(7);
    assertThat(decoded.at("/services/0/id").asInt()).isEqualTo(77);
    assertThat(decoded.at("/services/0/label").asText()).isEqualTo("Tone");
    ffmpeg("-i b.ts -t 2 -f s8 b.pcm");
    byte[] pcm = Files.readAllBytes(folder.resolve("b.pcm"));
    int cycles = 0;
    for (int i = 48_000; i < 96_000; i++) {
      cycles += pcm[i - 1] < 0 && pcm[i] >= 0 ? 1 : 0;
    }
    assertThat(cycles).isCloseTo(750, within(1));
  }
}
