package blocklock.receiver.cli;

import blocklock.hw.BadInputException;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.NoSuchFileException;
import java.util.Objects;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.UnmatchedArgumentException;

/** Turns what went wrong into a line or two on standard error, and an exit status. */
final class Failures {
  private Failures() {}

  static void warn(String message) {
    note("warning: " + message);
  }

  static void note(String message) {
    Terminal.clearLine();
    System.err.println(printable(message));
  }

  /** Whether the reader of an output has gone, as {@code head} does once it has had enough. */
  static boolean isClosedPipe(Exception error) {
    return String.valueOf(error.getMessage()).contains("Broken pipe");
  }

  static int reportUsage(ParameterException error) {
    note("error: " + error.getMessage());
    String command = error.getCommandLine().getCommandSpec().qualifiedName();
    if (error instanceof UnmatchedArgumentException unmatched
        && !unmatched.getSuggestions().isEmpty()) {
      note("Did you mean " + unmatched.getSuggestions().get(0) + "?");
    } else {
      note("See '" + command + " --help'.");
    }
    return ExitStatus.BAD_INPUT;
  }

  /** Bad input is a {@link BadInputException} or an {@link IllegalArgumentException}. */
  static int report(Throwable thrown, boolean debug) {
    Throwable error =
        thrown instanceof UncheckedIOException io ? Objects.requireNonNull(io.getCause()) : thrown;
    if (debug) {
      error.printStackTrace();
    }
    if (error instanceof NoSuchFileException missing) {
      note("error: " + missing.getFile() + " does not exist");
      return ExitStatus.BAD_INPUT;
    }
    if (error instanceof AccessDeniedException denied) {
      note("error: no permission to use " + denied.getFile());
      return ExitStatus.BAD_INPUT;
    }
    if (error instanceof BadInputException || error instanceof IllegalArgumentException) {
      note("error: " + error.getMessage());
      return ExitStatus.BAD_INPUT;
    }
    note(
        error instanceof IOException
            ? "error: " + error.getMessage()
            : "internal error: " + error + " (--debug shows where)");
    return ExitStatus.FAILED;
  }

  /** Text from files and devices must not steer the terminal. */
  static String printable(String text) {
    return text.replaceAll("[\\p{Cc}\\p{Cf}\\p{Zl}\\p{Zp}&&[^\\n]]", "?");
  }
}
