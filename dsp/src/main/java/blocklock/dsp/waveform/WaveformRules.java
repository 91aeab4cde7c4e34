package blocklock.dsp.waveform;

import blocklock.dsp.waveform.Waveform.CarrierRange;
import blocklock.dsp.waveform.Waveform.PeriodicModulation;
import blocklock.dsp.waveform.Waveform.Scheme;
import blocklock.dsp.waveform.Waveform.SuperimposedTraining;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.BitSet;

/** What a waveform must satisfy. A breach throws an {@link InvalidWaveformException}. */
public final class WaveformRules {
  public static final int MIN_BLOCK_SIZE = 4;
  public static final int MAX_BLOCK_SIZE = 32_768;

  /** The most samples in a block and its guard for the methods that need eigenvectors. */
  public static final int MAX_EIGEN_PERIOD = 320;

  private static final int MAX_GUARD_LIST = 64;
  private static final int MAX_PILOT_PERIOD = 256;
  private static final int MAX_PATTERN_CELLS = 1 << 19;
  private static final int MAX_FRAME_BLOCKS = 4096;

  /** A whole frame is searched at once, and the history holds many blocks' share of its null. */
  private static final int MAX_FRAME_SAMPLES = 1 << 21;

  private static final int MAX_NULL_SHARE = 4;

  private WaveformRules() {}

  /** Checks that a waveform can be sent. */
  public static void check(Waveform waveform) {
    checkSizes(waveform);
    checkCells(waveform, usedPositions(waveform));
    var modulation = waveform.periodicModulation();
    if (modulation != null) {
      checkModulation(waveform, modulation);
    }
    var training = waveform.superimposedTraining();
    if (training != null) {
      checkTraining(waveform, training);
    }
    if (waveform.differential()) {
      checkDifferential(waveform);
    }
  }

  /** Checks that a waveform can be sent, and received with these methods. */
  public static void check(Waveform waveform, ReceiverSettings settings) {
    check(waveform);
    new ReceiverRules(waveform, settings).check();
  }

  private static void checkSizes(Waveform waveform) {
    int size = waveform.blockSize();
    within("block_size", size, MIN_BLOCK_SIZE, MAX_BLOCK_SIZE);
    if (waveform.scheme() == Scheme.FMT || waveform.multitone() != null) {
      MultitoneRules.check(waveform);
    } else {
      checkGuard(waveform);
    }
    within("rate", waveform.rate(), 1, 1e10);
    within("rolloff", waveform.rolloff(), 0, 1);
    within(
        "pilot_period",
        waveform.pilotPeriod(),
        1,
        Math.min(MAX_PILOT_PERIOD, MAX_PATTERN_CELLS / size));
    var frame = waveform.frame();
    if (frame != null) {

      within(
          "frame.blocks", frame.blocks(), 2, Math.min(MAX_FRAME_BLOCKS, MAX_FRAME_SAMPLES / size));
      within(
          "frame.null_length",
          frame.nullLength(),
          1,
          Math.min(MAX_FRAME_SAMPLES, MAX_NULL_SHARE * frame.blocks() * size));
    }
  }

  private static void checkGuard(Waveform waveform) {
    int size = waveform.blockSize();
    int guards = waveform.guardLengths().size();
    require(
        guards >= 1 && guards <= MAX_GUARD_LIST,
        "guard_length",
        "guard_length must be a number or a list of 1 to " + MAX_GUARD_LIST + " numbers");
    waveform.guardLengths().forEach(length -> within("guard_length", length, 1, size));
    require(
        guards == 1 || waveform.cyclicPrefix(),
        "guard_length",
        "a list of guard lengths needs guard = \"cp\"; give zero padding one length");
  }

  private static int lowestPosition(Waveform waveform) {
    return waveform.ofdm() ? -(waveform.blockSize() / 2) : 0;
  }

  /** One bit for each position in use, counted from the lowest that a block has. */
  private static BitSet usedPositions(Waveform waveform) {
    int lowest = lowestPosition(waveform);
    int highest = lowest + waveform.blockSize() - 1;
    BitSet used = new BitSet();
    if (waveform.carriers().isEmpty()) {
      used.set(0, waveform.blockSize());
    }
    for (CarrierRange range : waveform.carriers()) {
      require(waveform.ofdm(), "carriers", "carriers needs scheme = \"ofdm\" or \"fmt\"");
      String name = "the carriers [" + range.first() + ", " + range.last() + "]";
      require(range.first() <= range.last(), "carriers", name + " must have the lower one first");
      require(
          range.first() >= lowest && range.last() <= highest,
          "carriers",
          name + " must lie from " + lowest + " to " + highest + " at this block_size");
      int next = used.nextSetBit(range.first() - lowest);
      require(next < 0 || next > range.last() - lowest, "carriers", name + " overlap others");
      used.set(range.first() - lowest, range.last() - lowest + 1);
    }
    return used;
  }

