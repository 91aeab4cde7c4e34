package blocklock.test;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.net.Socket;
import java.net.URI;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The program with its page on a free port of loopback. */
record Served(Program program, URI url) implements AutoCloseable {
  private static final Pattern ANNOUNCEMENT = Pattern.compile("The page is at (\\S+)\\R");

  record Reply(int status, String head, String body) {}

  static Served start(ProcessBuilder command) throws Exception {
    command.command().add("--ui=127.0.0.1:0");
    Program program = Program.start(command);
    try {
      program.await("the page opens", () -> ANNOUNCEMENT.matcher(program.errors()).find());
      Matcher found = ANNOUNCEMENT.matcher(program.errors());
      assertThat(found.find()).isTrue();
      return new Served(program, URI.create(found.group(1)));
    } catch (AssertionError failure) {
      program.close();
      throw failure;
    }
  }

  String host() {
    return "Host: " + url.getAuthority();
  }

  String origin() {
    return "Origin: http://" + url.getAuthority();
  }

  Socket connect() throws IOException {
    Socket socket = new Socket(url.getHost(), url.getPort());
    socket.setSoTimeout(60_000);
    return socket;
  }

  /** By hand, since the JDK's client lets no test choose the Host. */
  Reply send(String methodAndPath, String body, String... headers) throws IOException {
    try (Socket socket = connect()) {
      String request =
          "%s HTTP/1.1\r\n%s\r\nConnection: close\r\nContent-Length: %d\r\n\r\n%s"
              .formatted(methodAndPath, String.join("\r\n", headers), body.length(), body);
      socket.getOutputStream().write(request.getBytes(UTF_8));
      String[] parts =
          new String(socket.getInputStream().readAllBytes(), UTF_8).split("\r\n\r\n", 2);
      return new Reply(Integer.parseInt(parts[0].substring(9, 12)), parts[0], parts[1]);
    }
  }

  Reply get(String path) throws IOException {
    return send("GET " + path, "", host());
  }

  JsonNode state() throws IOException {
    String query = url.getQuery() == null ? "" : "?" + url.getQuery();
    return new ObjectMapper().readTree(get("/state" + query).body());
  }

  /** Ends it as Ctrl-C would. */
  Program.Result interrupt() throws IOException, InterruptedException {
    program.process().destroy();
    return program.finish();
  }

  @Override
  public void close() throws IOException {
    program.close();
  }
}
