package blocklock.test;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PageHttpTest {
  private static final String TOKEN = "open-sesame";
  private static final String BEARER = "Authorization: Bearer " + TOKEN;
  private static final String STRANGER = "stranger.invalid";

  private static Served demo;
  @TempDir Path folder;

  @BeforeAll
  static void startDemo() throws Exception {
    ProcessBuilder command = LiveSignal.command("demo", "--snr=14");
    command.environment().put("BLOCKLOCK_UI_TOKEN", TOKEN);
    demo = Served.start(command);
  }

  @AfterAll
  static void stopDemo() throws Exception {
    demo.close();
  }

  private static int setSnr(String value, String... headers) throws Exception {
    return demo.send("POST /controls/snr", value, headers).status();
  }

  private static double snr() throws Exception {
    return demo.state().at("/controls/0/value").asDouble();
  }

  @Test
  void withATokenNothingIsShownWithoutIt() throws Exception {
    for (String path : List.of("/", "/state", "/metrics")) {
      assertThat(demo.get(path).status()).isEqualTo(401);
      assertThat(demo.get(path + "?token=open-sesam").status()).isEqualTo(401);
      assertThat(demo.get(path + "?token=" + TOKEN).status()).isEqualTo(200);
      assertThat(demo.send("GET " + path, "", demo.host(), BEARER).status()).isEqualTo(200);
    }
  }

  @Test
  void aControlWantsTheTokenItsOwnOriginAndHostAndANumberInRange() throws Exception {
    assertThat(setSnr("3", demo.host(), demo.origin())).isEqualTo(401);
    assertThat(setSnr("3", demo.host(), BEARER)).isEqualTo(403);
    for (String origin : List.of("http://" + STRANGER, "null", "http://127.0.0.1:1")) {
      assertThat(setSnr("3", demo.host(), "Origin: " + origin, BEARER)).isEqualTo(403);
    }
    assertThat(setSnr("3", "Host: " + STRANGER, "Origin: http://" + STRANGER, BEARER))
        .isEqualTo(403);
    assertThat(demo.send("GET /controls/snr", "3", demo.host(), demo.origin(), BEARER).status())
        .isEqualTo(405);
    for (String value : List.of("", "NaN", "51", "1e99", "3d", "0".repeat(65))) {
      assertThat(setSnr(value, demo.host(), demo.origin(), BEARER)).as(value).isEqualTo(400);
    }
    assertThat(snr()).isEqualTo(14);
    assertThat(setSnr("21.5", demo.host(), demo.origin(), BEARER)).isEqualTo(200);
    assertThat(snr()).isEqualTo(21.5);
  }

  @Test
  void thePolicyAllowsNoOutsideRequest() throws Exception {
    assertThat(demo.get("/?token=" + TOKEN).head())
        .contains("default-src 'none'", "connect-src 'self';", "frame-ancestors 'none'")
        .doesNotContain("unsafe");
  }

  @Test
  void stalledClientsHoldUpNeitherOthersNorTheReceiver() throws Exception {
    String page = "GET / HTTP/1.1\r\n" + demo.host() + "\r\n" + BEARER + "\r\n\r\n";
    List<Socket> stalled = new ArrayList<>();
    try {
      for (int i = 0; i < 24; i++) {
        stalled.add(demo.connect());
        // Some ask for more than their sockets hold and read none; the rest never finish asking.
        String asked = i < 4 ? page.repeat(200) : page.substring(0, 20);
        stalled.get(i).getOutputStream().write(asked.getBytes(UTF_8));
      }
      long blocks = demo.state().at("/status/blocks").asLong();
      Socket unfinished = stalled.get(23);
      unfinished.getOutputStream().write(page.substring(20).getBytes(UTF_8));
      assertThat(new String(unfinished.getInputStream().readNBytes(12), UTF_8))
          .as("the others were served while this one still waited")
          .isEqualTo("HTTP/1.1 200");
      demo.program()
          .await("more blocks", () -> demo.state().at("/status/blocks").asLong() > blocks + 1000);
    } finally {
      for (Socket socket : stalled) {
        socket.close();
      }
    }
  }

  @Test
  void aPortInUseIsRefusedBeforeAnyFileIsMade() throws Exception {
    Path out = folder.resolve("out");
    assertThat(
            Program.run("demo", "--ui", demo.url().getAuthority(), "--out", out).expect(2).errors())
        .contains("cannot listen on " + demo.url().getAuthority());
    assertThat(out).doesNotExist();
  }

  @Test
  void aReplayWithNoSignalIsServedToThisHostOnlyAndExitsWithItsOwnStatus() throws Exception {
    Path silence = Files.write(folder.resolve("a\"b\\c\nd.cf32"), new byte[80_000]);
    try (Served rx =
        Served.start(Program.command("rx", silence, "--waveform=sc-pm", "--rate=1M"))) {
      rx.program().await("the end", () -> rx.program().errors().contains("until Ctrl-C"));
      assertThat(rx.state().get("hint").asText()).contains("every sample is zero");
      assertThat(rx.send("GET /state", "", "Host: " + STRANGER).status()).isEqualTo(403);
      assertThat(rx.send("GET /state", "", "Host: localhost:9000").status()).isEqualTo(200);
      assertThat(rx.get("/metrics").body())
          .contains("a\\\"b\\\\c\\nd.cf32")
          .contains("\nblocklock_samples_total 10000.0\n", "\nblocklock_running 0.0\n")
          .contains("blocklock_latency_seconds_bucket{phase=\"start_up\",stage=\"demodulator\"");
      rx.interrupt().expect(3);
    }
  }
}
