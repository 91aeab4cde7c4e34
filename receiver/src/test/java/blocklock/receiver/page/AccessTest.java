package blocklock.receiver.page;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import blocklock.hw.BadInputException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AccessTest {
  @ParameterizedTest
  @ValueSource(strings = {"9000", ":9000", "127.0.0.1:9000", "[::1]:9000"})
  void loopbackNeedsNoToken(String address) throws Exception {
    Access access = Access.parse(address, null);
    assertThat(access.address().getAddress().isLoopbackAddress()).isTrue();
    assertThat(access.address().getPort()).isEqualTo(9000);
    assertThat(access.acceptsToken(null)).isTrue();
  }

  @ParameterizedTest
  @ValueSource(strings = {"0.0.0.0:9000", "[::]:9000", "192.0.2.1:9000"})
  void anyOtherAddressGetsATokenOfItsOwn(String address) throws Exception {
    Access access = Access.parse(address, null);
    assertThat(access.token()).hasSize(32).isNotEqualTo(Access.parse(address, null).token());
    assertThat(access.url(9000)).endsWith(":9000/?token=" + access.token());
    assertThat(access.acceptsToken(access.token())).isTrue();
    assertThat(access.acceptsToken(null)).isFalse();
    assertThat(access.acceptsToken("")).isFalse();
  }

  @ParameterizedTest
  @ValueSource(strings = {"localhost", "127.0.0.1:65536", "http://127.0.0.1:9000", "::1:9000"})
  void whatIsNoAddressIsRefused(String address) {
    assertThatThrownBy(() -> Access.parse(address, null)).isInstanceOf(BadInputException.class);
  }

  @Test
  void aNameThatOnlyBeginsLikeThisHostsIsAStrangers() throws Exception {
    Access access = Access.parse("9000", null);
    assertThat(access.isOwnHost("LOCALHOST:9000")).isTrue();
    assertThat(access.isOwnHost("[::1]:9000")).isTrue();
    assertThat(access.isOwnHost("localhost.invalid:9000")).isFalse();
    assertThat(access.isOwnHost("127.0.0.1.invalid")).isFalse();
    assertThat(access.isOwnHost(null)).isFalse();
  }
}
