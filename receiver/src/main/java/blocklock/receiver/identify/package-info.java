/** Finds out what a stream carries when no waveform is named. It is not for users. */
@NullMarked
package blocklock.receiver.identify;

import org.jspecify.annotations.NullMarked;
