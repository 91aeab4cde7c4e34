package blocklock.receiver.cli;

import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Stack;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.IParameterPreprocessor;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;

/** The live page and the report. */
final class PageOptions {
  @Option(
      names = "--ui",
      arity = "0..1",
      paramLabel = "HOST:PORT",
      preprocessor = AddressOnly.class,
      description = "Serve a live page and /metrics until Ctrl-C. Default: loopback.")
  @Nullable String address;

  @Option(
      names = "--report",
      paramLabel = "FILE.html",
      description = "Save the page's views as one file.")
  @Nullable Path report;

  boolean serves() {
    return address != null;
  }

  /** The report, if one is asked for. */
  List<Path> files() {
    if (report != null && report.toString().equals("-")) {
      throw new IllegalArgumentException("--report needs a file, such as report.html");
    }
    return report == null ? List.of() : List.of(report);
  }

  boolean wanted() {
    return address != null || report != null;
  }

  /** Keeps {@code --ui} from taking a source that follows it for its address. */
  static final class AddressOnly implements IParameterPreprocessor {
    @Override
    @SuppressWarnings("JdkObsolete") // picocli's choice
    public boolean preprocess(
        Stack<String> words, CommandSpec command, ArgSpec option, Map<String, Object> info) {
      boolean attached = "=".equals(info.get("separator"));
      if (!attached && (words.isEmpty() || !words.peek().matches("((\\[.*]|[\\w.-]*):)?\\d+"))) {
        words.push("");
      }
      return false;
    }
  }
}
