package blocklock.test;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.entry;

import blocklock.hw.BadInputException;
import blocklock.hw.RadioSettings;
import blocklock.hw.ReconnectingSource;
import blocklock.hw.SampleSource;
import blocklock.hw.net.RtlTcpSource;
import java.io.IOException;
import java.io.OutputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class RtlTcpTest {
  private final List<String> warnings = new ArrayList<>();

  private RtlTcpSource open(String address) throws IOException {
    return new RtlTcpSource(address, RadioSettings.of(null, 100e6, null), warnings::add);
  }

  /** All 256 byte values, in pieces that cut samples in half. */
  private static void sendEveryValue(OutputStream client) throws IOException, InterruptedException {
    client.write(MockRtlTcp.GREETING);
    for (int value = 0; value < 256; value++) {
      client.write(value);
      Thread.sleep(value % 51 == 0 ? 10 : 0);
    }
  }

  @Test
  void bytesAreScaledInOrderHoweverTheyAreCutAndAHangUpIsAFailure() throws IOException {
    try (MockRtlTcp server = new MockRtlTcp(RtlTcpTest::sendEveryValue);
        RtlTcpSource source = open(server.address())) {
      source.start();
      Capture capture = Capture.of(source, 128);
      for (int i = 0; i < 128; i++) {
        assertThat(capture.samples().re[i]).isEqualTo((float) ((2 * i - 127.5) / 127.5));
        assertThat(capture.samples().im[i]).isEqualTo((float) ((2 * i - 126.5) / 127.5));
      }
      assertThatIOException()
          .isThrownBy(() -> Capture.of(source, 1))
          .withMessageContaining("closed");
    }
  }

  @Test
  void settingsAndLaterTuningAreSentAsCommands() throws Exception {
    RadioSettings asked =
        new RadioSettings(
            null,
            500e3,
            222.064e6,
            null,
            Map.of(),
            true,
            null,
            null,
            -12,
            0,
            Map.of("biastee", "on"),
            Map.of());
    try (MockRtlTcp server = new MockRtlTcp(RtlTcpTest::sendEveryValue);
        RtlTcpSource source = new RtlTcpSource(server.address(), asked, warnings::add)) {
      source.start();
      source.setGainDb(49.6);
      source.setFrequencyHz(433e6);
      for (String expected :
          List.of(
              "2=900001", "14=1", "5=-12", "1=222064000", "3=0", "3=1", "4=496", "1=433000000")) {
        assertThat(server.commands.take()).isEqualTo(expected);
      }
      assertThat(source.info().rateHz()).hasValue(900_001);
    }
  }

  @Test
  void aServerThatGoesQuietIsReconnected() throws IOException {
    MockRtlTcp.Script stalls =
        client -> {
          sendEveryValue(client);
          Thread.sleep(4500);
        };
    try (MockRtlTcp server = new MockRtlTcp(stalls, RtlTcpTest::sendEveryValue);
        SampleSource source = ReconnectingSource.open(w -> open(server.address()), warnings::add)) {
      source.start();
      assertThat(Capture.of(source, 256).gaps())
          .containsExactly(entry(128, SampleSource.UNKNOWN_LOSS));
    }
    assertThat(warnings.get(0)).contains("reconnecting");
  }

  @Test
  void anotherKindOfServerIsRefused() throws IOException {
    try (MockRtlTcp server = new MockRtlTcp(client -> client.write(new byte[40]));
        RtlTcpSource source = open(server.address())) {
      assertThatThrownBy(source::start).hasMessageContaining("does not answer as rtl_tcp");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"rtltcp://", "rtltcp://127.0.0.1:70000", "rtltcp:127.0.0.1"})
  void aMalformedAddressIsRefused(String address) {
    assertThatThrownBy(() -> open(address)).isInstanceOf(BadInputException.class);
  }
}
