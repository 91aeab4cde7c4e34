package blocklock.test;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PackageTest {
  private static final Path ARCHIVE =
      Path.of("../receiver/target/blocklock-0.1.0.tar.gz").toAbsolutePath();

  private static Path unpack(Path temporary) throws Exception {
    assumeTrue(
        Files.exists(ARCHIVE) || System.getenv("CI") != null, "no archive yet: run mvn verify");
    Path folder = Files.createDirectory(temporary.resolve("a folder"));
    Program.run(new ProcessBuilder("tar", "-xzf", ARCHIVE.toString(), "-C", folder.toString()))
        .expect(0);
    return folder;
  }

  @Test
  void theArchiveRunsWhereverItIsUnpacked(@TempDir Path temporary) throws Exception {
    Path folder = unpack(temporary);
    Path link =
        Files.createSymbolicLink(
            temporary.resolve("link"), folder.resolve("blocklock-0.1.0/bin/blocklock"));

    ProcessBuilder demo =
        new ProcessBuilder(link.toString(), "demo", "--duration", "0.2", "--json");
    demo.directory(temporary.toFile())
        .environment()
        .put("XDG_CACHE_HOME", temporary.resolve("cache").toString());
    assertThat(Program.run(demo).expect(0).json().get("blocks").asInt()).isGreaterThan(1000);

    ProcessBuilder refused = demo.command(link.toString(), "rx", "nothing.cf32", "-w", "sc-pm");
    assertThat(Program.run(refused.redirectOutput(ProcessBuilder.Redirect.PIPE)).expect(2).errors())
        .hasLineCount(1)
        .contains("nothing.cf32");

    String complete =
        "source \"$0\"; COMP_WORDS=(blocklock rx --sw); COMP_CWORD=2; COMP_LINE='blocklock rx --sw'; _complete_blocklock; echo \"${COMPREPLY[@]}\"";
    Path script = folder.resolve("blocklock-0.1.0/share/blocklock.bash");
    assertThat(Program.run(new ProcessBuilder("bash", "-c", complete, script.toString())).output())
        .contains("--swap-iq");
  }

  @Test
  void itHasAWindowsLauncherAndANoticeForEveryLibrary(@TempDir Path temporary) throws Exception {
    Path home = unpack(temporary).resolve("blocklock-0.1.0");
    assertThat(home.resolve("bin/blocklock.cmd")).content().contains("\r\n");
    Path notices = home.resolve("notices");
    List<String> rows = Files.readAllLines(notices.resolve("README.md"));
    for (String jar : home.resolve("lib").toFile().list()) {
      String library = jar.replaceFirst("-\\d.*", "");
      if (library.startsWith("blocklock-")) {
        continue;
      }
      List<String> own = rows.stream().filter(row -> row.contains("`" + library + "`")).toList();
      assertThat(own).as("the row of %s in notices/README.md", library).hasSize(1);
      if (own.get(0).contains("Its folder")) {
        assertThat(notices.resolve(jar.replaceFirst("\\.jar$", "-jar"))).isNotEmptyDirectory();
      }
      Pattern.compile("[\\w.-]+\\.txt")
          .matcher(own.get(0))
          .results()
          .forEach(text -> assertThat(notices.resolve(text.group())).isNotEmptyFile());
    }
  }
}
