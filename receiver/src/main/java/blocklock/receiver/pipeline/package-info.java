/** The receiver as a whole: a source, the rings, the stages on their threads, and their counts. */
@NullMarked
package blocklock.receiver.pipeline;

import org.jspecify.annotations.NullMarked;
