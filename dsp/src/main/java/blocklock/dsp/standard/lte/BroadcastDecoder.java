package blocklock.dsp.standard.lte;

import blocklock.dsp.demodulate.Block;
import blocklock.dsp.standard.Decoder;
import java.util.Arrays;

/**
 * Decodes one cell's master information block in every frame: from that frame alone, or else
 * together with the frames before it that carry the same block.
 */
final class BroadcastDecoder implements Decoder {
  /**
   * The least agreement, in standard deviations, of a block with the soft bits that it came from.
   * Its CRC alone would pass on noise once in 2^16 tries, and a frame takes up to seven. Noise
   * agrees this well with one of the 2^24 blocks in under 4 of 10^8 tries.
   */
  private static final double BLOCK_AGREEMENT = 8;

  /**
   * The least agreement of one frame with a block that is proved. A frame that does not hold the
   * block reaches it once in 30,000.
   */
  private static final double FRAME_AGREEMENT = 4;

  private final CellLog log;
  private final BroadcastCode code;
  private final int firstBlock;
  private final double slotSourceSamples;

  /** The latest frames, by age: the one being received, then up to three that led up to it. */
  private final Frame[] frames = new Frame[Mib.FRAMES];

  private int earlierFrames;
  private int nextBlock;
  private int filled;
  private int expectedQuarter;
  private double frameStart;

  private static final class Frame {
    final float[] soft;

    /** Received whole, and counted neither as good nor as bad so far. */
    boolean open;

    Frame(int bits) {
      soft = new float[bits];
    }
  }

  BroadcastDecoder(Cell cell, double sourceRateHz, CellLog log) {
    this.log = log;
    code = new BroadcastCode(cell);
    firstBlock = cell.format().blocksPerSlot();
    slotSourceSamples = FrameFormat.SLOT_SAMPLES * sourceRateHz / FrameFormat.RATE_HZ;
    Arrays.setAll(frames, age -> new Frame(cell.broadcastBits()));
  }

  @Override
  public void accept(Block block) {
    int number = block.numberInFrame - firstBlock;
    if (number == 0) {
      beginFrame(block.startSample - slotSourceSamples);
    } else if (number != nextBlock) {
      finish();
      return;
    }
    float[] soft = frames[0].soft;
    for (int i = 0; i < block.count; i++) {
      soft[filled++] = softBit(block.symbols.re[i], block.variances[i]);
      soft[filled++] = softBit(block.symbols.im[i], block.variances[i]);
    }
    if (++nextBlock == Cell.BROADCAST_BLOCKS) {
      decodeFrame(block);
      age();
    }
  }

  @Override
  public void lockChanged(boolean locked, long sample) {
    finish();
  }

  @Override
  public void finish() {
    forgetFrames();
    nextBlock = 0;
  }

  private void beginFrame(double start) {
    double frameLength = FrameFormat.SLOTS * slotSourceSamples;
    if (Math.abs(start - frameStart - frameLength) > slotSourceSamples || nextBlock != 0) {
      forgetFrames();
    }
    frameStart = start;
    nextBlock = 0;
    filled = 0;
  }

  private static float softBit(float value, float variance) {
    float soft = value / Math.max(variance, 1e-6f);
    return Float.isFinite(soft) ? soft : 0;
  }

  private void decodeFrame(Block last) {
    frames[0].open = true;
    for (int tried = 0; tried < 2 * Mib.FRAMES; tried++) {
      int quarter = (expectedQuarter + tried) % Mib.FRAMES;
      int samePeriod = Math.min(quarter, earlierFrames);
      boolean alone = tried < Mib.FRAMES;
      int mib =
          alone || samePeriod > 0 ? decode(quarter, alone ? 0 : samePeriod) : BroadcastCode.NONE;
      if (mib != BroadcastCode.NONE) {
        count(mib, quarter, samePeriod, last);
        expectedQuarter = quarter;
        return;
      }
    }
  }

  private int decode(int quarter, int oldest) {
    code.clear();
    for (int age = 0; age <= oldest; age++) {
      code.add(frames[age].soft, quarter - age);
    }
    int mib = code.decode();
    return code.agreement() >= BLOCK_AGREEMENT ? mib : BroadcastCode.NONE;
  }

  /** Counts the frames of the block's period that show it themselves. */
  private void count(int mib, int quarter, int oldest, Block last) {
    for (int age = oldest; age >= 0; age--) {
      code.clear();
      code.add(frames[age].soft, quarter - age);
      if (frames[age].open && code.agreement() >= FRAME_AGREEMENT) {
        frames[age].open = false;
        double start = frameStart - age * FrameFormat.SLOTS * slotSourceSamples;
        log.good(mib, Mib.firstFrameNumber(mib) + quarter - age, start, last);
      }
    }
  }

  private void age() {
    Frame oldest = frames[frames.length - 1];
    close(oldest);
    System.arraycopy(frames, 0, frames, 1, frames.length - 1);
    frames[0] = oldest;
    earlierFrames = Math.min(earlierFrames + 1, frames.length - 1);
    expectedQuarter = (expectedQuarter + 1) % Mib.FRAMES;
    nextBlock = 0;
  }

  private void forgetFrames() {
    for (Frame frame : frames) {
      close(frame);
    }
    earlierFrames = 0;
  }

  private void close(Frame frame) {
    if (frame.open) {
      frame.open = false;
      log.bad();
    }
  }
}
