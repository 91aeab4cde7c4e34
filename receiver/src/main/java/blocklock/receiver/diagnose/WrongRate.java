package blocklock.receiver.diagnose;

import blocklock.hw.Quantities;
import blocklock.receiver.pipeline.Receiver;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Optional;

/** Says that a live source delivers another rate than it claims. */
public final class WrongRate {
  private WrongRate() {}

  /** Empty unless it surely does. */
  public static Optional<String> of(Receiver receiver) {
    return receiver.otherRateHz().stream()
        .mapToObj(
            measured ->
                "the source delivers about "
                    + Quantities.formatRate(
                        new BigDecimal(measured).round(new MathContext(3)).doubleValue())
                    + " and not the "
                    + Quantities.formatRate(receiver.tuning().sourceRateHz())
                    + " that it claims; check --rate, and which rates the source offers")
        .findFirst();
  }
}
