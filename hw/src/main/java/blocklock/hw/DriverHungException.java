package blocklock.hw;

import java.io.IOException;

/** A call to a radio's driver has not returned. It holds the radio, so reopening cannot help. */
public final class DriverHungException extends IOException {
  public DriverHungException(String message) {
    super(message);
  }
}
