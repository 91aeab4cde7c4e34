package blocklock.dsp.standard.drm;

import java.util.Arrays;

/** The robustness modes, with their sizes at 12,000 samples a second (sections 8.1 to 8.5). */
enum Mode {
  A(
      288,
      32,
      15,
      2,
      new int[][] {{2, 102}, {2, 114}, {-102, 102}, {-114, 114}, {-98, 314}, {-110, 350}},
      """
      2: 26 46 66 86; 3: 10 30 50 70 90; 4: 14 22 34 62 74 94; 5: 26 38 58 66 78;
      6: 22 30 42 62 70 82; 7: 26 34 46 66 74 86; 8: 10 30 38 50 58 70 78 90;
      9: 14 22 34 42 62 74 82 94; 10: 26 38 46 66 86; 11: 10 30 50 70 90; 12: 14 34 74 94;
      13: 38 58 78
      """),
  B(
      256,
      64,
      15,
      2,
      new int[][] {{1, 91}, {1, 103}, {-91, 91}, {-103, 103}, {-87, 279}, {-99, 311}},
      """
      2: 13 25 43 55 67; 3: 15 27 45 57 69; 4: 17 29 47 59 71; 5: 19 31 49 61 73;
      6: 9 21 33 51 63 75; 7: 11 23 35 53 65 77; 8: 13 25 37 55 67 79; 9: 15 27 39 57 69 81;
      10: 17 29 41 59 71 83; 11: 19 31 43 61 73; 12: 21 33 45 63 75; 13: 23 35 47 65 77
      """),
  C(
      176,
      64,
      20,
      3,
      new int[][] {{}, {}, {}, {-69, 69}, {}, {-67, 213}},
      """
      3: 9 21 45 57; 4: 23 35 47; 5: 13 25 37 49; 6: 15 27 39 51; 7: 5 17 29 41 53;
      8: 7 19 31 43 55; 9: 9 21 45 57; 10: 23 35 47; 11: 13 25 37 49; 12: 15 27 39 51;
      13: 5 17 29 41 53; 14: 7 19 31 43 55; 15: 9 21 45 57; 16: 23 35 47; 17: 13 25 37 49;
      18: 15 27 39 51
      """),
  D(
      112,
      88,
      24,
      3,
      new int[][] {{}, {}, {}, {-44, 44}, {}, {-43, 135}},
      """
      3: 9 18 27; 4: 10 19; 5: 11 20 29; 6: 12 30; 7: 13 22 31; 8: 5 14 23 32; 9: 6 15 24 33;
      10: 16 25 34; 11: 8 17 26 35; 12: 9 18 27 36; 13: 10 19 37; 14: 11 20 29; 15: 12 30;
      16: 13 22 31; 17: 5 14 23 32; 18: 6 15 24 33; 19: 16 25 34; 20: 8 17 26 35;
      21: 9 18 27 36; 22: 10 19 37
      """);

  static final double RATE_HZ = 12_000;
  static final double FRAME_SECONDS = 0.4;
  static final int SUPER_FRAME = 3;
  static final int OCCUPANCIES = 6;

  final int blockSize;
  final int guardLength;
  final int frameBlocks;

  /** The blocks at the start of a super frame that hold the SDC. */
  final int sdcBlocks;

  /** The lowest and highest carrier of each spectrum occupancy that the mode has. */
  @SuppressWarnings("ImmutableEnumChecker") // private, and never written
  private final int[][] edges;

  @SuppressWarnings("ImmutableEnumChecker")
  private final int[][] facCarriers;

  /** The FAC's cells are listed as a block, a colon and its carriers. */
  Mode(int blockSize, int guardLength, int frameBlocks, int sdcBlocks, int[][] edges, String fac) {
    this.blockSize = blockSize;
    this.guardLength = guardLength;
    this.frameBlocks = frameBlocks;
    this.sdcBlocks = sdcBlocks;
    this.edges = edges;
    facCarriers = new int[frameBlocks][0];
    for (String row : fac.split(";", -1)) {
      int[] numbers =
          Arrays.stream(row.strip().split(":? ", -1)).mapToInt(Integer::parseInt).toArray();
      facCarriers[numbers[0]] = Arrays.copyOfRange(numbers, 1, numbers.length);
    }
  }

  double spacingHz() {
    return RATE_HZ / blockSize;
  }

  boolean has(int occupancy) {
    return occupancy < OCCUPANCIES && edges[occupancy].length > 0;
  }

  int lowestCarrier(int occupancy) {
    return edges[occupancy][0];
  }

  int highestCarrier(int occupancy) {
    return edges[occupancy][1];
  }

  /** The carriers on either side of the reference frequency that are left empty, like its own. */
  int emptyBesideReference() {
    return this == A ? 1 : 0;
  }

  boolean isFac(int block, int carrier) {
    return Arrays.binarySearch(facCarriers[block], carrier) >= 0;
  }
}
