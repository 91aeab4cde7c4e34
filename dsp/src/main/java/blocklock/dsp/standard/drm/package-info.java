/** Digital Radio Mondiale below 30 MHz: its grids, FAC and SDC (ETSI ES 201 980). Not for users. */
@NullMarked
package blocklock.dsp.standard.drm;

import org.jspecify.annotations.NullMarked;
