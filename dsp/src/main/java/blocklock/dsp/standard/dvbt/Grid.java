package blocklock.dsp.standard.dvbt;

import blocklock.dsp.coding.ShiftRegister;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.BitMap;
import blocklock.dsp.waveform.BlockPlan;
import blocklock.dsp.waveform.Constellation;
import blocklock.dsp.waveform.FramePlan;
import blocklock.dsp.waveform.KnownCells;
import blocklock.dsp.waveform.Waveform;
import blocklock.dsp.waveform.Waveform.CarrierRange;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * What can be told of a signal from its guards, and the cells that follow from it (4.5 and 4.6).
 *
 * @param guardShare the block's length over the guard's
 */
record Grid(Mode mode, int guardShare, int megahertz) {
  /** The scattered pilots repeat after this many blocks. */
  static final int PATTERN = 4;

  /** Those of 2k. In 8k they come four times over, 1704 carriers apart. */
  private static final int[] CONTINUAL = {
    0, 48, 54, 87, 141, 156, 192, 201, 255, 279, 282, 333, 432, 450, 483, 525, 531, 618, 636, 714,
    759, 765, 780, 804, 873, 888, 918, 939, 942, 969, 984, 1050, 1101, 1107, 1110, 1137, 1140, 1146,
    1206, 1269, 1323, 1377, 1491, 1683
  };

  private static final int[] TPS = {
    34, 50, 209, 346, 413, 569, 595, 688, 790, 901, 1073, 1219, 1262, 1286, 1469, 1594, 1687
  };

  private static final double PILOT_AMPLITUDE = 4 / 3.0;

  static List<Grid> all() {
    List<Grid> grids = new ArrayList<>();
    for (int megahertz = 8; megahertz >= 6; megahertz--) {
      for (Mode mode : Mode.values()) {
        for (int share = 4; share <= 32; share *= 2) {
          grids.add(new Grid(mode, share, megahertz));
        }
      }
    }
    return grids;
  }

  /** The sizes, rate and carriers. */
  Waveform waveform() {
    int edge = mode.lastCarrier() / 2;
    return Waveform.builder(mode.blockSize(), mode.blockSize() / guardShare)
        .scheme(Waveform.Scheme.OFDM)
        .rate(megahertz * 8e6 / 7)
        .carriers(List.of(new CarrierRange(-edge, edge)))
        .bitMap(BitMap.DVB)
        .build();
  }

  FramePlan plan(Constellation constellation) {
    return plan(constellation, true);
  }

  /** The pilots and the TPS alone, for as long as the constellation is unknown. */
  FramePlan signallingPlan() {
    return plan(Constellation.QPSK, false);
  }

  private FramePlan plan(Constellation constellation, boolean withData) {
    double[] reference = new double[mode.lastCarrier() + 1];
    ShiftRegister sequence = new ShiftRegister(-1, 11, 9);
    for (int k = 0; k < reference.length; k++, sequence.next()) {
      reference[k] = PILOT_AMPLITUDE * (1 - 2 * sequence.stage(11));
    }
    IntPredicate tps = k -> listed(TPS, k);
    List<BlockPlan> pattern = new ArrayList<>();
    for (int block = 0; block < PATTERN; block++) {
      int first = 3 * block;
      IntPredicate pilot = k -> k % 12 == first || listed(CONTINUAL, k);
      int[] pilots = carriers(pilot);
      Iq values = new Iq(pilots.length);
      for (int i = 0; i < pilots.length; i++) {
        values.set(i, reference[pilots[i]], 0);
      }
      int[] data = withData ? carriers(pilot.or(tps).negate()) : new int[0];
      pattern.add(
          BlockPlan.of(
              bins(data),
              constellation,
              bins(carriers(tps)),
              new KnownCells(bins(pilots), values)));
    }
    return FramePlan.of(waveform().toBuilder().constellation(constellation).build(), pattern);
  }

  private static boolean listed(int[] carriers, int k) {
    return Arrays.binarySearch(carriers, k % Mode.TWO_K.lastCarrier()) >= 0;
  }

  private int[] carriers(IntPredicate wanted) {
    return IntStream.rangeClosed(0, mode.lastCarrier()).filter(wanted).toArray();
  }

  private int[] bins(int[] carriers) {
    return Arrays.stream(carriers)
        .map(k -> Math.floorMod(k - mode.lastCarrier() / 2, mode.blockSize()))
        .toArray();
  }
}
