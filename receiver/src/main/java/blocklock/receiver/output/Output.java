package blocklock.receiver.output;

import blocklock.receiver.pipeline.BlockOutput;
import java.io.Closeable;

/** An output that holds a file or a socket. Closing it delivers all that it was given. */
public interface Output extends BlockOutput, Closeable {}
