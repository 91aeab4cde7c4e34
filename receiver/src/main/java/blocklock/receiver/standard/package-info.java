/** The standards that the program knows, and how what they decode is shown. */
@NullMarked
package blocklock.receiver.standard;

import org.jspecify.annotations.NullMarked;
