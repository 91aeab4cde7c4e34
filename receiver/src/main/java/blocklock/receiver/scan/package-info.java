/** Around the scanner: which samples it sees, and what to try after it. */
@NullMarked
package blocklock.receiver.scan;

import org.jspecify.annotations.NullMarked;
