package blocklock.dsp.standard.lte;

import blocklock.dsp.waveform.Waveform;
import blocklock.dsp.waveform.Waveform.CarrierRange;
import blocklock.dsp.waveform.Waveform.Scheme;
import java.util.List;

/**
 * A cell's duplex mode and cyclic prefix, and where they put the blocks of a frame. Times are in
 * samples of the narrowest grid, which holds the middle six resource blocks of any cell.
 */
record FrameFormat(boolean tdd, boolean extendedPrefix) {
  static final double RATE_HZ = 1.92e6;
  static final double SPACING_HZ = 15e3;
  static final int BLOCK_SIZE = 128;
  static final int CARRIERS = 72;
  static final int SHORTEST_GUARD = 9;
  static final int SLOTS = 20;
  static final int SLOT_SAMPLES = 960;
  static final int FRAME_SAMPLES = SLOTS * SLOT_SAMPLES;

  static final List<FrameFormat> ALL =
      List.of(
          new FrameFormat(false, false),
          new FrameFormat(true, false),
          new FrameFormat(false, true),
          new FrameFormat(true, true));

  /** The FFT bin of one of {@code count} carriers around the centre, which is left empty. */
  static int bin(int index, int count) {
    return Math.floorMod(index - count / 2 + (index < count / 2 ? 0 : 1), BLOCK_SIZE);
  }

  int blocksPerSlot() {
    return extendedPrefix ? 6 : 7;
  }

  /** The second block of a slot that holds references of the first two ports. */
  int lateReferenceBlock() {
    return blocksPerSlot() - 3;
  }

  Waveform grid() {
    return Waveform.builder(BLOCK_SIZE, SHORTEST_GUARD)
        .scheme(Scheme.OFDM)
        .guardLengths(guards())
        .rate(RATE_HZ)
        .carriers(List.of(new CarrierRange(-CARRIERS / 2, -1), new CarrierRange(1, CARRIERS / 2)))
        .build();
  }

  /** From the start of a half frame to the end of the primary signal's prefix (6.11.1.2). */
  int primaryStart() {
    return tdd ? bodyStart(2, 2) : bodyStart(0, blocksPerSlot() - 1);
  }

  /** From the primary synchronization signal to the secondary, which comes first (6.11.2.2). */
  int secondaryShift() {
    int start = tdd ? bodyStart(1, blocksPerSlot() - 1) : bodyStart(0, blocksPerSlot() - 2);
    return start - primaryStart();
  }

  private List<Integer> guards() {
    return extendedPrefix ? List.of(32) : List.of(10, 9, 9, 9, 9, 9, 9);
  }

  /** From the start of a frame to the end of a block's prefix. */
  int bodyStart(int slot, int block) {
    int later = extendedPrefix ? 32 : SHORTEST_GUARD;
    return slot * SLOT_SAMPLES + guards().get(0) + block * (BLOCK_SIZE + later);
  }
}
