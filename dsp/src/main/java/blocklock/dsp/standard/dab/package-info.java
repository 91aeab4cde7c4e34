/** DAB and DAB+ in mode I (ETSI EN 300 401) to ETI-NI (ETS 300 799). Not for users. */
@NullMarked
package blocklock.dsp.standard.dab;

import org.jspecify.annotations.NullMarked;
