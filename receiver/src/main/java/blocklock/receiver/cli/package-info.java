/** The command line: one class a command, and the flags that commands share. */
@NullMarked
package blocklock.receiver.cli;

import org.jspecify.annotations.NullMarked;
