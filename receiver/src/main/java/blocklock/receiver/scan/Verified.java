package blocklock.receiver.scan;

import blocklock.dsp.scan.Candidate;
import java.util.Optional;

/**
 * A candidate after its trial receptions.
 *
 * @param standard whose grid it has, whether or not anything was decoded
 * @param proposal the first that gave blocks, or for a standard passed a check; empty if none did
 */
public record Verified(
    Candidate found, Advice advice, Optional<String> standard, Optional<Proposal> proposal) {}
