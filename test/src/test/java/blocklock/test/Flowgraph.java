package blocklock.test;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.ArrayList;
import java.util.List;

/**
 * A running src/test/python/flowgraph.py.
 *
 * @param firstLine a sender's address, or a reader's word that it is ready
 */
record Flowgraph(Process process, String firstLine) implements AutoCloseable {
  /** Debian's own, which is the one that sees Debian's packages. */
  private static final String PYTHON = "/usr/bin/python3";

  static void requireGnuRadio() throws InterruptedException {
    Prerequisite.require("gnuradio", PYTHON, "-c", "from gnuradio import zeromq");
  }

  static Flowgraph start(Object... arguments) throws IOException {
    List<String> words = new ArrayList<>(List.of(PYTHON, "src/test/python/flowgraph.py"));
    for (Object argument : arguments) {
      words.add(argument.toString());
    }
    Process process =
        new ProcessBuilder(words).redirectError(ProcessBuilder.Redirect.INHERIT).start();
    String firstLine = process.inputReader(UTF_8).readLine();
    assertThat(firstLine).as("the flowgraph starts").isNotNull();
    return new Flowgraph(process, firstLine);
  }

  /** An address on loopback for a sink to listen on. */
  static String freeAddress() throws IOException {
    try (ServerSocket probe = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      return "tcp://127.0.0.1:" + probe.getLocalPort();
    }
  }

  @Override
  public void close() {
    process.destroyForcibly().onExit().join();
  }
}
