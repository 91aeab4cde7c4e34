package blocklock.receiver.page;

import blocklock.hw.Range;
import java.io.IOException;
import java.util.function.DoubleSupplier;

/**
 * A number that the page can change. A value that is refused is an {@link
 * IllegalArgumentException}.
 *
 * @param name what a request calls it
 * @param slider the span of its slider; with a step of 0 it is typed instead
 * @param value NaN where it is not known
 */
public record Control(
    String name, String label, String unit, Range slider, DoubleSupplier value, Setter setter) {

  /** Makes a change. */
  public interface Setter {
    void set(double value) throws IOException;
  }
}
