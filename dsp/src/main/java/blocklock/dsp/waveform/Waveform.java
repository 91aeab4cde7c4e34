package blocklock.dsp.waveform;

import java.util.Collections;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A block transmission, as both ends know it. {@link BlockLayout} works out what follows from it.
 *
 * @param blockSize samples in a block without its guard; the papers' N or M
 * @param guardLengths a repeating list, most often of one entry; the papers' L or Z
 * @param rate block samples a second
 * @param rolloff of root-raised-cosine pulses, or 0 for none
 * @param carriers the OFDM carriers in use; empty means all
 * @param pilotPeriod blocks in the pattern of pilots and reserved cells
 * @param reserved cells that hold neither data nor a known value
 * @param differential whether data is the phase change of each carrier from block to block
 * @param bitMap the bits that the constellation's points stand for
 * @param multitone the filter bank of the scheme {@code FMT}, and null for any other
 */
public record Waveform(
    Scheme scheme,
    int blockSize,
    Guard guard,
    List<Integer> guardLengths,
    double rate,
    Constellation constellation,
    double rolloff,
    List<CarrierRange> carriers,
    List<Pilot> pilots,
    int pilotPeriod,
    List<Cell> reserved,
    @Nullable PeriodicModulation periodicModulation,
    @Nullable SuperimposedTraining superimposedTraining,
    boolean differential,
    @Nullable Frame frame,
    BitMap bitMap,
    @Nullable Multitone multitone) {

  public Waveform {
    guardLengths = List.copyOf(guardLengths);
    carriers = List.copyOf(carriers);
    pilots = List.copyOf(pilots);
    reserved = List.copyOf(reserved);
  }

  /** A waveform with the bit map of 3GPP, and no filter bank. */
  public Waveform(
      Scheme scheme,
      int blockSize,
      Guard guard,
      List<Integer> guardLengths,
      double rate,
      Constellation constellation,
      double rolloff,
      List<CarrierRange> carriers,
      List<Pilot> pilots,
      int pilotPeriod,
      List<Cell> reserved,
      @Nullable PeriodicModulation periodicModulation,
      @Nullable SuperimposedTraining superimposedTraining,
      boolean differential,
      @Nullable Frame frame) {
    this(
        scheme,
        blockSize,
        guard,
        guardLengths,
        rate,
        constellation,
        rolloff,
        carriers,
        pilots,
        pilotPeriod,
        reserved,
        periodicModulation,
        superimposedTraining,
        differential,
        frame,
        BitMap.THREE_GPP,
        null);
  }

  /** Whether symbols lie in time or in frequency. */
  public enum Scheme {
    SINGLE_CARRIER,
    OFDM,
    /** Filtered multitone: the carriers of OFDM, with a {@link Multitone} in place of a guard. */
    FMT
  }

  /** A cyclic prefix before each block, or zero padding after it. No guard is a prefix of 0. */
  public enum Guard {
    CP,
    ZP
  }

  /** Carriers {@code first} to {@code last}, inclusive; 0 is the centre. */
  public record CarrierRange(int first, int last) {}

  /** A position (single carrier) or carrier (OFDM) in one block of the pilot pattern. */
  public record Cell(int block, int position) {}

  /** A cell with a known value. */
  public record Pilot(int block, int position, double re, double im) {}

  /**
   * Wu and Lee's (2006) two-level power profile.
   *
   * @param floor the least power of a position, their delta
   * @param peakLimit the most power of a position, their rho; infinite for no limit
   */
  public record PeriodicModulation(double floor, int peakPosition, double peakLimit) {
    /** The power at the peak position: (5.18), or (5.21) where the limit binds. */
    public double peakPower(int blockSize) {
      return Math.min(peakLimit, blockSize * (1 - floor) + floor);
    }

    /** The power at every other position, which makes the mean 1. */
    public double basePower(int blockSize) {
      return (blockSize - peakPower(blockSize)) / (blockSize - 1);
    }
  }

  /**
   * Data-dependent superimposed training (Moosvi and others, 2007).
   *
   * @param period of the training sequence, their P
   * @param powerRatio of training to data
   * @param taps the most taps that the channel has, their M
   */
  public record SuperimposedTraining(int period, double powerRatio, int taps) {}

  /**
   * Silence of {@code nullLength} samples, then {@code blocks} blocks. With differential coding the
   * first block is the phase reference and carries no data.
   */
  public record Frame(int blocks, int nullLength, PhaseReference reference) {
    /** A frame whose reference is not known to the receiver. */
    public Frame(int blocks, int nullLength) {
      this(blocks, nullLength, PhaseReference.RANDOM);
    }
  }

  /** Whether symbols lie on carriers, as they also do in filtered multitone. */
  public boolean ofdm() {
    return scheme != Scheme.SINGLE_CARRIER;
  }

  public boolean cyclicPrefix() {
    return guard == Guard.CP;
  }

  public boolean shaped() {
    return rolloff > 0;
  }

  /** The samples from a block's start to the next one's, leaving out any null symbol. */
  public int blockLength(int block) {
    return multitone != null
        ? multitone.symbolPeriod()
        : blockSize + guardLengths.get(block % guardLengths.size());
  }

  /** The samples by which a block's signal reaches into the blocks before it, and after it. */
  public int overhang() {
    return multitone == null ? 0 : multitone.overhang();
  }

  /**
   * The spread of the paths' delays that it is made for, in samples: its shortest guard. A filter
   * bank has no such edge. Two equal paths a sixth of its period apart leave interference at about
   * -18 dB.
   */
  public int toleratedSpread() {
    return multitone == null
        ? Collections.min(guardLengths)
        : Math.max(1, Math.min(blockSize / 4, multitone.symbolPeriod() / 6));
  }

  /** The bins of a block's spectrum. Padding makes a single carrier circular over its guard. */
  public int spectrumBins() {
    return blockSize + (cyclicPrefix() || ofdm() ? 0 : guardLengths.get(0));
  }

  /** Starts a waveform that is like this one. */
  public WaveformBuilder toBuilder() {
    return builder(blockSize, 0)
        .multitone(multitone)
        .scheme(scheme)
        .guard(guard)
        .guardLengths(guardLengths)
        .rate(rate)
        .constellation(constellation)
        .rolloff(rolloff)
        .carriers(carriers)
        .pilots(pilots)
        .pilotPeriod(pilotPeriod)
        .reserved(reserved)
        .periodicModulation(periodicModulation)
        .superimposedTraining(superimposedTraining)
        .differential(differential)
        .frame(frame)
        .bitMap(bitMap);
  }

  /** Starts a waveform of QPSK blocks on a single carrier with a cyclic prefix, at 1 MS/s. */
  public static WaveformBuilder builder(int blockSize, int guardLength) {
    return new WaveformBuilder(blockSize, guardLength);
  }
}
