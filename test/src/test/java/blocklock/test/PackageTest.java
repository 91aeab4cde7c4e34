package blocklock.test;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PackageTest {
  private static final Path ARCHIVE =
      Path.of("../receiver/target/blocklock-0.1.0.tar.gz").toAbsolutePath();

  @Test
  void theArchiveRunsWhereverItIsUnpacked(@TempDir Path temporary) throws Exception {
    assumeTrue(
        Files.exists(ARCHIVE) || System.getenv("CI") != null, "no archive yet: run mvn verify");
    Path folder = Files.createDirectory(temporary.resolve("a folder"));
    Program.run(new ProcessBuilder("tar", "-xzf", ARCHIVE.toString(), "-C", folder.toString()))
        .expect(0);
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
}
