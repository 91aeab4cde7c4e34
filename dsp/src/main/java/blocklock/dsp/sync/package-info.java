/** Estimators of block timing and carrier offset. */
@NullMarked
package blocklock.dsp.sync;

import org.jspecify.annotations.NullMarked;
