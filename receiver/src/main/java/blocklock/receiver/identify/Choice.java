package blocklock.receiver.identify;

import java.util.Optional;

/**
 * What a stream was found to carry.
 *
 * @param target empty if it is nothing that can be received
 * @param reason the evidence, or what was seen instead
 */
public record Choice(Optional<Target> target, String reason) {
  public static Choice of(Target target, String reason) {
    return new Choice(Optional.of(target), reason);
  }

  static Choice nothing(String reason) {
    return new Choice(Optional.empty(), reason);
  }
}
