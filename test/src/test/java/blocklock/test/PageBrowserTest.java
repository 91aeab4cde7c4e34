package blocklock.test;

import static org.assertj.core.api.Assertions.assertThat;

import blocklock.dsp.standard.Standard;
import blocklock.dsp.standard.drm.Drm;
import blocklock.hw.SampleSource;
import blocklock.hw.file.RecordingOptions;
import blocklock.hw.file.Recordings;
import blocklock.receiver.identify.Target;
import blocklock.receiver.page.Page;
import blocklock.receiver.pipeline.Receiver;
import blocklock.receiver.pipeline.ReceiverBuilder;
import blocklock.receiver.standard.KnownStandard;
import java.lang.reflect.Proxy;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.Keys;

class PageBrowserTest {
  private static final int LAPTOP = 1366;
  private static final int PHONE = 360;
  private static final List<String> PLOTS =
      List.of(
          "spectrum", "waterfall", "constellation", "timing", "impulse", "response", "mer", "cfo");

  private static Browser browser;
  @TempDir Path folder;

  @BeforeAll
  static void startBrowser() throws InterruptedException {
    browser = new Browser();
  }

  @AfterAll
  static void stopBrowser() {
    if (browser != null) {
      browser.close();
    }
  }

  @Test
  void theDemoIsDrawnAndItsControlsChangeTheReception() throws Exception {
    ProcessBuilder command = LiveSignal.command("demo", "--snr=14", "--cfo=300");
    command.environment().put("BLOCKLOCK_UI_TOKEN", "open-sesame");
    try (Served demo = Served.start(command)) {
      Program program = demo.program();
      browser.open(demo.url().toString(), LAPTOP);
      program.await("a lock", () -> browser.text("#state").equals("Locked"));
      program.await("every plot", () -> browser.drawnPlots().equals(PLOTS));
      program.await("a MER below the SNR", () -> browser.figure("mer") < 16);

      program.await("a bit error rate", () -> browser.text("dd.ber").matches("0|\\d.\\de−\\d"));
      int sliderTop = browser.find("#control-snr").getLocation().getY();

      browser.find("#control-snr").sendKeys(Keys.END);
      program.await("a better MER", () -> browser.figure("mer") > 22);
      browser.find("#control-offset").sendKeys(Keys.ARROW_LEFT.toString().repeat(20));
      program.await("the new offset", () -> Math.abs(browser.figure("cfo") - 280) < 3);

      browser.find("#control-snr").sendKeys(Keys.HOME);
      program.await("a hint", () -> browser.text("#hint").startsWith("No signal"));
      assertThat(browser.find("#control-snr").getLocation().getY()).isEqualTo(sliderTop);
      assertThat(browser.text("#state")).isEqualTo("Searching");
      assertThat(browser.text("#events")).contains("Locked", "SNR 50 dB", "Lock lost");
      assertThat(browser.complaints()).isEmpty();
      demo.interrupt().expect(0);
    }
  }

  @Test
  void aServicesLabelFromTheAirIsShownAsText() throws Exception {
    Standard drm = new Drm();
    Map<String, Object> decoded = Map.of("services", List.of(Map.of("label", "<img src=x>\u202e")));
    // DRM in all but what it says that it has decoded.
    Standard hostile =
        (Standard)
            Proxy.newProxyInstance(
                Standard.class.getClassLoader(),
                new Class<?>[] {Standard.class},
                (self, method, arguments) ->
                    method.getName().equals("decoded") ? decoded : method.invoke(drm, arguments));
    Target target = Target.of(new KnownStandard("drm", "", "", sink -> hostile, List.of()));
    Path silence = Files.write(folder.resolve("silence.cs8"), new byte[2000]);
    Path report = folder.resolve("report.html");
    try (Page page = new Page(target.file());
        SampleSource source =
            Recordings.open(silence.toString(), RecordingOptions.DEFAULTS, note -> {})) {
      ReceiverBuilder builder = target.builder();
      page.attach(builder, source.info());
      Receiver receiver = builder.build(source);
      page.start(receiver, List.of());
      receiver.run();
      page.finish(null, () -> true);
      page.writeReport(report, false);
    }
    browser.open(report.toUri().toString(), PHONE);
    assertThat(browser.text("#decoded td")).isEqualTo("<img src=x>\\u202e");
    assertThat(browser.run("return document.images.length")).isEqualTo(0L);
    assertThat((Long) browser.run("return document.documentElement.scrollWidth"))
        .isLessThanOrEqualTo(PHONE);
    assertThat(browser.complaints()).isEmpty();
  }

