package blocklock.receiver.pipeline;

import static org.assertj.core.api.Assertions.assertThat;

import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.management.JMException;
import javax.management.ObjectName;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * Has a thread wait for the compilation of each kernel that it has made hot. Which kernels are
 * compiled then follows from the work that has been done, however busy the machine is.
 */
final class ForegroundCompilation implements BeforeAllCallback, AfterAllCallback {
  private static final String DIRECTIVE =
      "[{match: \"blocklock/dsp/kernel/Vector*.*\", BackgroundCompilation: false}]";

  @Override
  public void beforeAll(ExtensionContext context) throws Exception {
    Path file = Files.writeString(Files.createTempFile("directive", ".json"), DIRECTIVE);
    try {
      command("compilerDirectivesAdd", file.toString());
    } finally {
      Files.delete(file);
    }
    assertThat(command("compilerDirectivesPrint")).contains("blocklock/dsp/kernel/Vector");
  }

  @Override
  public void afterAll(ExtensionContext context) throws JMException {
    command("compilerDirectivesRemove");
  }

  private static String command(String name, String... words) throws JMException {
    ObjectName commands = new ObjectName("com.sun.management:type=DiagnosticCommand");
    Object[] arguments = words.length == 0 ? null : new Object[] {words};
    String[] types = words.length == 0 ? null : new String[] {String[].class.getName()};
    return (String)
        ManagementFactory.getPlatformMBeanServer().invoke(commands, name, arguments, types);
  }
}