  private static void checkCells(Waveform waveform, BitSet used) {
    BitSet[] free = new BitSet[waveform.pilotPeriod()];
    for (int block = 0; block < free.length; block++) {
      free[block] = (BitSet) used.clone();
    }
    for (var pilot : waveform.pilots()) {
      take(waveform, "pilots", pilot.block(), pilot.position(), used, free);
      double magnitude = Math.hypot(pilot.re(), pilot.im());
      require(
          magnitude >= 0.01 && magnitude <= 100,
          "pilots",
          "a pilot's magnitude must be from 0.01 to 100; data symbols have a mean energy of 1");
    }
    for (var cell : waveform.reserved()) {
      take(waveform, "reserved", cell.block(), cell.position(), used, free);
    }
    require(
        Arrays.stream(free).anyMatch(data -> !data.isEmpty()),
        waveform.pilots().isEmpty() ? "reserved" : "pilots",
        "pilots and reserved cells leave no room for data");
  }

  private static void take(
      Waveform waveform, String key, int block, int position, BitSet used, BitSet[] free) {
    long bit = (long) position - lowestPosition(waveform);
    String fault;
    if (block < 0 || block >= free.length) {
      fault = "is outside the pattern: pilot_period is " + free.length + " and blocks count from 0";
    } else if (bit < 0 || bit >= waveform.blockSize() || !used.get((int) bit)) {
      fault =
          waveform.ofdm()
              ? "is not among the carriers in use"
              : "is outside the block, whose positions are 0 to " + (waveform.blockSize() - 1);
    } else if (!free[block].get((int) bit)) {
      fault = "is given twice";
    } else {
      free[block].clear((int) bit);
      return;
    }
    String cell = (waveform.ofdm() ? "carrier " : "position ") + position + " of block " + block;
    throw new InvalidWaveformException(key, key + ": " + cell + " " + fault);
  }

  private static void checkModulation(Waveform waveform, PeriodicModulation modulation) {
    String key = "periodic_modulation";
    require(!waveform.ofdm(), key, key + " needs scheme = \"single-carrier\"");
    require(
        waveform.superimposedTraining() == null,
        key,
        key + " and superimposed_training cannot be used together; remove one");
    require(
        modulation.floor() > 0 && modulation.floor() < 1,
        key + ".floor",
        key + ".floor must lie between 0 and 1, such as 0.8");
    within(key + ".peak_position", modulation.peakPosition(), 0, waveform.blockSize() - 1);
    require(
        modulation.peakLimit() > 1,
        key + ".peak_limit",
        key + ".peak_limit must be above 1, the mean power");
  }

  private static void checkTraining(Waveform waveform, SuperimposedTraining training) {
    String key = "superimposed_training";
    int size = waveform.blockSize();
    require(!waveform.ofdm(), key, key + " needs scheme = \"single-carrier\"");
    require(waveform.cyclicPrefix(), key, key + " needs guard = \"cp\"");
    within(key + ".period", training.period(), 1, Math.floorDiv(size, 2));
    within(key + ".taps", training.taps(), 1, size);
    within(key + ".power_ratio", training.powerRatio(), 0.001, 100);
    require(
        size % training.period() == 0,
        key + ".period",
        key + ".period (" + training.period() + ") must divide block_size (" + size + ")");
    require(
        training.period() >= 2 * training.taps() + 1,
        key + ".period",
        key
            + ".period must be at least 2 * taps + 1 = "
            + (2 * training.taps() + 1)
            + ", or timing and channel cannot be told apart");
  }

  private static void checkDifferential(Waveform waveform) {
    String key = "differential";
    require(
        waveform.scheme() == Scheme.OFDM && waveform.cyclicPrefix(),
        key,
        "differential coding needs scheme = \"ofdm\" and guard = \"cp\"");
    require(
        waveform.constellation().bitsPerSymbol() <= 2,
        key,
        "differential coding carries phase alone, so it needs the constellation bpsk or qpsk");
    require(
        waveform.pilots().isEmpty(),
        key,
        "differential coding takes no pilots: each block is the reference for the next");
    require(
        waveform.pilotPeriod() == 1,
        key,
        "differential coding needs the same carriers in every block, so pilot_period must be 1");
  }

  static void require(boolean holds, String key, String reason) {
    if (!holds) {
      throw new InvalidWaveformException(key, reason);
    }
  }

  static void within(String key, double value, double least, double most) {
    if (!(value >= least && value <= most)) {
      throw new InvalidWaveformException(
          key,
          key + " must be from " + plain(least) + " to " + plain(most) + ", not " + plain(value));
    }
  }

  private static String plain(double value) {
    return Math.abs(value) < 1e13
        ? BigDecimal.valueOf(value).stripTrailingZeros().toPlainString()
        : String.valueOf(value);
  }
}
