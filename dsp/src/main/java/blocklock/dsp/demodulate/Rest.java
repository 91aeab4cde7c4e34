package blocklock.dsp.demodulate;

/**
 * Lets a tracker learn from few blocks while the channel is still and the decisions are clean. The
 * error of every block is watched, and learning resumes as soon as it rises.
 */
final class Rest {
  /** One block in so many is learnt from. A prime, so that no pilot pattern keeps step with it. */
  private static final int STRIDE = 7;

  /** The blocks that are all learnt from after a start, and after the error has risen. */
  private static final int WAKEFUL_BLOCKS = 256;

  /** At this share of the error of chance, the noise may triple before decisions go wrong. */
  private static final double CLEAN_SHARE = 0.08;

  private static final int MEMORY_BLOCKS = 8;

  private final DecisionEvidence evidence;
  private long sinceWaking;
  private boolean resting;
  private double recentError;
  private double restingError;

  Rest(DecisionEvidence evidence) {
    this.evidence = evidence;
  }

  void wake() {
    resting = false;
    sinceWaking = 0;
  }

  /** Begins or ends a rest, at an update that has found the channel {@code still} or not. */
  void consider(boolean still) {
    double usual = evidence.errorShare() * evidence.garbageError();
    if (!resting) {
      recentError = usual;
      restingError = usual;
    }
    restingError = Math.min(restingError, usual);
    resting = still && sinceWaking >= WAKEFUL_BLOCKS && evidence.errorShare() < CLEAN_SHARE;
  }

  /** Takes a block's decision error, and returns whether the block need not be learnt from. */
  boolean skips(double error) {
    sinceWaking++;
    if (!resting) {
      return false;
    }
    recentError += (error - recentError) / MEMORY_BLOCKS;
    // The mean is as good as one of twice its memory, and this is five of its deviations.
    double rise = recentError / restingError - 1;
    if (rise > 0 && rise * rise * 2 * MEMORY_BLOCKS * evidence.independentErrors() > 25) {
      wake();
    }
    return resting && sinceWaking % STRIDE != 0;
  }
}
