package blocklock.dsp.coding;

/**
 * Finds and decodes frames in a stream of blocks, on one thread and without allocating.
 *
 * <p>After each block it asks whether the latest blocks are a frame, and only the CRC says yes. So
 * blocks that go missing without notice cost the frames that they touch, and no more.
 */
public final class Deframer {
  /** Beyond this a soft bit is certain, and more would only drown the others when rounding. */
  private static final float LARGEST_LLR = 1e4f;

  /** Takes the frames whose CRC holds. */
  @FunctionalInterface
  public interface Listener {
    /**
     * Gets {@code count} bytes, from {@code bytes[offset]}, that belong at a position in a file. An
     * idle frame has none, and tells only the length. The array is reused after the call.
     */
    void frame(long fileLength, long position, byte[] bytes, int offset, int count);
  }

  private final PayloadFormat format;
  private final Listener listener;
  private final int[] places;
  private final float[] ring;
  private final float[] coded;
  private final ViterbiDecoder decoder;
  private final FrameBytes frame;
  private int oldest;
  private long blocksSinceBoundary;
  private long goodFrames;

  public Deframer(PayloadFormat format, Listener listener) {
    this.format = format;
    this.listener = listener;
    places = Interleaver.places(format.frameBits());
    ring = new float[format.frameBits()];
    coded = new float[PayloadCode.codedBits(format.frameBytes())];
    decoder = new ViterbiDecoder(PayloadCode.CODE, 8 * format.frameBytes());
    frame = new FrameBytes(format);
  }

  /** Takes one block's log-likelihood ratios, positive for a 0 bit. NaN counts as unknown. */
  public void accept(float[] llrs, int count) {
    if (count != format.bitsPerBlock()) {
      throw new IllegalArgumentException(
          "a block has " + format.bitsPerBlock() + " soft bits, not " + count);
    }
    for (int i = 0; i < count; i++) {
      float llr = Math.max(-LARGEST_LLR, Math.min(LARGEST_LLR, llrs[i]));
      ring[oldest + i] = Float.isNaN(llr) ? 0 : llr;
    }
    oldest = (oldest + count) % ring.length;
    if (++blocksSinceBoundary >= format.frameBlocks()) {
      tryFrame();
    }
  }

  /** Says that blocks were missed before the next one, which spares a search across the gap. */
  public void gap() {
    blocksSinceBoundary = 0;
  }

  /** Frames whose CRC held, idle ones and repeats included. */
  public long goodFrames() {
    return goodFrames;
  }

  private void tryFrame() {
    for (int i = 0; i < coded.length; i++) {
      int place = oldest + places[i];
      coded[i] = ring[place < ring.length ? place : place - ring.length];
    }
    boolean due = blocksSinceBoundary % format.frameBlocks() == 0;
    if (due || PayloadCode.looksCoded(coded, coded.length)) {
      decoder.decodeTerminated(coded, 0, Puncturing.NONE, 8 * frame.bytes.length, frame.bytes);
      if (frame.open()) {
        blocksSinceBoundary = 0;
        deliver();
      }
    }
  }

  private void deliver() {
    long length = frame.fileLength();
    boolean idle = frame.sequence() < 0;
    if (length > format.maxFileLength() || frame.sequence() >= format.framesFor(length)) {
      return;
    }
    long position = idle ? 0 : (long) frame.sequence() * format.payloadBytes();
    int count = idle ? 0 : (int) Math.min(format.payloadBytes(), length - position);
    goodFrames++;
    listener.frame(length, position, frame.bytes, PayloadFormat.HEADER_BYTES, count);
  }
}
