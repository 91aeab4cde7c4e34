/** Filter-bank multicarrier signals, and their general synchronizers. */
@NullMarked
package blocklock.dsp.filterbank;

import org.jspecify.annotations.NullMarked;
