package blocklock.dsp.standard.drm;

/** The frequency, time and gain references of a mode (section 8.4). Phases count 1024 a turn. */
final class Pilots {
  static final int NONE = -1;
  static final int TURN = 1024;

  private static final Pilots A =
      new Pilots(
          new int[] {18, 54, 72},
          new int[] {
            17, 973, 18, 205, 19, 717, 21, 264, 28, 357, 29, 357, 32, 952, 33, 440, 39, 856, 40, 88,
            41, 88, 53, 68, 54, 836, 55, 836, 56, 836, 60, 1008, 61, 1008, 63, 752, 71, 215, 72,
            215, 73, 727
          },
          4,
          36,
          new int[][] {
            {228, 341, 455}, {455, 569, 683}, {683, 796, 910}, {910, 0, 114}, {114, 228, 341}
          },
          new int[][] {
            {0, 81, 248}, {18, 106, 106}, {122, 116, 31}, {129, 129, 39}, {33, 32, 111}
          });

  private static final Pilots B =
      new Pilots(
          new int[] {16, 48, 64},
          new int[] {
            14, 304, 16, 331, 18, 108, 20, 620, 24, 192, 26, 704, 32, 44, 36, 432, 42, 588, 44, 844,
            48, 651, 49, 651, 50, 651, 54, 460, 56, 460, 62, 944, 64, 555, 66, 940, 68, 428
          },
          2,
          12,
          new int[][] {{512, 0, 512, 0, 512}, {0, 512, 0, 512, 0}, {512, 0, 512, 0, 512}},
          new int[][] {{0, 57, 164, 64, 12}, {168, 255, 161, 106, 118}, {25, 232, 132, 233, 38}});

  private static final Pilots C =
      new Pilots(
          new int[] {11, 33, 44},
          new int[] {
            8, 722, 10, 466, 11, 214, 12, 214, 14, 479, 16, 516, 18, 260, 22, 577, 24, 662, 28, 3,
            30, 771, 32, 392, 33, 392, 36, 37, 38, 37, 42, 474, 44, 242, 45, 242, 46, 754
          },
          2,
          12,
          new int[][] {
            {465, 372, 279, 186, 93, 0, 931, 838, 745, 652},
            {931, 838, 745, 652, 559, 465, 372, 279, 186, 93}
          },
          new int[][] {
            {0, 76, 29, 76, 9, 190, 161, 248, 33, 108},
            {179, 178, 83, 253, 127, 105, 101, 198, 250, 145}
          });

  private static final Pilots D =
      new Pilots(
          new int[] {7, 21, 28},
          new int[] {
            5, 636, 6, 124, 7, 788, 8, 788, 9, 200, 11, 688, 12, 152, 14, 920, 15, 920, 17, 644, 18,
            388, 20, 652, 21, 1014, 23, 176, 24, 176, 26, 752, 27, 496, 28, 332, 29, 432, 30, 964,
            32, 452
          },
          1,
          14,
          new int[][] {
            {366, 439, 512, 585, 658, 731, 805, 878},
            {731, 805, 878, 951, 0, 73, 146, 219},
            {73, 146, 219, 293, 366, 439, 512, 585}
          },
          new int[][] {
            {0, 240, 17, 60, 220, 38, 151, 101},
            {110, 7, 78, 82, 175, 150, 106, 25},
            {165, 7, 252, 124, 253, 177, 197, 142}
          });

  private final int[] frequencyCarriers;
  private final int[] timeReferences;
  private final int step;
  private final int curvature;
  private final int[][] slopes;
  private final int[][] quarterPhases;

  /**
   * @param timeReferences pairs of a carrier and its phase; they include the frequency references
   * @param step the carriers by which the gain references move from block to block, the standard's
   *     x. The next three are its Q, W and Z, whose rows number its y
   */
  private Pilots(
      int[] frequencyCarriers,
      int[] timeReferences,
      int step,
      int curvature,
      int[][] slopes,
      int[][] quarterPhases) {
    this.frequencyCarriers = frequencyCarriers;
    this.timeReferences = timeReferences;
    this.step = step;
    this.curvature = curvature;
    this.slopes = slopes;
    this.quarterPhases = quarterPhases;
  }

  private static Pilots of(Mode mode) {
    return switch (mode) {
      case A -> A;
      case B -> B;
      case C -> C;
      case D -> D;
    };
  }

  /** The phase of the pilot in this cell of a frame, or {@link #NONE}. */
  static int phase(Mode mode, int block, int carrier) {
    Pilots pilots = of(mode);
    for (int steady : pilots.frequencyCarriers) {
      if (carrier == steady) {
        // An odd carrier of mode D turns by half in a guard, which this undoes to keep it a tone.
        int flips = mode == Mode.D ? block * carrier : 0;
        return (pilots.timePhase(carrier) + flips * TURN / 2) % TURN;
      }
    }
    int time = block == 0 ? pilots.timePhase(carrier) : NONE;
    return time == NONE ? pilots.gainPhase(block, carrier) : time;
  }

  /** Whether a pilot on this carrier has twice the power of the others: two at each edge do. */
  static boolean isBoosted(Mode mode, int occupancy, int carrier) {
    int step = of(mode).step;
    int above = carrier - mode.lowestCarrier(occupancy);
    int below = mode.highestCarrier(occupancy) - carrier;
    return above == 0 || above == step || below == 0 || below == step;
  }

  private int timePhase(int carrier) {
    for (int i = 0; i < timeReferences.length; i += 2) {
      if (timeReferences[i] == carrier) {
        return timeReferences[i + 1];
      }
    }
    return NONE;
  }

  private int gainPhase(int block, int carrier) {
    int period = slopes.length;
    int row = block % period;
    int column = block / period;
    int distance = carrier - (step + 1) / 2 - row * step;
    if (distance % (step * period) != 0) {
      return NONE;
    }
    int p = distance / (step * period);
    return Math.floorMod(
        4 * quarterPhases[row][column] + p * slopes[row][column] + p * p * (1 + block) * curvature,
        TURN);
  }
}
