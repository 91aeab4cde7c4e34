/** From the samples of a block to its spectrum. Not for users. */
@NullMarked
package blocklock.dsp.transform;

import org.jspecify.annotations.NullMarked;
