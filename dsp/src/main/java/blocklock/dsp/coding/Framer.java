package blocklock.dsp.coding;

import java.util.Arrays;

/**
 * Turns a file into the labels of blocks, on one thread and without allocating. One pass is idle
 * frames, the file's frames, then idle frames again; passes follow each other for ever.
 */
public final class Framer {
  /** On each side of the file, so that a receiver has time to lock and to settle. */
  private static final int IDLE_BLOCKS = 256;

  /** The bytes of the file. */
  @FunctionalInterface
  public interface Content {
    /** Copies {@code count} bytes from a position in the file to {@code target[offset]}. */
    void read(long position, byte[] target, int offset, int count);
  }

  private final PayloadFormat format;
  private final long fileLength;
  private final Content content;
  private final long idleFrames;
  private final long passFrames;
  private final FrameBytes frame;
  private final int[] places;
  private final byte[] coded;
  private final byte[] sent;
  private long encodedFrame = -1;

  public Framer(PayloadFormat format, long fileLength, Content content) {
    if (fileLength < 0 || fileLength > format.maxFileLength()) {
      throw new IllegalArgumentException(
          ("a payload holds at most " + format.maxFileLength() + " bytes, not " + fileLength)
              + "; split it or raise payload.frame_blocks");
    }
    this.format = format;
    this.fileLength = fileLength;
    this.content = content;
    idleFrames = (IDLE_BLOCKS + format.frameBlocks() - 1L) / format.frameBlocks();
    passFrames = 2 * idleFrames + format.framesFor(fileLength);
    frame = new FrameBytes(format);
    places = Interleaver.places(format.frameBits());
    coded = new byte[PayloadCode.codedBits(format.frameBytes())];
    sent = new byte[format.frameBits()];
  }

  /** For a file in memory. */
  public static Framer of(PayloadFormat format, byte[] file) {
    return new Framer(
        format,
        file.length,
        (position, target, offset, count) ->
            System.arraycopy(file, (int) position, target, offset, count));
  }

  /** The data blocks in one pass. */
  public long blocks() {
    return passFrames * format.frameBlocks();
  }

  /** Fills {@code labels}, which has one entry for each data symbol of a block. */
  public void labels(long dataBlock, int[] labels) {
    long number = dataBlock / format.frameBlocks();
    if (number != encodedFrame) {
      encode(number);
    }
    int width = format.bitsPerBlock() / labels.length;
    int bit = (int) (dataBlock % format.frameBlocks()) * format.bitsPerBlock();
    for (int i = 0; i < labels.length; i++) {
      int label = 0;
      for (int k = 0; k < width; k++) {
        label = label << 1 | sent[bit++];
      }
      labels[i] = label;
    }
  }

  private void encode(long number) {
    long index = number % passFrames - idleFrames;
    boolean idle = index < 0 || index >= format.framesFor(fileLength);
    Arrays.fill(frame.bytes, (byte) 0);
    if (!idle) {
      long position = index * format.payloadBytes();
      int count = (int) Math.min(format.payloadBytes(), fileLength - position);
      content.read(position, frame.bytes, PayloadFormat.HEADER_BYTES, count);
    }
    frame.seal(idle ? (int) number | Integer.MIN_VALUE : (int) index, fileLength);
    PayloadCode.CODE.encodeTerminated(frame.bytes, 8 * frame.bytes.length, Puncturing.NONE, coded);
    for (int i = 0; i < coded.length; i++) {
      sent[places[i]] = coded[i];
    }
    encodedFrame = number;
  }
}
