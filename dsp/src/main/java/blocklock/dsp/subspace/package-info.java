/** The covariance of repeated blocks, whose null space gives both timing and channel. */
@NullMarked
package blocklock.dsp.subspace;

import org.jspecify.annotations.NullMarked;
