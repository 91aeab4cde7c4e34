package blocklock.receiver.identify;

import blocklock.receiver.standard.KnownStandard;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;

/**
 * What the flags say of a signal that they do not name.
 *
 * @param likely what the recording says that it was received as, which is tried first
 * @param standards those that may be chosen
 */
public record Wishes(
    Optional<Target> likely,
    List<KnownStandard> standards,
    OptionalDouble offsetHz,
    boolean swapIq) {}
