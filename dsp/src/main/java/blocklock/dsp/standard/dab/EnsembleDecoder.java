package blocklock.dsp.standard.dab;

import static blocklock.dsp.kernel.SoftBitKernels.STRIDE;

import blocklock.dsp.demodulate.Block;
import blocklock.dsp.kernel.Kernels;
import blocklock.dsp.kernel.SoftBitKernels.Axis;
import blocklock.dsp.standard.Decoder;
import blocklock.dsp.standard.PacketSink;
import blocklock.dsp.waveform.Constellation;

/**
 * Sorts the blocks of transmission frames into the FIC and the CIFs, and keeps count of the CIFs.
 */
final class EnsembleDecoder implements Decoder {
  static final int CARRIERS = 1536;
  static final int BLOCK_BITS = 2 * CARRIERS;
  static final int FIC_BLOCKS = 3;
  static final int CIFS = 4;
  static final int CIF_BLOCKS = Cif.BITS / BLOCK_BITS;

  /** A gap of up to 6 s is filled with frames that are marked as damaged. */
  static final int LONGEST_FILLED_GAP = 250;

  /** A frame's length in blocks, with its null symbol. */
  private static final double FRAME_PERIODS = 196_608 / 2552.0;

  /** Clips at a ratio of 10, where a bit is wrong once in 20,000. */
  private static final float STEPS_PER_RATIO = 3;

  private static final Axis AXIS =
      Axis.of(1, Constellation.QPSK.halfSpacing(), STEPS_PER_RATIO, Protection.SOFT_LIMIT);

  private final Ensemble ensemble = new Ensemble();
  private final FigReader figs = new FigReader(ensemble);
  private final FrameDecoder decoder = new FrameDecoder();
  private final Report report = new Report(ensemble);
  private final MainServiceChannel channel;
  private final int[] carrierOf = carrierOrder();
  private final byte[] demapped = new byte[STRIDE * BLOCK_BITS];
  private final byte[] softFic = new byte[FIC_BLOCKS * BLOCK_BITS];
  private final byte[] fic = new byte[CIFS * Cif.FIC_BYTES];
  private final Organization[] organizations = new Organization[CIFS];

  /** The number of the block that continues the frame, or 0 if only a new frame can. */
  private int expected;

  private double frameStart;
  private double previousFrameStart = Double.NaN;

  EnsembleDecoder(PacketSink sink) {
    channel = new MainServiceChannel(decoder, report, sink);
  }

  /** The frequency interleaver (14.6.1): for each symbol, its carrier counted from the lowest. */
  static int[] carrierOrder() {
    int[] order = new int[CARRIERS];
    for (int value = 0, count = 0; count < CARRIERS; value = (13 * value + 511) % 2048) {
      int carrier = value - 1024;
      if (carrier != 0 && Math.abs(carrier) <= CARRIERS / 2) {
        order[count++] = carrier + CARRIERS / 2 - (carrier > 0 ? 1 : 0);
      }
    }
    return order;
  }

  Report report() {
    return report;
  }

  /**
   * Only its FIC tells which frame a block belongs to, so after a break the next frame is awaited.
   */
  @Override
  public void accept(Block block) {
    int number = block.numberInFrame;
    if (number == 1) {
      frameStart = block.startSample;
    } else if (number != expected) {
      expected = 0;
      return;
    }
    expected = number + 1;
    if (number <= FIC_BLOCKS) {
      demap(block, softFic, (number - 1) * BLOCK_BITS);
      if (number == FIC_BLOCKS) {
        beginFrame((block.startSample - frameStart) / (FIC_BLOCKS - 1));
      }
      return;
    }
    int inCif = (number - FIC_BLOCKS - 1) % CIF_BLOCKS;
    demap(block, channel.filling().soft, inCif * BLOCK_BITS);
    if (inCif == CIF_BLOCKS - 1) {
      channel.filling().whole = true;
      channel.close();
      report.countChannel(decoder);
    }
  }

  @Override
  public void lockChanged(boolean locked, long sample) {
    expected = 0;
  }

  @Override
  public void finish() {
    expected = 0;
  }

  private void demap(Block block, byte[] soft, int to) {
    int quadrature = STRIDE * CARRIERS;
    Kernels.SOFT_BITS.demap(AXIS, block.symbols.re, block.variances, 0, CARRIERS, demapped, 0);
    Kernels.SOFT_BITS.demap(
        AXIS, block.symbols.im, block.variances, 0, CARRIERS, demapped, quadrature);
    for (int i = 0; i < CARRIERS; i++) {
      soft[to + i] = demapped[STRIDE * carrierOf[i]];
      soft[to + CARRIERS + i] = demapped[quadrature + STRIDE * carrierOf[i]];
    }
  }

  /**
   * The time since the last frame says how many CIFs were missed. The count in the FIC overrules
   * it, since samples that a radio dropped take no time.
   */
  private void beginFrame(double period) {
    double frames = (frameStart - previousFrameStart) / (FRAME_PERIODS * period);
    previousFrameStart = frameStart;
    long missed = CIFS * Math.max(0, Math.round(frames) - 1);
    Organization before = ensemble.organization();
    int lastCount = ensemble.count();
    readFic(missed);
    int count = Math.floorMod(ensemble.count() - (CIFS - 1), Ensemble.COUNTS);
    if (lastCount != Ensemble.UNKNOWN) {
      missed = Math.floorMod(count - lastCount - 1, Ensemble.COUNTS);
    }
    channel.closeAll();
    if (missed > LONGEST_FILLED_GAP) {
      channel.restart();
    } else {
      for (int i = 0; i < missed; i++) {
        channel.open(before);
        channel.close();
      }
    }
    if (ensemble.count() != Ensemble.UNKNOWN) {
      channel.nextCount(count);
    }
    for (int i = 0; i < CIFS; i++) {
      System.arraycopy(
          fic, i * Cif.FIC_BYTES, channel.open(organizations[i]).fic, 0, Cif.FIC_BYTES);
    }
    report.countChannel(decoder);
  }

  private void readFic(long missed) {
    for (int i = 0; i < CIFS; i++) {
      int from = i * Cif.FIC_BYTES;
      decoder.decode(softFic, i * softFic.length / CIFS, Protection.FIC, fic, from);
      synchronized (report) {
        ensemble.advance(i == 0 ? missed + 1 : 1);
        for (int fib = 0; fib < Cif.FIC_BYTES; fib += FigReader.FIB_BYTES) {
          report.countFib(figs.read(fic, from + fib));
        }
      }
      organizations[i] = ensemble.organization();
    }
  }
}
