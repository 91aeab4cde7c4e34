/** JMH benchmarks, which {@code test/benchmark} builds and runs. */
@NullMarked
package blocklock.bench;

import org.jspecify.annotations.NullMarked;
