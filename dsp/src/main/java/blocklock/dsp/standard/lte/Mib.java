package blocklock.dsp.standard.lte;

import java.util.List;

/** The fields of a master information block, held in the low 24 bits of an int (TS 36.331). */
final class Mib {
  static final int BITS = 24;

  /** A block is sent over four frames, and numbers the first of them. */
  static final int FRAMES = 4;

  private static final int[] RESOURCE_BLOCKS = {6, 15, 25, 50, 75, 100};
  private static final double[] BANDWIDTHS_HZ = {1.4e6, 3e6, 5e6, 10e6, 15e6, 20e6};
  private static final List<String> PHICH_RESOURCES = List.of("1/6", "1/2", "1", "2");

  private Mib() {}

  /** The last ten bits are not checked: they were spare, and later releases set them. */
  static boolean isValid(int mib) {
    return bandwidth(mib) < RESOURCE_BLOCKS.length;
  }

  static int resourceBlocks(int mib) {
    return RESOURCE_BLOCKS[bandwidth(mib)];
  }

  static double bandwidthHz(int mib) {
    return BANDWIDTHS_HZ[bandwidth(mib)];
  }

  static String phichDuration(int mib) {
    return (mib >> 20 & 1) == 0 ? "normal" : "extended";
  }

  static String phichResource(int mib) {
    return PHICH_RESOURCES.get(mib >> 18 & 3);
  }

  static int firstFrameNumber(int mib) {
    return FRAMES * (mib >> 10 & 0xFF);
  }

  private static int bandwidth(int mib) {
    return mib >> 21 & 7;
  }
}
