/** Frequency-domain equalizers, and what they can say of their own output. */
@NullMarked
package blocklock.dsp.equalize;

import org.jspecify.annotations.NullMarked;
