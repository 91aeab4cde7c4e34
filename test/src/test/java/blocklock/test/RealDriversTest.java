package blocklock.test;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import blocklock.dsp.kernel.Iq;
import blocklock.hw.RadioSettings;
import blocklock.hw.SampleSource;
import blocklock.hw.file.RecordingOptions;
import blocklock.hw.file.Recordings;
import blocklock.hw.net.RtlTcpSource;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.net.ConnectException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Debian's drivers and rtl_tcp, each alone in its process, over stand-ins for the hardware. */
class RealDriversTest {
  private static final int HACKRF_BUFFER_BYTES = 262_144;

  @TempDir Path folder;

  /** Checks the samples up to the first gap, as a busy machine may cause one. */
  static void assertIsRamp(Capture capture, float offset) {
    Iq heard = capture.samples();
    int count =
        capture.gaps().keySet().stream().filter(at -> at > 0).findFirst().orElse(heard.length());
    assertThat(count).isGreaterThan(Capture.RAMP_PERIOD);
    int first = Math.round((heard.re[0] - offset) * 128) + 125;
    Iq ramp = Capture.ramp(first + count);
    double worst = 0;
    for (int i = 0; i < count; i++) {
      worst = Math.max(worst, Math.abs(heard.re[i] - offset - ramp.re[first + i]));
      worst = Math.max(worst, Math.abs(heard.im[i] - offset - ramp.im[first + i]));
    }
    assertThat(worst).isLessThan(0.5 / 128);
  }

  @Test
  void anRtlSdrKeepsItsCorrectionAndItsSwitch() throws Exception {
    StandIn radio = StandIn.of("rtlsdr", folder);
    String flags =
        "--rate 250k --freq 200M --ppm 55.5 --gain 20 --setting biastee=1 --duration 0.05";
    Path samples = folder.resolve("heard.sigmf-data");
    ProcessBuilder command =
        radio.command("rx", flags + " -w ofdm-cp --set rate=50e3 --record", samples);
    assertThat(Program.run(command).expect(3).errors())
        .as("the ramp is no signal")
        .doesNotContain("asked the radio");
    TestRadio hardware = radio.hardware();
    assertThat(hardware.last("ppm")).isEqualTo("55");
    assertThat(hardware.last("frequency")).as("the half ppm left").isEqualTo("199999900");
    assertThat(hardware.last("bias_tee")).isEqualTo("1");
    assertThat(hardware.last("gain_tenths")).isEqualTo("200");
    assertThat(hardware.last("start")).as("buffers of 4 ms").isEqualTo("2048");
    try (SampleSource recorded =
        Recordings.open(samples.toString(), RecordingOptions.DEFAULTS, unheard -> {})) {
      assertThat(recorded.info().frequencyHz().orElseThrow()).isCloseTo(200e6, within(1.01));
      assertIsRamp(Capture.of(recorded, (int) recorded.info().sampleCount().orElseThrow()), 0);
    }
  }

  @Test
  void anRtlSdrReachesShortWavesOnlyByDirectSampling() throws Exception {
    StandIn.of("rtlsdr", folder).run(DriverScenarios.DirectSampling.class);
  }

  @Test
  void aHackRfSendsEverySampleAndNeverAtAGainThatWasNotSet() throws Exception {
    StandIn radio = StandIn.of("hackrf", folder);
    byte[] bytes = new byte[200_000];
    new Random(1).nextBytes(bytes);
    Path payload = Files.write(folder.resolve("payload"), bytes);
    String flags = "-w sc-link --rate 2M --payload";
    ProcessBuilder send = radio.command("tx", "--freq 434M --named-gain AMP=14 " + flags, payload);
    assertThat(Program.run(send).expect(0).errors()).contains("VGA", "lowest, 0 dB");
    assertThat(radio.hardware().account())
        .map(event -> event.name() + "=" + event.value())
        .containsSubsequence("tx_vga=0", "start=0", "amp=1", "stop=0");

    Path file = folder.resolve("expected.cs8");
    Program.run("tx", file, "-w", "sc-link", "--rate", "2M", "--payload", payload).expect(0);
    byte[] expected = Files.readAllBytes(file);
    byte[] sent = withoutSilentBuffers(Files.readAllBytes(radio.air()));
    assertThat(expected.length).isGreaterThan(20 * HACKRF_BUFFER_BYTES);
    assertThat(sent.length).isBetween(expected.length, expected.length + HACKRF_BUFFER_BYTES);
    assertThat(Arrays.mismatch(Arrays.copyOf(expected, sent.length), sent)).isEqualTo(-1);
  }

