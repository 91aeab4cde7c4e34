package blocklock.hw.net;

import blocklock.hw.BadInputException;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A host and a port. An IPv6 host keeps its brackets. */
record Endpoint(String host, int port) {
  static final int NO_DEFAULT_PORT = 0;

  private static final Pattern FORM =
      Pattern.compile("([a-z]+)://(\\[[0-9a-f:.]+]|[\\w.-]+|\\*)(?::(\\d{1,5}))?/?");

  /** Reads {@code scheme://HOST:PORT}. */
  static Endpoint parse(String address, String scheme, int defaultPort) throws BadInputException {
    Matcher parts = FORM.matcher(address.toLowerCase(Locale.ROOT));
    if (parts.matches() && parts.group(1).equals(scheme)) {
      int port = parts.group(3) == null ? defaultPort : Integer.parseInt(parts.group(3));
      if (port >= 1 && port <= 0xffff) {
        return new Endpoint(parts.group(2), port);
      }
    }
    throw new BadInputException(
        "'%s' is no address: write it like %s://127.0.0.1:1234".formatted(address, scheme));
  }

  boolean isIpv6() {
    return host.startsWith("[");
  }

  @Override
  public String toString() {
    return host + ":" + port;
  }
}
