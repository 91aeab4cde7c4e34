package blocklock.dsp.standard.dvbt;

import blocklock.dsp.waveform.Constellation;
import java.util.List;
import java.util.Optional;

/**
 * The transmission parameters, which may hold values that the standard reserves (4.6.2).
 *
 * @param bits s25 to s39 of a frame, the first highest
 */
record Tps(int bits) {
  static final int LENGTH = 15;

  private static final List<Constellation> CONSTELLATIONS =
      List.of(Constellation.QPSK, Constellation.QAM16, Constellation.QAM64);

  Optional<Constellation> constellation() {
    return pick(CONSTELLATIONS, field(25, 2));
  }

  /** That of the high-priority stream, if there are two. */
  Optional<CodeRate> codeRate() {
    return pick(List.of(CodeRate.values()), field(30, 3));
  }

  /** Why this signal cannot be decoded, if it cannot. */
  Optional<String> refusal() {
    if (hierarchy() != 0) {
      return Optional.of(
          ("this DVB-T signal is hierarchical (alpha = " + (1 << (hierarchy() - 1)) + ")")
              + ", and only non-hierarchical signals are decoded");
    }
    if (field(27, 1) == 1) {
      return Optional.of(
          "this signal uses the in-depth interleaver of DVB-H, which is not decoded");
    }
    if (constellation().isEmpty() || codeRate().isEmpty()) {
      return Optional.of("this signal's TPS names a constellation or a code rate that DVB-T lacks");
    }
    return Optional.empty();
  }

  /** Whether other bits describe the same signal. The second code rate may be anything. */
  boolean sameAs(int other) {
    return ((bits ^ other) & ~(0b111 << (39 - 35))) == 0;
  }

  private int hierarchy() {
    return field(28, 2);
  }

  private int field(int first, int count) {
    return bits >> (40 - first - count) & ((1 << count) - 1);
  }

  private static <T> Optional<T> pick(List<T> choices, int number) {
    return number < choices.size() ? Optional.of(choices.get(number)) : Optional.empty();
  }
}
