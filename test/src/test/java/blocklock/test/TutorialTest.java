package blocklock.test;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Iterator;
import java.util.List;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Runs the {@code sh} blocks of the tutorial in order. A {@code text} block shows lines that the
 * block before it prints, and "..." stands for lines that are left out.
 */
class TutorialTest {
  private static final Path PAGE = Path.of("../docs/tutorial.md");
  private static final Pattern BLOCK = Pattern.compile("(?ms)^```(\\w*)\n(.*?)^```$");
  private static final Pattern VIEW = Pattern.compile("(?m)^\\| \\*\\*(.+?)\\*\\*");

  /** A figure with a fraction is a measurement. Whole numbers are counts, and must be exact. */
  private static final Pattern MEASUREMENT = Pattern.compile("[-+]?\\d+\\.\\d+");

  /** Vectors of another width round differently, which moves the last digit of a measurement. */
  private static final double TOLERANCE = 0.35;

  @TempDir Path home;

  @Test
  void everyStepPrintsWhatThePageShows() throws Exception {
    Prerequisite.require("python3-numpy", "/usr/bin/python3", "-c", "import numpy");
    List<MatchResult> blocks = blocks();
    assertThat(blocks).extracting(block -> block.group(1)).containsOnly("sh", "text");

    String printed = shell(install("blocklock"), blocks.get(0).group(2));
    for (MatchResult block : blocks.subList(1, blocks.size())) {
      if (block.group(1).equals("sh")) {
        // The live page waits for Ctrl-C, and the report has the same views.
        printed = shell(workFolder(), block.group(2).replace("--ui", "--report page.html"));
      } else {
        assertShown(block.group(2), printed);
      }
    }

    List<String> views =
        VIEW.matcher(Files.readString(PAGE)).results().map(v -> v.group(1)).toList();
    assertThat(workFolder().resolve("page.html")).content().contains(views);
  }

  @Test
  void theFirstStepAlsoFindsTheLauncherOfAnArchive() throws Exception {
    Path top = install("bin/blocklock");
    shell(top, blocks().get(0).group(2));
    assertThat(workFolder().resolve("blocklock").toRealPath())
        .isEqualTo(top.resolve("bin/blocklock").toRealPath());
  }

  private static List<MatchResult> blocks() throws IOException {
    return BLOCK.matcher(Files.readString(PAGE)).results().toList();
  }

  private Path workFolder() {
    return home.resolve("blocklock-tutorial");
  }

  /** Returns a top folder whose launcher runs the classes under test, and so needs no build. */
  private Path install(String launcher) throws IOException {
    Path top = home.resolve("top folder");
    Path script = top.resolve(launcher);
    String java =
        Program.command().command().stream()
            .map(word -> "'" + word.replace("'", "'\\''") + "'")
            .collect(joining(" "));
    // The real launchers also tell the program by what name it was called.
    java = java.replace(" '-cp' ", " \"-Dblocklock.program=$0\" -cp ");
    Files.createDirectories(script.getParent());
    Files.writeString(script, "#!/bin/sh\nexec " + java + " \"$@\"\n");
    Files.setPosixFilePermissions(script, PosixFilePermissions.fromString("rwxr-xr-x"));
    return top;
  }

  /** Returns both streams together, as a terminal shows them. */
  private String shell(Path folder, String commands) throws Exception {
    ProcessBuilder bash = new ProcessBuilder("bash", "-ec", "exec >&2\n" + commands);
    bash.environment().put("HOME", home.toString());
    bash.environment().put("PATH", "/usr/bin:" + System.getenv("PATH"));
    return Program.run(bash.directory(folder.toFile())).expect(0).errors();
  }

  private static void assertShown(String shown, String printed) {
    List<String> expected = shown.lines().filter(line -> !line.equals("...")).toList();
    List<String> shapes = expected.stream().map(TutorialTest::shape).toList();
    assertThat(printed.lines().map(TutorialTest::shape)).containsSubsequence(shapes);
    for (String line : expected) {
      String actual =
          printed.lines().filter(each -> shape(each).equals(shape(line))).findFirst().orElseThrow();
      Iterator<Double> measured = measurements(actual).iterator();
      for (double figure : measurements(line)) {
        assertThat(measured.next()).as(actual).isCloseTo(figure, within(TOLERANCE));
      }
    }
  }

  private static String shape(String line) {
    return MEASUREMENT.matcher(line).replaceAll("#").replaceAll(" +", " ");
  }

  private static List<Double> measurements(String line) {
    return MEASUREMENT.matcher(line).results().map(each -> Double.valueOf(each.group())).toList();
  }
}
