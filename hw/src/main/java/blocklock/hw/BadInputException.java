package blocklock.hw;

import java.io.IOException;

/** A source or destination that cannot be used as given. The message names cause and cure. */
public final class BadInputException extends IOException {
  public BadInputException(String message) {
    super(message);
  }

  public BadInputException(String message, Throwable cause) {
    super(message, cause);
  }
}
