package blocklock.receiver.page;

import static java.nio.charset.StandardCharsets.UTF_8;

import blocklock.hw.BadInputException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.UnknownHostException;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Where the page listens, and whom it answers.
 *
 * @param host as it was given; an IPv6 address has its brackets
 * @param token null if none is needed, which is so only on loopback
 */
record Access(String host, InetSocketAddress address, @Nullable String token) {
  static final int USUAL_PORT = 8642;

  private static final String LOOPBACK = "127.0.0.1";
  private static final Pattern ADDRESS =
      Pattern.compile("(?:(\\[[0-9a-f:.]+]|[\\w.-]*):)?(\\d{1,5})");

  /** Names that no stranger's DNS can point at this machine. */
  private static final Pattern LITERAL =
      Pattern.compile("localhost|\\d{1,3}(\\.\\d{1,3}){3}|\\[[0-9a-f:.]+]");

  /**
   * Reads {@code HOST:PORT} or {@code PORT}. Beyond loopback, a token is drawn if none is given.
   */
  static Access parse(String text, @Nullable String givenToken) throws BadInputException {
    Matcher parts = ADDRESS.matcher(text.toLowerCase(Locale.ROOT));
    if (!parts.matches() || Integer.parseInt(parts.group(2)) > 0xffff) {
      throw new BadInputException(
          "'%s' is no address for --ui: write it like %s:%d".formatted(text, LOOPBACK, USUAL_PORT));
    }
    if (givenToken != null && !givenToken.matches("[\\w.~-]{8,256}")) {
      throw new BadInputException(
          Page.TOKEN_VARIABLE + " must be 8 to 256 letters, digits or any of . _ ~ -");
    }
    String host = parts.group(1) == null || parts.group(1).isEmpty() ? LOOPBACK : parts.group(1);
    try {
      InetAddress address = InetAddress.getByName(host);
      String token = givenToken != null || address.isLoopbackAddress() ? givenToken : drawToken();
      return new Access(
          host, new InetSocketAddress(address, Integer.parseInt(parts.group(2))), token);
    } catch (UnknownHostException unknown) {
      throw new BadInputException(
          "--ui: no host is called " + host + "; give one of this machine's addresses");
    }
  }

  String url(int port) {
    String name = address.getAddress().isAnyLocalAddress() ? LOOPBACK : host;
    return "http://" + name + ":" + port + "/" + (token == null ? "" : "?token=" + token);
  }

  boolean acceptsToken(@Nullable String shown) {
    return token == null
        || (shown != null && MessageDigest.isEqual(shown.getBytes(UTF_8), token.getBytes(UTF_8)));
  }

  /** Another site's page reaches this server by that site's name. The port may be a tunnel's. */
  boolean isOwnHost(@Nullable String header) {
    String name = header == null ? "" : header.toLowerCase(Locale.ROOT).replaceFirst(":\\d+$", "");
    return name.equals(host) || LITERAL.matcher(name).matches();
  }

  private static String drawToken() {
    byte[] bits = new byte[16];
    new SecureRandom().nextBytes(bits);
    return HexFormat.of().formatHex(bits);
  }
}