  @Test
  void aRadioIsRetunedAndItsClippingIsNamed() throws Exception {
    MockRtlTcp.Script fullScale =
        client -> {
          client.write(MockRtlTcp.GREETING);
          while (true) {
            client.write(new byte[2000]);
            Thread.sleep(20);
          }
        };
    try (MockRtlTcp radio = new MockRtlTcp(fullScale);
        Served rx =
            Served.start(
                LiveSignal.command(
                    "rx", radio.address(), "--rate=50k", "--freq=433M", "--gain=30"))) {
      browser.open(rx.url().toString(), LAPTOP);
      rx.program().await("a hint", () -> browser.text("#hint").contains("Lower the gain"));

      browser.find("#control-gain").sendKeys(Keys.ARROW_LEFT);
      rx.program().await("less gain", () -> radio.commands.contains("4=299"));
      String all = Keys.chord(Keys.CONTROL, "a");
      browser.find("#control-frequency").sendKeys(all, "222.064", Keys.ENTER);
      rx.program().await("a new frequency", () -> radio.commands.contains("1=222064000"));
      browser.find("#control-frequency").sendKeys(all, "-5", Keys.ENTER);
      rx.program().await("a refusal", () -> browser.text("#refusal").contains("this radio offers"));
    }
  }

  @Test
  void aShortReplayStaysOnShowAndItsReportIsWholeAndKeepsNamesAsText() throws Exception {
    String markup = "<!--<script><img src=x onerror=alert(1)>%s\"&amp;";
    Path recording =
        Files.createDirectory(folder.resolve("<")).resolve("script>" + markup + ".cf32");
    Path report = folder.resolve("report.html");
    Program.run("tx", recording, "--waveform=sc-pm", "--duration=0.05", "--snr=20", "--cfo=900")
        .expect(0);
    ProcessBuilder command =
        Program.command(
            "rx", recording, "--waveform=sc-pm", "--rate=1M", "--report", report, "--json");
    try (Served rx = Served.start(command)) {
      rx.program().await("the end", () -> rx.program().errors().contains("until Ctrl-C"));
      for (String url : List.of(rx.url().toString(), report.toUri().toString())) {
        browser.open(url, PHONE);
        rx.program().await("every plot at " + url, () -> browser.drawnPlots().equals(PLOTS));
        assertThat(browser.text("#state")).isEqualTo("Ended");
        assertThat(browser.figure("cfo")).isBetween(850.0, 950.0);
        assertThat(browser.text("#about")).contains(markup);
        assertThat(browser.text("#events")).contains("Locked").doesNotContain("Lock lost");
        assertThat(browser.text("#latency")).contains("demodulator").doesNotContain("–");
        assertThat(browser.text("#latency-title")).isEqualTo("Processing time");
        assertThat(browser.run("return document.images.length")).isEqualTo(0L);
        assertThat((Long) browser.run("return document.documentElement.scrollWidth"))
            .isLessThanOrEqualTo(PHONE);
        assertThat(browser.complaints()).isEmpty();
      }
      assertThat(browser.run("return performance.getEntriesByType('resource').length"))
          .isEqualTo(0L);
      double blocks = rx.interrupt().expect(0).json().get("blocks").asDouble();
      assertThat(browser.figure("blocks")).isEqualTo(blocks);
    }
  }
}
