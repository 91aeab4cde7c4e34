package blocklock.test;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import blocklock.dsp.kernel.Iq;
import blocklock.hw.BadInputException;
import blocklock.hw.RadioSettings;
import blocklock.hw.soapy.SoapySink;
import blocklock.hw.soapy.SoapySource;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Finding, opening and setting up radios, through the real SoapySDR library. */
class SoapySettingsTest extends RadioFixture {
  private static RadioSettings settings(
      Double wantedRateHz, Map<String, Double> gains, String antenna, double ppm, int channel) {
    return new RadioSettings(
        null,
        wantedRateHz,
        100e6,
        null,
        gains,
        false,
        antenna,
        1.5e6,
        ppm,
        channel,
        Map.of("biastee", "1"),
        Map.of("bufflen", "4096"));
  }

  @Test
  void everySettingReachesTheDriver() throws IOException {
    open("usb=true", settings(1e6, Map.of("lna", 17.0), "b", 0, 1)).close();
    assertThat(radio.account())
        .map(event -> event.name() + "=" + event.value())
        .contains("LNA=17", "agc=0", "antenna=B", "bandwidth=1500000", "biastee=true")
        .contains("channel=1", "mtu=1024");
    assertThat(warnings).isEmpty();
  }

  @Test
  void aRateAndFrequencyThatWereChangedAreSaidOnceAndUsed() throws IOException {
    RadioSettings asked = RadioSettings.of(2.4e6, 222.064e6, null);
    try (SoapySource source = open("rate_step=5e5,frequency_step=1e5", asked)) {
      assertThat(source.info().rateHz()).hasValue(2.5e6);
      assertThat(source.info().frequencyHz()).hasValue(222.1e6);
    }
    assertThat(warnings)
        .containsExactly(
            "asked the radio for 2.4 MS/s and got 2.5 MS/s, which is used",
            "asked the radio for 222.064 MHz and got 222.1 MHz, which is used");
  }

  @ParameterizedTest
  @CsvSource({"1e6, 1e6", "2.048e6, 2.5e6"})
  void withoutARateOneOnOfferIsPicked(double wanted, double picked) throws IOException {
    try (SoapySource source = open("rates=1e7+1e6+2.5e6", settings(wanted, Map.of(), null, 0, 0))) {
      assertThat(source.info().rateHz()).hasValue(picked);
    }
    assertThat(warnings).isEmpty();
  }

