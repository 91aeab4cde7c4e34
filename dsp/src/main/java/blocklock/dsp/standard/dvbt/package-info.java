/** DVB-T (ETSI EN 300 744) to a transport stream. Not for users. */
@NullMarked
package blocklock.dsp.standard.dvbt;

import org.jspecify.annotations.NullMarked;
