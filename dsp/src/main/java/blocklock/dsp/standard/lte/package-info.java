/** LTE's cells and their broadcast channel (3GPP TS 36.211, 36.212 and 36.331). Not for users. */
@NullMarked
package blocklock.dsp.standard.lte;

import org.jspecify.annotations.NullMarked;
