package blocklock.dsp.standard;

/** Takes the stream of a standard, one whole frame or packet at a time. */
@FunctionalInterface
public interface PacketSink {
  PacketSink NONE = (bytes, offset, count) -> {};

  /** The bytes are valid only during the call. */
  void accept(byte[] bytes, int offset, int count);
}
