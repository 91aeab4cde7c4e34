package blocklock.dsp.standard.drm;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.BlockPlan;
import blocklock.dsp.waveform.Constellation;
import blocklock.dsp.waveform.FramePlan;
import blocklock.dsp.waveform.KnownCells;
import blocklock.dsp.waveform.Waveform;
import blocklock.dsp.waveform.Waveform.CarrierRange;
import blocklock.dsp.waveform.Waveform.Scheme;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The cells of a signal, as the chain is to see them. The standard counts carriers from a reference
 * frequency, which may lie at the signal's edge; a plan counts them from near its middle.
 */
final class Grid {
  /** The carriers that all of a mode's occupancies have, which include the FAC's. */
  static final int CORE = -1;

  final Mode mode;
  final boolean inverted;
  private final int occupancy;
  private final int lowest;
  private final int highest;

  /**
   * @param occupancy the spectrum occupancy, or {@link #CORE}
   * @param inverted whether the spectrum is mirrored, as by a receiver of the lower sideband. The
   *     chain then delivers the conjugates of the cells
   */
  Grid(Mode mode, int occupancy, boolean inverted) {
    this.mode = mode;
    this.occupancy = occupancy;
    this.inverted = inverted;
    lowest = occupancies().map(mode::lowestCarrier).max().orElseThrow();
    highest = occupancies().map(mode::highestCarrier).min().orElseThrow();
  }

  boolean isCore() {
    return occupancy == CORE;
  }

  /** Where the plan's carrier 0 lies above the reference frequency. */
  double centreHz() {
    return direction() * centre() * mode.spacingHz();
  }

  double widthHz() {
    return (highest - lowest + 1) * mode.spacingHz();
  }

  Waveform waveform() {
    int gap = mode.emptyBesideReference();
    List<CarrierRange> ranges =
        Stream.of(new CarrierRange(lowest, -gap - 1), new CarrierRange(gap + 1, highest))
            .filter(range -> range.first() <= range.last())
            .map(this::inPlan)
            .sorted(Comparator.comparingInt(CarrierRange::first))
            .toList();
    return Waveform.builder(blockSize(), widening() * mode.guardLength)
        .scheme(Scheme.OFDM)
        .rate(widening() * Mode.RATE_HZ)
        .carriers(ranges)
        .build();
  }

  /** One frame, of which only the pilots and the FAC, as its reserved cells, are understood. */
  FramePlan frame() {
    return plan(1, Constellation.QAM64, Constellation.QAM64);
  }

  /** A super frame, whose data is the SDC in its first blocks and the MSC in the rest. */
  FramePlan superFrame(Constellation sdc, Constellation msc) {
    return plan(Mode.SUPER_FRAME, sdc, msc);
  }

  private FramePlan plan(int frames, Constellation sdc, Constellation msc) {
    return FramePlan.of(
        waveform(),
        IntStream.range(0, frames * mode.frameBlocks)
            .mapToObj(n -> block(n % mode.frameBlocks, n < mode.sdcBlocks ? sdc : msc))
            .toList());
  }

  private BlockPlan block(int block, Constellation constellation) {
    int[] data =
        carriers()
            .filter(k -> !isPilot(block, k) && !mode.isFac(block, k))
            .map(this::bin)
            .toArray();
    int[] fac = carriers().filter(k -> mode.isFac(block, k)).map(this::bin).toArray();
    int[] pilots = carriers().filter(k -> isPilot(block, k) && hasKnownGain(k)).toArray();
    Iq values = new Iq(pilots.length);
    for (int i = 0; i < pilots.length; i++) {
      boolean boosted = !isCore() && Pilots.isBoosted(mode, occupancy, pilots[i]);
      double gain = boosted ? 2 : Math.sqrt(2);
      double angle = direction() * 2 * Math.PI * Pilots.phase(mode, block, pilots[i]) / Pilots.TURN;
      values.set(i, gain * Math.cos(angle), gain * Math.sin(angle));
    }
    KnownCells known = new KnownCells(IntStream.of(pilots).map(this::bin).toArray(), values);
    return BlockPlan.of(data, constellation, fac, known);
  }

  private boolean isPilot(int block, int carrier) {
    return Pilots.phase(mode, block, carrier) != Pilots.NONE;
  }

  private boolean hasKnownGain(int carrier) {
    return !isCore() || occupancies().noneMatch(o -> Pilots.isBoosted(mode, o, carrier));
  }

  private IntStream carriers() {
    return IntStream.rangeClosed(lowest, highest)
        .filter(carrier -> Math.abs(carrier) > mode.emptyBesideReference());
  }

  private IntStream occupancies() {
    return isCore()
        ? IntStream.range(0, Mode.OCCUPANCIES).filter(mode::has)
        : IntStream.of(occupancy);
  }

  /** A carrier near the middle that makes whole turns in a guard, so that no cell's phase moves. */
  private int centre() {
    int step = 1;
    while (step * mode.guardLength % mode.blockSize != 0) {
      step++;
    }
    return step * (int) Math.round((lowest + highest) / (2.0 * step));
  }

  /** The signals of 18 and 20 kHz need twice the rate. */
  private int widening() {
    return widthHz() > Mode.RATE_HZ ? 2 : 1;
  }

  private int blockSize() {
    return widening() * mode.blockSize;
  }

  private int direction() {
    return inverted ? -1 : 1;
  }

  private int inPlan(int carrier) {
    return direction() * (carrier - centre());
  }

  private CarrierRange inPlan(CarrierRange range) {
    int first = inPlan(range.first());
    int last = inPlan(range.last());
    return new CarrierRange(Math.min(first, last), Math.max(first, last));
  }

  private int bin(int carrier) {
    return Math.floorMod(inPlan(carrier), blockSize());
  }
}
