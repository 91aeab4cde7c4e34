package blocklock.hw;

import java.io.IOException;
import java.util.List;
import java.util.OptionalDouble;

/**
 * A source whose frequency and gain can change while it runs. Any thread may call these. A value
 * out of range is an {@link IllegalArgumentException}.
 */
public interface Tunable {
  /** The frequency that the radio really took, where known. */
  OptionalDouble frequencyHz();

  void setFrequencyHz(double frequencyHz) throws IOException;

  List<Range> frequencyRangesHz();

  /** The overall gain; empty while the radio sets its own. */
  OptionalDouble gainDb();

  /** Also turns automatic gain off. */
  void setGainDb(double gainDb) throws IOException;

  Range gainRangeDb();
}
