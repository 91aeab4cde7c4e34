/** IEEE 802.11a/g: its tables, and the decoders of its packets. Not for users. */
@NullMarked
package blocklock.dsp.standard.wifi;

import org.jspecify.annotations.NullMarked;
