/** What the receiver writes. */
@NullMarked
package blocklock.receiver.output;

import org.jspecify.annotations.NullMarked;
