package blocklock.test;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;

/** Software that some tests need. Without it they skip, except in CI, where they fail. */
public final class Prerequisite {
  private Prerequisite() {}

  /** Goes on only if {@code probe} succeeds. */
  public static void require(String debianPackages, String... probe) throws InterruptedException {
    boolean present = succeeds(probe);
    String message = "this test needs the Debian packages " + debianPackages;
    if ("true".equals(System.getenv("CI"))) {
      assertThat(present).as(message).isTrue();
    }
    if (!present) {
      System.err.println("Skipped: " + message);
    }
    assumeTrue(present, message);
  }

  private static boolean succeeds(String... probe) throws InterruptedException {
    ProcessBuilder command = new ProcessBuilder(probe).redirectErrorStream(true);
    try {
      return command.redirectOutput(ProcessBuilder.Redirect.DISCARD).start().waitFor() == 0;
    } catch (IOException absent) {
      return false;
    }
  }
}
