package blocklock.dsp.waveform;

import blocklock.dsp.kernel.Iq;
import java.util.Arrays;

/** What the first block of a differential frame holds. */
public enum PhaseReference {
  /** Anything: the receiver makes no use of it but as the reference of the next block. */
  RANDOM,

  /**
   * The phase reference symbol of DAB's mode I (ETSI EN 300 401, 14.3.2). On any other carriers
   * than that mode's it counts as random, so that a waveform made from {@code dab-1} stays valid.
   */
  DAB;

  private static final int SIZE = 2048;
  private static final int EDGE = 768;
  private static final int RUN = 32;

  /** The standard's h, in quarter turns. Each row comes twice in a run of 32 carriers. */
  private static final String[] ROWS = {
    "0200001120002211", "0323013021232330", "0002021322022013", "0121033223212132"
  };

  /** Its n for each run, from the lowest carrier up. */
  private static final String TURNS = "120132232123123322211312" + "311122102233021333303011";

  /** The known cells of a waveform's reference block, lowest carrier first; most often none. */
  public static KnownCells cellsOf(Waveform waveform) {
    var frame = waveform.frame();
    if (frame == null
        || frame.reference() != DAB
        || !waveform.differential()
        || waveform.blockSize() != SIZE) {
      return KnownCells.NONE;
    }
    KnownCells cells = dabCells();
    return Arrays.equals(FramePlan.of(waveform).block(0).data(), cells.indexes())
        ? cells
        : KnownCells.NONE;
  }

  private static KnownCells dabCells() {
    int[] bins = new int[2 * EDGE];
    Iq values = new Iq(bins.length);
    for (int i = 0; i < bins.length; i++) {
      int run = i / RUN;
      String row = ROWS[Math.floorMod(i < EDGE ? run : -run, ROWS.length)];
      int quarters = (row.charAt(i % row.length()) - '0') + (TURNS.charAt(run) - '0');
      bins[i] = Math.floorMod(i < EDGE ? i - EDGE : i - EDGE + 1, SIZE);
      values.set(
          i,
          Math.rint(Math.cos(quarters * Math.PI / 2)),
          Math.rint(Math.sin(quarters * Math.PI / 2)));
    }
    return new KnownCells(bins, values);
  }
}
