package blocklock.dsp.standard.wifi;

import blocklock.dsp.coding.ShiftRegister;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import blocklock.dsp.waveform.BlockPlan;
import blocklock.dsp.waveform.Constellation;
import blocklock.dsp.waveform.FramePlan;
import blocklock.dsp.waveform.KnownCells;
import blocklock.dsp.waveform.PacketPlan;
import blocklock.dsp.waveform.Waveform;
import blocklock.dsp.waveform.Waveform.CarrierRange;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The carriers, training and pilots of a packet (IEEE 802.11-2020, 17.3.3 and 17.3.5.10). */
final class Grid {
  static final int DATA_CARRIERS = 48;

  private static final int SIZE = 64;
  private static final int GUARD = 16;
  private static final int EDGE = 26;
  private static final int SHORT_PERIOD = 16;
  private static final int SHORT_PERIODS = 10;
  private static final int TRAINING_BLOCKS = 2;

  /** SIGNAL, and the two blocks in which later amendments show themselves. */
  private static final int HEADER_BLOCKS = 3;

  /** The long training symbol, on carriers -26 to -1 and 1 to 26. */
  private static final String LONG_TRAINING =
      "++--++-+-++++++--++-+-++++" + "+--++-+-+-----++--+-+-++++";

  private static final List<Integer> PILOT_CARRIERS = List.of(-21, -7, 7, 21);
  private static final int[] PILOT_VALUES = {1, 1, 1, -1};
  private static final int POLARITY_PERIOD = 127;

  private static final Waveform WAVEFORM =
      Waveform.builder(SIZE, GUARD)
          .scheme(Waveform.Scheme.OFDM)
          .rate(20e6)
          .carriers(List.of(new CarrierRange(-EDGE, -1), new CarrierRange(1, EDGE)))
          .build();

  static final FramePlan BPSK = symbols(Constellation.BPSK);
  static final FramePlan QPSK = symbols(Constellation.QPSK);
  static final FramePlan QAM16 = symbols(Constellation.QAM16);
  static final FramePlan QAM64 = symbols(Constellation.QAM64);

  /**
   * The long training field is a double guard and two symbols. That is the same as two ordinary
   * blocks, of which the first holds the symbol delayed by a guard.
   */
  static final PacketPlan PACKET =
      new PacketPlan(
          SHORT_PERIOD,
          SHORT_PERIODS,
          FramePlan.of(WAVEFORM, List.of(training(GUARD), training(0))),
          List.of(BPSK, QPSK, QAM16, QAM64),
          HEADER_BLOCKS);

  private Grid() {}

  private static BlockPlan training(int delay) {
    int[] carriers = carriers().toArray();
    Iq values = new Iq(carriers.length);
    for (int i = 0; i < carriers.length; i++) {
      int sign = LONG_TRAINING.charAt(i) == '+' ? 1 : -1;
      Phasor turn = new Phasor().set((double) -carriers[i] * delay / SIZE);
      values.set(i, sign * turn.re, sign * turn.im);
    }
    KnownCells known = new KnownCells(bins(Arrays.stream(carriers)), values);
    return BlockPlan.of(new int[0], Constellation.BPSK, new int[0], known);
  }

  /** The pilots' polarity is the scrambler's sequence, which starts at SIGNAL. */
  private static FramePlan symbols(Constellation constellation) {
    int[] data = bins(carriers().filter(carrier -> !PILOT_CARRIERS.contains(carrier)));
    List<BlockPlan> polarities =
        Stream.of(1, -1)
            .map(sign -> BlockPlan.of(data, constellation, new int[0], pilots(sign)))
            .toList();
    ShiftRegister polarity = Scrambler.register(-1);
    List<BlockPlan> pattern = new ArrayList<>();
    for (int block = 0; block < POLARITY_PERIOD; block++) {
      pattern.add(polarities.get(polarity.next()));
    }
    Collections.rotate(pattern, TRAINING_BLOCKS);
    return FramePlan.of(WAVEFORM.toBuilder().constellation(constellation).build(), pattern);
  }

  private static KnownCells pilots(int polarity) {
    Iq values = new Iq(PILOT_VALUES.length);
    for (int i = 0; i < PILOT_VALUES.length; i++) {
      values.set(i, polarity * PILOT_VALUES[i], 0);
    }
    return new KnownCells(bins(PILOT_CARRIERS.stream().mapToInt(Integer::intValue)), values);
  }

  private static IntStream carriers() {
    return IntStream.rangeClosed(-EDGE, EDGE).filter(carrier -> carrier != 0);
  }

  private static int[] bins(IntStream carriers) {
    return carriers.map(carrier -> Math.floorMod(carrier, SIZE)).toArray();
  }
}
