package blocklock.test;

import static org.assertj.core.api.Assertions.assertThat;

import blocklock.receiver.cli.Main;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/**
 * One of Debian's real SoapySDR modules over a stand-in, from src/test/cpp/usb, for its radio's USB
 * library.
 *
 * @param libraries the folder that holds this stand-in and no other
 * @param folder where it leaves its account and what it transmits
 */
record StandIn(String driver, Path module, Path libraries, Path folder) {
  /** Takes {@code rtlsdr}, {@code hackrf} or {@code airspy}. */
  static StandIn of(String driver, Path folder) throws IOException, InterruptedException {
    String modulePackage = "soapysdr0.8-module-" + driver;
    String headerPackage = "lib" + driver + "-dev";
    Prerequisite.require(
        modulePackage + " and " + headerPackage, "dpkg-query", "-L", modulePackage, headerPackage);
    List<String> modules =
        Program.run(new ProcessBuilder("dpkg-query", "-L", modulePackage))
            .output()
            .lines()
            .filter(file -> file.endsWith("Support.so"))
            .toList();
    assertThat(modules).hasSize(1);
    Path libraries = Path.of("target/usb", driver).toAbsolutePath();
    Program.run(new ProcessBuilder("src/test/cpp/usb/build", driver, libraries.toString()))
        .expect(0);
    return new StandIn(driver, Path.of(modules.get(0)), libraries, folder);
  }

  /** Makes a command find the stand-in in place of the real library, and only this module. */
  ProcessBuilder under(ProcessBuilder command) {
    command.environment().put("LD_LIBRARY_PATH", libraries.toString());
    command.environment().put("BLOCKLOCK_SOAPY_MODULES", module.toString());
    command.environment().put("STAND_IN_ACCOUNT", hardware().accountFile().toString());
    command.environment().put("STAND_IN_AIR", air().toString());
    return command;
  }

  /** The program's {@code rx} or {@code tx} on this radio, with flags parted by spaces. */
  ProcessBuilder command(String verb, String flags, Object... more) {
    Stream<Object> words = Stream.of(verb, "soapy:driver=" + driver);
    words = Stream.concat(words, Stream.of(flags.split(" ", -1)));
    return under(Program.command(Stream.concat(words, Stream.of(more)).toArray()));
  }

  /** Runs a class's {@code main} under this radio, and fails if that does. */
  void run(Class<?> scenario) throws IOException, InterruptedException {
    ProcessBuilder command = under(Program.command());
    command
        .command()
        .replaceAll(word -> word.equals(Main.class.getName()) ? scenario.getName() : word);
    Program.run(command).expect(0);
  }

  /** What would have reached the hardware. */
  TestRadio hardware() {
    return new TestRadio(folder.resolve("account"));
  }

  /** What a HackRF transmitted, as cs8. */
  Path air() {
    return folder.resolve("air.cs8");
  }

  /** The SoapySDR modules that this process has loaded. */
  static List<Path> loadedModules() throws IOException {
    return Files.readAllLines(Path.of("/proc/self/maps")).stream()
        .filter(line -> line.contains("/SoapySDR/modules"))
        .map(line -> Path.of(line.substring(line.indexOf('/'))))
        .distinct()
        .toList();
  }
}
