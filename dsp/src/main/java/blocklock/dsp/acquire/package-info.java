/** Detectors and first estimates, which return a value and build no tracker. Not for users. */
@NullMarked
package blocklock.dsp.acquire;

import org.jspecify.annotations.NullMarked;
