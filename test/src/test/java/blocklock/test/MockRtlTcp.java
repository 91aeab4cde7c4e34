package blocklock.test;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.DataInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;

/** An rtl_tcp server on loopback, which runs one script for each client in turn. */
final class MockRtlTcp implements AutoCloseable {
  static final byte[] GREETING = "RTL0\0\0\0\5\0\0\0\35".getBytes(US_ASCII);

  /** What was commanded, each as {@code command=value}. */
  final BlockingQueue<String> commands = new LinkedBlockingQueue<>();

  private final ServerSocket listener = new ServerSocket(0, 1, InetAddress.getLoopbackAddress());
  private final Thread serving;

  /** What a client is sent before the server hangs up. */
  interface Script {
    void play(OutputStream client) throws IOException, InterruptedException;
  }

  MockRtlTcp(Script... scripts) throws IOException {
    serving = daemon(() -> serve(scripts));
  }

  String address() {
    return "rtltcp://127.0.0.1:" + listener.getLocalPort();
  }

  private void serve(Script... scripts) {
    for (Script script : scripts) {
      try (Socket client = listener.accept()) {
        client.setTcpNoDelay(true);
        Thread listening = daemon(() -> noteCommands(client));
        script.play(client.getOutputStream());
        client.shutdownOutput();
        listening.join();
      } catch (IOException | InterruptedException clientOrTestEnded) {
        return;
      }
    }
  }

  private void noteCommands(Socket client) {
    try {
      DataInputStream input = new DataInputStream(client.getInputStream());
      for (int command; (command = input.read()) >= 0; ) {
        commands.add(command + "=" + input.readInt());
      }
    } catch (IOException hungUp) {
      commands.add("hung up");
    }
  }

  private static Thread daemon(Runnable work) {
    Thread thread = new Thread(work);
    thread.setDaemon(true);
    thread.start();
    return thread;
  }

  @Override
  public void close() throws IOException {
    listener.close();
    serving.interrupt();
  }
}