  /** Those before and after the signal, and those that a busy machine lets the driver put in. */
  private static byte[] withoutSilentBuffers(byte[] air) {
    ByteArrayOutputStream signal = new ByteArrayOutputStream();
    byte[] silence = new byte[HACKRF_BUFFER_BYTES];
    for (int at = 0; at < air.length; at += silence.length) {
      if (!Arrays.equals(air, at, at + silence.length, silence, 0, silence.length)) {
        signal.write(air, at, silence.length);
      }
    }
    return signal.toByteArray();
  }

  @Test
  void aHackRfReceivesWithEveryStageSetAndReportsTheGainThatItHas() throws Exception {
    StandIn.of("hackrf", folder).run(DriverScenarios.HackRfGains.class);
  }

  @Test
  void anAirspyRunsAtARateThatItHasAndSaysSo() throws Exception {
    StandIn.of("airspy", folder).run(DriverScenarios.AirspyRates.class);
  }

  @Test
  void rtlTcpKeepsWhatAClientDoesNotSetAndTakesACorrectionOfZero() throws Exception {
    StandIn radio = StandIn.of("rtlsdr", folder);
    Prerequisite.require("rtl-sdr", "sh", "-c", "command -v rtl_tcp");
    String port = String.valueOf(URI.create(Flowgraph.freeAddress()).getPort());
    ProcessBuilder command =
        new ProcessBuilder("rtl_tcp", "-a", "127.0.0.1", "-p", port, "-g", "30", "-P", "55");
    TestRadio hardware = radio.hardware();
    try (Program server = Program.start(radio.under(command))) {
      visit(server, port, hardware, 100_500_000, false);
      assertThat(hardware.last("ppm")).isEqualTo("55");
      visit(server, port, hardware, 200_000_000, true);
      assertThat(hardware.last("ppm")).isEqualTo("0");
    }
    assertThat(hardware.events("manual_gain")).map(TestRadio.Event::value).isEqualTo(List.of("1"));
    assertThat(hardware.last("gain_tenths")).isEqualTo("300");
  }

  private static void visit(
      Program server, String port, TestRadio hardware, int frequencyHz, boolean ppmGiven)
      throws Exception {
    Map<String, String> none = Map.of();
    RadioSettings asked =
        new RadioSettings(
            2.4e6, null, 1e8, null, Map.of(), false, null, null, 0, 0, none, none, ppmGiven, null);
    server.await(
        "rtl_tcp listens",
        () -> {
          try (RtlTcpSource source =
              new RtlTcpSource("rtltcp://127.0.0.1:" + port, asked, w -> {})) {
            source.start();
            // Unsigned bytes centre on 127.5, and are scaled by that.
            Capture capture = Capture.of(source, 5000);
            for (int i = 0; i < 5000; i++) {
              capture.samples().re[i] *= 127.5f / 128;
              capture.samples().im[i] *= 127.5f / 128;
            }
            assertIsRamp(capture, 0.5f / 128);
            // Commands are obeyed in order, so this one shows that all before it were.
            source.setFrequencyHz(frequencyHz);
            server.await(
                "the commands arrive", () -> hardware.last("frequency").equals("" + frequencyHz));
            return true;
          } catch (IOException failure) {
            if (failure.getCause() instanceof ConnectException) {
              return false;
            }
            throw failure;
          }
        });
  }
}
