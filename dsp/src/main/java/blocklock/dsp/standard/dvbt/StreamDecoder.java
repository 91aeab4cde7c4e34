package blocklock.dsp.standard.dvbt;

import blocklock.dsp.coding.ConvolutionalCode;
import blocklock.dsp.coding.ViterbiStream;
import blocklock.dsp.demodulate.Block;
import blocklock.dsp.standard.Decoder;
import blocklock.dsp.standard.PacketSink;
import java.util.Arrays;

/** Takes the blocks of one signal through both interleavers and both codes. */
final class StreamDecoder implements Decoder {
  static final ConvolutionalCode INNER_CODE = new ConvolutionalCode(0171, 0133);

  private static final int LAST_FRAME = 3;
  private static final int NO_BLOCK = -1;

  private final Tps tps;
  private final Report report;
  private final TpsReader signalling;
  private final InnerDeinterleaver deinterleaver;
  private final ViterbiStream inner;
  private final OuterDecoder outer;
  private final byte[] soft;
  private int expected = NO_BLOCK;

  /** The blocks until parameters that were announced take effect. */
  private long blocksLeft = Long.MAX_VALUE;

  StreamDecoder(Grid grid, Tps tps, Report report, PacketSink sink) {
    this.tps = tps;
    this.report = report;
    signalling = new TpsReader(grid.mode());
    deinterleaver =
        new InnerDeinterleaver(
            grid.mode(), tps.constellation().orElseThrow(), INNER_CODE.softLimit());
    soft = new byte[deinterleaver.bitsPerBlock()];
    outer = new OuterDecoder(sink);
    inner = new ViterbiStream(INNER_CODE, tps.codeRate().orElseThrow().puncturing(), outer::accept);
  }

  @Override
  public void accept(Block block) {
    if (block.numberInFrame != expected) {
      finish();
      // Four blocks hold whole bytes, and the first of them begins with one.
      Arrays.fill(soft, (byte) 0);
      for (int i = 0; i < block.numberInFrame; i++) {
        inner.accept(soft, 0, soft.length);
      }
    }
    expected = (block.numberInFrame + 1) % Grid.PATTERN;
    deinterleaver.apply(block, soft);
    inner.accept(soft, 0, soft.length);
    blocksLeft--;
    if (signalling.accept(block)) {
      report.cellId(signalling.cellId());
      blocksLeft =
          tps.sameAs(signalling.parameters())
              ? Long.MAX_VALUE
              : (long) (LAST_FRAME - signalling.frameNumber()) * TpsReader.FRAME_BLOCKS;
    }
    report.count(inner, outer);
  }

  @Override
  public void lockChanged(boolean locked, long sample) {
    finish();
  }

  @Override
  public boolean planFits() {
    return blocksLeft > 0;
  }

  @Override
  public void finish() {
    inner.flush();
    outer.finish();
    expected = NO_BLOCK;
    report.count(inner, outer);
  }
}
