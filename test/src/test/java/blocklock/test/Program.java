package blocklock.test;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import blocklock.receiver.cli.Main;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;

/** The whole program in a process of its own, run from the classes under test. */
public final class Program implements AutoCloseable {
  /** The only SoapySDR module that a test may load: others search the network. */
  static final Path TEST_RADIO_MODULE = Path.of("target/libtestradio.so").toAbsolutePath();

  /** Generous, as it only keeps a hang from stopping the build. */
  private static final int PATIENCE_SECONDS = 120;

  private final Process process;
  private final Path output = Files.createTempFile("blocklock", ".out");
  private final Path errors = Files.createTempFile("blocklock", ".err");

  /** How a run ended. */
  public record Result(int status, String output, String errors) {
    /** Fails, showing standard error, unless the exit status is {@code expected}. */
    public Result expect(int expected) {
      assertThat(status).as("exit status; standard error was:%n%s", errors).isEqualTo(expected);
      return this;
    }

    public JsonNode json() throws IOException {
      return new ObjectMapper().readTree(output);
    }
  }

  private Program(ProcessBuilder command) throws IOException {
    if (command.redirectOutput().equals(ProcessBuilder.Redirect.PIPE)) {
      command.redirectOutput(output.toFile());
    }
    process = command.redirectError(errors.toFile()).start();
  }

  /** The command, for a test that sets its environment, redirects it or handles its pipes. */
  public static ProcessBuilder command(Object... arguments) {
    List<String> words = new ArrayList<>();
    words.add(Path.of(System.getProperty("java.home"), "bin", "java").toString());
    words.add("@" + Path.of("../receiver/src/dist/jvm.options").toAbsolutePath());
    words.addAll(List.of("-cp", System.getProperty("java.class.path"), Main.class.getName()));
    for (Object argument : arguments) {
      words.add(argument.toString());
    }
    ProcessBuilder command = new ProcessBuilder(words);
    command.environment().put("BLOCKLOCK_SOAPY_MODULES", TEST_RADIO_MODULE.toString());
    return command;
  }

  public static Program start(ProcessBuilder command) throws IOException {
    return new Program(command);
  }

  public static Program start(Object... arguments) throws IOException {
    return start(command(arguments));
  }

  public static Result run(ProcessBuilder command) throws IOException, InterruptedException {
    try (Program program = start(command)) {
      program.process.getOutputStream().close();
      return program.finish();
    }
  }

  public static Result run(Object... arguments) throws IOException, InterruptedException {
    return run(command(arguments));
  }

  /** For signals and standard input. */
  public Process process() {
    return process;
  }

  /** Standard error so far. */
  public String errors() throws IOException {
    return text(errors);
  }

  /** Waits until {@code condition} holds, and fails if the program ends first. */
  public void await(String what, Callable<Boolean> condition) throws Exception {
    long deadline = System.nanoTime() + TimeUnit.SECONDS.toNanos(PATIENCE_SECONDS);
    boolean mayStillHappen = true;
    while (!condition.call()) {
      assertThat(mayStillHappen).as("%s; standard error was:%n%s", what, errors()).isTrue();
      mayStillHappen = !process.waitFor(20, TimeUnit.MILLISECONDS) && System.nanoTime() < deadline;
    }
  }

  /** Waits for the program to end. */
  public Result finish() throws IOException, InterruptedException {
    boolean ended = process.waitFor(PATIENCE_SECONDS, TimeUnit.SECONDS);
    assertThat(ended).as("the program ends; standard error was:%n%s", errors()).isTrue();
    return new Result(process.exitValue(), text(output), errors());
  }

  /** Kills the program if it still runs. */
  @Override
  public void close() throws IOException {
    process.destroyForcibly().onExit().join();
    Files.deleteIfExists(output);
    Files.deleteIfExists(errors);
  }

  /** Leaves out the line that the JVM itself prints about the vector module. */
  private static String text(Path file) throws IOException {
    return new String(Files.readAllBytes(file), UTF_8)
        .replaceFirst("^WARNING: Using incubator modules.*\\R", "");
  }
}
