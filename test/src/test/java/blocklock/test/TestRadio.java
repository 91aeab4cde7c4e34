package blocklock.test;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** One radio of the SoapySDR module in src/test/cpp, and the account that it keeps. */
public record TestRadio(Path accountFile) {
  /** A line of the account. {@code moved} counts the samples delivered or sent before it. */
  public record Event(String name, long moved, String value) {}

  /** Builds the module, and makes it the only one that this process can load. */
  public static void install() throws IOException, InterruptedException {
    Prerequisite.require(
        "g++ and libsoapysdr-dev",
        "g++",
        "-fsyntax-only",
        "-include",
        "SoapySDR/Version.h",
        "-xc++",
        "/dev/null");
    String module = Program.TEST_RADIO_MODULE.toString();
    Program.run(new ProcessBuilder("src/test/cpp/build", module)).expect(0);
    System.setProperty("blocklock.soapy.modules", module);
  }

  /** What picks this radio, with more of the driver's keys. */
  public String arguments(String keys) {
    // A long buffer, so that a busy machine causes no overflow of its own.
    return "driver=testradio,buffer=60,account=" + accountFile + "," + keys;
  }

  /** The same for a command line. */
  public String name(String keys) {
    return "soapy:" + arguments(keys);
  }

  public List<Event> account() throws IOException {
    String text = Files.exists(accountFile) ? Files.readString(accountFile) : "";
    return text.substring(0, text.lastIndexOf('\n') + 1)
        .lines()
        .map(line -> line.split(" ", 3))
        .map(words -> new Event(words[0], Long.parseLong(words[1]), words[2]))
        .toList();
  }

  public List<Event> events(String name) throws IOException {
    return account().stream().filter(event -> event.name().equals(name)).toList();
  }

  /** The value last set for {@code name}. */
  public String last(String name) throws IOException {
    List<Event> events = events(name);
    assertThat(events).as(name).isNotEmpty();
    return events.get(events.size() - 1).value();
  }
}
