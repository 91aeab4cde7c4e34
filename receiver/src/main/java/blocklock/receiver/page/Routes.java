package blocklock.receiver.page;

import static java.nio.charset.StandardCharsets.UTF_8;

import blocklock.receiver.output.Json;
import com.sun.net.httpserver.Headers;
import com.sun.net.httpserver.HttpExchange;
import com.sun.net.httpserver.HttpHandler;
import java.io.IOException;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Answers the page's requests, once they have passed the checks. */
final class Routes implements HttpHandler {
  private static final String CONTROLS = "/controls/";
  private static final String BEARER = "Bearer ";
  private static final int LONGEST_VALUE = 64;

  private record Reply(int status, String type, String body) {
    static Reply text(int status, String message) {
      return new Reply(status, "text/plain; charset=utf-8", message + "\n");
    }
  }

  private final Access access;
  private final Monitor monitor;
  private final String page;
  private final String policy;

  Routes(Access access, Monitor monitor, Document document) {
    this.access = access;
    this.monitor = monitor;
    page = document.live();
    policy = document.policy(true) + "; frame-ancestors 'none'";
  }

  @Override
  public void handle(HttpExchange exchange) throws IOException {
    try (exchange) {
      Reply reply = answer(exchange);
      Headers headers = exchange.getResponseHeaders();
      headers.set("Content-Type", reply.type);
      headers.set("Content-Security-Policy", policy);
      headers.set("X-Content-Type-Options", "nosniff");
      headers.set("Referrer-Policy", "same-origin");
      headers.set("Cache-Control", "no-store");
      byte[] body = reply.body.getBytes(UTF_8);
      boolean head = exchange.getRequestMethod().equals("HEAD");
      exchange.sendResponseHeaders(reply.status, head ? -1 : body.length);
      if (!head) {
        exchange.getResponseBody().write(body);
      }
    }
  }

  private Reply answer(HttpExchange exchange) throws IOException {
    String path = exchange.getRequestURI().getPath();
    boolean control = path.startsWith(CONTROLS);
    String host = exchange.getRequestHeaders().getFirst("Host");
    String method = exchange.getRequestMethod();
    if (!access.acceptsToken(token(exchange))) {
      exchange.getResponseHeaders().set("WWW-Authenticate", "Bearer");
      return Reply.text(401, "This page needs its token: open the address that Blocklock printed.");
    } else if ((control || access.token() == null) && !access.isOwnHost(host)) {
      return Reply.text(403, "Open the page by its IP address, or by the name given to --ui.");
    } else if (control ? !method.equals("POST") : !method.equals("GET") && !method.equals("HEAD")) {
      exchange.getResponseHeaders().set("Allow", control ? "POST" : "GET, HEAD");
      return Reply.text(405, "That method is not allowed here.");
    } else if (control) {
      return ("http://" + host).equalsIgnoreCase(exchange.getRequestHeaders().getFirst("Origin"))
          ? control(path.substring(CONTROLS.length()), exchange)
          : Reply.text(403, "Controls work only from the page itself: Origin must match Host.");
    }
    return switch (path) {
      case "/" -> new Reply(200, "text/html; charset=utf-8", page);
      case "/state" -> state(parameter(exchange, "rows"));
      case "/metrics" -> new Reply(200, Metrics.CONTENT_TYPE, Metrics.of(monitor));
      default -> Reply.text(404, "There is no such page; try / or /metrics.");
    };
  }

  private Reply state(@Nullable String rows) {
    long rowsSeen = rows != null && rows.matches("\\d{1,18}") ? Long.parseLong(rows) : 0;
    return new Reply(200, "application/json", Json.of(monitor.view(rowsSeen)));
  }

  private Reply control(String name, HttpExchange exchange) throws IOException {
    String text = new String(exchange.getRequestBody().readNBytes(LONGEST_VALUE + 1), UTF_8);
    if (text.length() > LONGEST_VALUE
        || !text.strip().matches("[+-]?(\\d+\\.?\\d*|\\.\\d+)([eE][+-]?\\d{1,2})?")) {
      return Reply.text(400, "the value must be a number");
    }
    try {
      monitor.set(name, Double.parseDouble(text));
      return Reply.text(200, "set");
    } catch (IllegalArgumentException refused) {
      return Reply.text(400, String.valueOf(refused.getMessage()));
    } catch (IOException failed) {
      return Reply.text(502, String.valueOf(failed.getMessage()));
    }
  }

  private static @Nullable String token(HttpExchange exchange) {
    String header = exchange.getRequestHeaders().getFirst("Authorization");
    return header != null && header.regionMatches(true, 0, BEARER, 0, BEARER.length())
        ? header.substring(BEARER.length())
        : parameter(exchange, "token");
  }

  private static @Nullable String parameter(HttpExchange exchange, String name) {
    String query = exchange.getRequestURI().getQuery();
    return Arrays.stream((query == null ? "" : query).split("&"))
        .filter(pair -> pair.startsWith(name + "="))
        .map(pair -> pair.substring(name.length() + 1))
        .findFirst()
        .orElse(null);
  }
}
