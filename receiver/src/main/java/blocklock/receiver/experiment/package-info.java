/** Monte Carlo experiments on the receiver's own classes. */
@NullMarked
package blocklock.receiver.experiment;

import org.jspecify.annotations.NullMarked;
