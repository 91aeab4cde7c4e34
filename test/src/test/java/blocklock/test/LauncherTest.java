package blocklock.test;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Arrays;
import java.util.jar.Attributes;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import java.util.stream.Collectors;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The archive's launcher, on the classes under test. */
class LauncherTest {
  private static final Path LAUNCHER =
      Path.of("../receiver/src/dist/bin/blocklock").toAbsolutePath();

  @TempDir Path folder;

  @BeforeEach
  void pointOneJarAtTheClassPath() throws IOException {
    Manifest manifest = new Manifest();
    manifest.getMainAttributes().put(Attributes.Name.MANIFEST_VERSION, "1.0");
    manifest
        .getMainAttributes()
        .put(
            Attributes.Name.CLASS_PATH,
            Arrays.stream(System.getProperty("java.class.path").split(File.pathSeparator, -1))
                .map(entry -> Path.of(entry).toUri().toString())
                .collect(Collectors.joining(" ")));
    new JarOutputStream(Files.newOutputStream(folder.resolve("all.jar")), manifest).close();
  }

  /** Runs a script in which $0 is the launcher. A cache that cannot be made is done without. */
  private Program.Result shell(String script) throws Exception {
    ProcessBuilder command = new ProcessBuilder("bash", "-c", script, LAUNCHER.toString());
    command.environment().keySet().removeIf(name -> name.matches("LANG|LC_.*"));
    command.environment().put("JAVA_HOME", System.getProperty("java.home"));
    command.environment().put("BLOCKLOCK_LIB", folder.toString());
    command.environment().put("BLOCKLOCK_CACHE", "/dev/null/none");
    return Program.run(command.directory(folder.toFile()));
  }

  @ParameterizedTest
  @ValueSource(strings = {"LC_ALL=C", "LANG=C.UTF-8 LC_TIME=xx_XX.UTF-8"})
  void anAccentedPathWorksInALocaleThatJavaTakesForAscii(String locale) throws Exception {
    String name = "$'caf\\303\\251.cs8'";
    shell("%s \"$0\" tx %s -w sc-pm --blocks 4 && test -s %s".formatted(locale, name, name))
        .expect(0);
  }

  @Test
  void itIsFoundThroughRelativeLinksWithMacOsReadlinkAndOldBashRules() throws Exception {
    Path tools = Files.createDirectory(folder.resolve("old tools"));
    Files.writeString(
        tools.resolve("readlink"),
        "#!/bin/sh\ncase $1 in -*) exit 1 ;; esac\nPATH=${PATH#*:} exec readlink \"$1\"\n");
    Files.setPosixFilePermissions(
        tools.resolve("readlink"), PosixFilePermissions.fromString("rwxr-xr-x"));
    Files.createSymbolicLink(tools.resolve("first"), LAUNCHER);
    Files.createSymbolicLink(folder.resolve("second"), Path.of("old tools/first"));
    assertThat(
            shell("PATH=\"$PWD/old tools:$PATH\" BASH_COMPAT=3.2 ./second --help")
                .expect(0)
                .output())
        .contains("Usage: blocklock");
  }
}
