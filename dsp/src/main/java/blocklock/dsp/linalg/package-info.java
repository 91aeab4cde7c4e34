/** Complex linear algebra that EJML lacks, free of allocation. */
@NullMarked
package blocklock.dsp.linalg;

import org.jspecify.annotations.NullMarked;
