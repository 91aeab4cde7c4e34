/** Inner loops on planar floats, each on the Vector API with a scalar twin. */
@NullMarked
package blocklock.dsp.kernel;

import org.jspecify.annotations.NullMarked;
