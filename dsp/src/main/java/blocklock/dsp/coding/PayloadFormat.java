package blocklock.dsp.coding;

import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.InvalidWaveformException;
import blocklock.dsp.waveform.Waveform;

/**
 * The sizes of a payload frame, which fills a whole number of blocks at a code rate of one half.
 *
 * @param frameBlocks the data blocks in a frame
 */
public record PayloadFormat(int frameBlocks, int bitsPerBlock) {
  static final int SEQUENCE_BYTES = 4;
  static final int LENGTH_BYTES = 6;
  static final int HEADER_BYTES = SEQUENCE_BYTES + LENGTH_BYTES;
  static final int CRC_BYTES = 4;

  /** Keeps a receiver's map of the frames that it has to 8 MiB. */
  private static final int MAX_FRAMES = 1 << 26;

  private static final int MIN_FRAME_BITS = 256;
  private static final int MAX_FRAME_BITS = 1 << 20;
  private static final int USUAL_FRAME_BITS = 4000;

  public PayloadFormat {
    long bits = (long) frameBlocks * bitsPerBlock;
    if (bitsPerBlock < 1 || bits < MIN_FRAME_BITS || bits > MAX_FRAME_BITS) {
      throw new InvalidWaveformException(
          "payload.frame_blocks",
          ("payload.frame_blocks must give a frame " + MIN_FRAME_BITS + " to " + MAX_FRAME_BITS)
              + (" bits, but " + frameBlocks + " blocks of " + bitsPerBlock + " hold " + bits));
    }
  }

  /** For a waveform, with 0 blocks meaning the fewest that hold 4000 bits. */
  public static PayloadFormat of(Waveform waveform, int frameBlocks) {
    BlockLayout layout = new BlockLayout(waveform);
    if (!layout.plan().even()) {
      throw new InvalidWaveformException(
          "payload",
          "a payload's frames need the same number of data symbols in every block, and this waveform's blocks differ; even out its pilots and reserved cells");
    }
    int bits = layout.symbolsPerBlock() * waveform.constellation().bitsPerSymbol();
    return new PayloadFormat(
        frameBlocks == 0 ? (USUAL_FRAME_BITS + bits - 1) / bits : frameBlocks, bits);
  }

  /** The bytes of the file that one frame holds. */
  public int payloadBytes() {
    return frameBytes() - HEADER_BYTES - CRC_BYTES;
  }

  /** The frames that a file needs, idle ones apart. */
  public long framesFor(long fileLength) {
    return (fileLength + payloadBytes() - 1) / payloadBytes();
  }

  /** The longest file that can be sent, in bytes. */
  public long maxFileLength() {
    return (long) MAX_FRAMES * payloadBytes();
  }

  int frameBits() {
    return frameBlocks * bitsPerBlock;
  }

  /** Header, payload and CRC: what goes into the encoder. */
  int frameBytes() {
    return (frameBits() / 2 - ConvolutionalCode.MEMORY) / 8;
  }
}
