/** Samples over the network: rtl_tcp and ZeroMQ. */
@NullMarked
package blocklock.hw.net;

import org.jspecify.annotations.NullMarked;