  @Test
  void tuningAndGainChangeTheSamplesWhileTheyFlow() throws IOException {
    int count = 4 * Capture.RAMP_PERIOD;
    double power = Capture.ramp(count).meanPower(0, count);
    try (SoapySource source = open("", RadioSettings.of(1e6, 100e6, null))) {
      source.start();
      assertThat(source.gainDb()).as("automatic when no gain is given").isEmpty();
      source.setGainDb(10);
      assertThat(Capture.of(source, count).samples().meanPower(0, count))
          .isCloseTo(power / 10, within(power / 1000));
      source.setFrequencyHz(200e6);
      assertThat(source.frequencyHz()).hasValue(200e6);
      assertThat(Capture.of(source, count).samples().meanPower(0, count)).isZero();
    }
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void ppmCancelsTheCrystalsErrorWhetherOrNotTheDriverCan(boolean driverCan) throws IOException {
    String keys = "format=CF32,crystal_ppm=40,ppm=" + driverCan;
    Iq heard = capture(keys, settings(1e6, Map.of(), null, 40, 0), 2000).samples();
    assertThat(heard.im).containsExactly(Capture.ramp(2000).im, within(1e-4f));
    assertThat(warnings).isEmpty();
  }

  @Test
  void whatTheRadioLacksIsRefusedWithWhatItHasAndTheRadioIsLetGo() throws IOException {
    Map<RadioSettings, String> refusals =
        Map.of(
            RadioSettings.of(1e6, 3e9, null), "1 MHz to 2 GHz",
            RadioSettings.of(30e6, 1e8, null), "10 kS/s to 20 MS/s",
            RadioSettings.of(1e6, 1e8, 41.0), "0 dB to 40 dB",
            settings(1e6, Map.of("IF", 1.0), null, 0, 0), "LNA, VGA",
            settings(1e6, Map.of("LNA", 21.0), null, 0, 0), "0 dB to 20 dB",
            settings(1e6, Map.of(), "C", 0, 0), "A, B",
            settings(1e6, Map.of(), null, 0, 2), "last is 1");
    refusals.forEach(
        (asked, offer) ->
            assertThatThrownBy(() -> open("", asked))
                .isInstanceOfAny(BadInputException.class, IllegalArgumentException.class)
                .hasMessageContaining(offer));
    assertThat(radio.events("close")).hasSize(refusals.size());
  }

  @ParameterizedTest
  @CsvSource({"1e8,", ",10"})
  void transmittingNeedsBothAFrequencyAndAGain(Double frequencyHz, Double gainDb)
      throws IOException {
    RadioSettings asked = RadioSettings.of(1e6, frequencyHz, gainDb);
    assertThatThrownBy(() -> new SoapySink(radio.arguments(""), asked, warnings::add))
        .hasMessageContainingAll("--freq and --gain", "licence");
    assertThat(radio.account()).isEmpty();
  }

  @Test
  void aTransmitterThatStaysOnAnotherFrequencyIsRefusedButRoundingIsNot() throws IOException {
    RadioSettings asked = RadioSettings.of(1e6, 145_000_040.0, 10.0);
    assertThatThrownBy(() -> new SoapySink(radio.arguments("like=PlutoSDR"), asked, warnings::add))
        .isInstanceOf(BadInputException.class)
        .hasMessageContainingAll("145.00004 MHz", "100 MHz", "nothing was sent");
    assertThat(radio.account()).extracting(TestRadio.Event::name).containsExactly("open", "close");
    new SoapySink(radio.arguments("frequency_step=100"), asked, warnings::add).close();
    assertThat(warnings).singleElement().asString().contains("got 145 MHz");
  }

  @Test
  void moreGainIsLouderAlsoWhereTheStagesAreReductions() throws IOException {
    int count = Capture.RAMP_PERIOD;
    double power = Capture.ramp(count).meanPower(0, count);
    try (SoapySource source = open("like=SDRplay", RadioSettings.of(1e6, 100e6, 10.0))) {
      source.start();
      assertThat(source.gainDb()).hasValue(10);
      assertThat(Capture.of(source, count).samples().meanPower(0, count))
          .isCloseTo(power / 10, within(power / 1000));
    }
  }

  @ParameterizedTest
  @CsvSource({
    "1e6, 1e6, 1536000",
    "1e6, , 1536000",
    "1e6, 5e5,",
    "2.048e6, 1.537e6,",
    "2e6, 2e6, 5000000"
  })
  void aFilterThatWouldCutTheSignalIsWidened(double rateHz, Double widthHz, String filterHz)
      throws IOException {
    Map<String, String> none = Map.of();
    RadioSettings asked =
        new RadioSettings(
            rateHz, null, 1e8, null, Map.of(), false, null, null, 0, 0, none, none, false, widthHz);
    open("like=SDRplay", asked).close();
    assertThat(radio.events("bandwidth").stream().map(TestRadio.Event::value).findFirst())
        .isEqualTo(Optional.ofNullable(filterHz));
  }

  @ParameterizedTest
  @CsvSource({"like=b200, 30.72e6, 30.72e6", "'like=b200,rate_step=8e6', 10e6, 16e6"})
  void aUsrpIsAskedForARateThatItDoesNotList(String keys, double wanted, double taken)
      throws IOException {
    RadioSettings asked = settings(wanted, Map.of(), null, 0, 0);
    try (SoapySource source = open("rates=8e6+16e6," + keys, asked)) {
      assertThat(source.info().rateHz()).hasValue(taken);
    }
  }

  @Test
  void aSwitchThatIsNeitherOnNorOffIsRefused() {
    Map<String, String> vague = Map.of("biastee", "maybe");
    RadioSettings asked =
        new RadioSettings(1e6, null, 1e8, null, Map.of(), false, null, null, 0, 0, vague, Map.of());
    assertThatThrownBy(() -> open("", asked)).hasMessageContaining("true or false, not 'maybe'");
  }

  @Test
  void devicesListsRadiosWithTheirRanges() throws Exception {
    assertThat(Program.run("devices").expect(0).output())
        .contains("soapy:driver=testradio,serial=1", "1 MHz to 2 GHz", "0 dB to 40 dB", "in use");
    JsonNode devices = Program.run("devices", "--json").expect(0).json().get("devices");
    assertThat(devices).hasSize(2);
    assertThat(devices.at("/0/receive/1/rates_hz/0/maximum").asDouble()).isEqualTo(20e6);
    assertThat(devices.at("/0/settings/1").asText()).isEqualTo("log");
  }

  @Test
  void anAbsentLibraryNamesItsPackageAndAnotherVersionIsRefused() throws Exception {
    Path library = folder.resolve("libother.so");
    ProcessBuilder devices = Program.command("devices");
    devices.environment().put("BLOCKLOCK_SOAPY_LIBRARY", library.toString());
    assertThat(Program.run(devices).expect(2).errors()).contains("apt install libsoapysdr0.8");

    String code = "extern \"C\" const char *SoapySDR_getABIVersion() { return \"0.7\"; }";
    String source = Files.writeString(folder.resolve("other.cpp"), code).toString();
    Program.run(new ProcessBuilder("g++", "-shared", "-fPIC", source, "-o", library.toString()))
        .expect(0);
    assertThat(Program.run(devices).expect(2).errors()).contains("interface 0.7", "needs 0.8");
  }
}
