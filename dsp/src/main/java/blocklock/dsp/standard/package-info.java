/** How a standard configures the chain, and decodes what comes out of it. Not for users. */
@NullMarked
package blocklock.dsp.standard;

import org.jspecify.annotations.NullMarked;
