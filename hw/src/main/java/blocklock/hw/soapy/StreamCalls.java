package blocklock.hw.soapy;

import com.sun.jna.Native;
import com.sun.jna.NativeLibrary;

/** The hot path's C functions, mapped directly with addresses as longs, so none allocates. */
final class StreamCalls {
  static final int TIMEOUT = -1;
  static final int OVERFLOW = -4;
  static final int NOT_SUPPORTED = -5;
  static final int UNDERFLOW = -7;

  static final int END_BURST = 1 << 1;
  static final int HAS_TIME = 1 << 2;

  private StreamCalls() {}

  static void bind(NativeLibrary library) {
    Native.register(StreamCalls.class, library);
  }

  static native int readStream(
      long device, long stream, long buffers, long count, long flags, long timeNs, long timeoutUs);

  static native int writeStream(
      long device, long stream, long buffers, long count, long flags, long timeNs, long timeoutUs);

  static native int readStreamStatus(
      long device, long stream, long channelMask, long flags, long timeNs, long timeoutUs);
}
