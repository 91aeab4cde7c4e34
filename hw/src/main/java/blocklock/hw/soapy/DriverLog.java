package blocklock.hw.soapy;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.function.Consumer;

/** Passes on what drivers log, from any thread, without the repeats of a failing radio. */
final class DriverLog implements SoapyApi.LogHandler {
  private static final int WARNING = 4;

  /** Single letters for overflows and underflows, which are counted elsewhere. */
  private static final int STREAM_STATUS = 9;

  private static final int REMEMBERED = 16;

  private final Deque<String> recent = new ArrayDeque<>();
  private volatile Consumer<String> warnings = unheard -> {};

  void attach(SoapyApi api, Consumer<String> destination) {
    warnings = destination;
    api.SoapySDR_registerLogHandler(this);
    if (System.getenv("SOAPY_SDR_LOG_LEVEL") == null) {
      api.SoapySDR_setLogLevel(WARNING);
    }
  }

  @Override
  public synchronized void invoke(int level, String message) {
    if (level != STREAM_STATUS && !recent.contains(message)) {
      if (recent.size() == REMEMBERED) {
        recent.removeFirst();
      }
      recent.addLast(message);
      warnings.accept("SoapySDR: " + message.strip());
    }
  }
}
