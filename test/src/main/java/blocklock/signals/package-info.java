/** Signals that both the tests and the benchmarks make. They share no table with the receiver. */
@NullMarked
package blocklock.signals;

import org.jspecify.annotations.NullMarked;
