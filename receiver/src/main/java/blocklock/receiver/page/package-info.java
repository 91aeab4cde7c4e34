/**
 * The live page, the report and the metrics. The probes run on the receiver's threads, and only
 * copy. A {@link blocklock.receiver.page.Monitor} makes views of their copies on a thread of its
 * own.
 */
@NullMarked
package blocklock.receiver.page;

import org.jspecify.annotations.NullMarked;
