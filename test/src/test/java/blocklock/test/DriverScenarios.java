package blocklock.test;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import blocklock.hw.RadioSettings;
import blocklock.hw.soapy.SoapySource;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;

/** Checks that {@link StandIn#run} runs in a process of their own, with one real driver loaded. */
final class DriverScenarios {
  private static final List<String> WARNINGS = new ArrayList<>();
  private static final TestRadio HARDWARE =
      new TestRadio(Path.of(Objects.requireNonNull(System.getenv("STAND_IN_ACCOUNT"))));

  private DriverScenarios() {}

  private static SoapySource open(
      String driver,
      Double rateHz,
      double hertz,
      Map<String, Double> gains,
      Map<String, String> set)
      throws IOException {
    RadioSettings asked =
        new RadioSettings(rateHz, null, hertz, null, gains, false, null, null, 0, 0, set, Map.of());
    SoapySource radio = new SoapySource("driver=" + driver, asked, WARNINGS::add);
    assertThat(StandIn.loadedModules())
        .containsExactly(Path.of(System.getenv("BLOCKLOCK_SOAPY_MODULES")).toRealPath());
    return radio;
  }

  static final class DirectSampling {
    public static void main(String[] none) throws IOException {
      assertThatThrownBy(() -> open("rtlsdr", 250e3, 6.155e6, Map.of(), Map.of()))
          .hasMessageContaining("this radio offers");
      try (SoapySource radio =
          open("rtlsdr", 250e3, 6.155e6, Map.of(), Map.of("direct_samp", "2"))) {
        assertThatThrownBy(() -> radio.setFrequencyHz(100e6)).hasMessageContaining("to 28.8 MHz");
      }
      assertThat(HARDWARE.last("direct_sampling")).isEqualTo("2");
      assertThat(HARDWARE.last("frequency")).isEqualTo("6155000");
      assertThat(WARNINGS).isEmpty();
      open("rtlsdr", 250e3, 7e6, Map.of(), Map.of("direct_samp", "3")).close();
      assertThat(WARNINGS).singleElement().asString().contains("it has 0, 1, 2");
    }

    private DirectSampling() {}
  }

  static final class HackRfGains {
    public static void main(String[] none) throws IOException, InterruptedException {
      try (SoapySource radio =
          open("hackrf", 1e6, 434e6, Map.of("LNA", 30.0, "AMP", 14.0), Map.of())) {
        radio.start();
        // The next buffers arrive while the first is half read.
        Capture.of(radio, Capture.RAMP_PERIOD);
        Thread.sleep(400);
        RealDriversTest.assertIsRamp(Capture.of(radio, 400_000), 0);
        assertGain(radio, 24 + 16 + 14);
        for (int gainDb : new int[] {0, 30, 51, 61, 116}) {
          radio.setGainDb(gainDb);
          assertGain(radio, gainDb - gainDb % 2);
        }
      }
      assertThat(WARNINGS).isEmpty();
    }

    private static void assertGain(SoapySource radio, int gainDb) throws IOException {
      int lna = Integer.parseInt(HARDWARE.last("lna"));
      int vga = Integer.parseInt(HARDWARE.last("vga"));
      assertThat(lna + vga + 14 * Integer.parseInt(HARDWARE.last("amp"))).isEqualTo(gainDb);
      assertThat(radio.gainDb()).hasValue(gainDb);
    }

    private HackRfGains() {}
  }

  static final class AirspyRates {
    public static void main(String[] none) throws IOException {
      try (SoapySource radio = open("airspy", 2.048e6, 222e6, Map.of("LNA", 9.0), Map.of())) {
        radio.start();
        RealDriversTest.assertIsRamp(Capture.of(radio, 200_000), 0);
        assertThat(radio.info().rateHz()).hasValue(2.5e6);
      }
      assertThat(WARNINGS).singleElement().asString().contains("2.048 MS/s and got 2.5 MS/s");
      assertThat(HARDWARE.account())
          .map(event -> event.name() + "=" + event.value())
          .contains("rate=2500000", "lna=9", "mixer=0", "vga=0");
      try (SoapySource unasked = open("airspy", null, 222e6, Map.of(), Map.of())) {
        unasked.start();
        assertThat(unasked.info().rateHz()).hasValue(Double.parseDouble(HARDWARE.last("rate")));
      }
    }

    private AirspyRates() {}
  }
}
