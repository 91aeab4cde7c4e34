/** Plots drawn to image files. */
@NullMarked
package blocklock.receiver.plot;

import org.jspecify.annotations.NullMarked;
