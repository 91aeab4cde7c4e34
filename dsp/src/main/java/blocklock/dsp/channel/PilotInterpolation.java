package blocklock.dsp.channel;

import static blocklock.dsp.kernel.Kernels.SAMPLES;

import blocklock.dsp.equalize.Observation;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.FramePlan;
import blocklock.dsp.waveform.Waveform;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Identifies the channel from scattered pilots alone, by Wiener filters in time and then in
 * frequency (Hoeher, Kaiser and Robertson, 1997), whose Doppler and delay spreads are measured from
 * the signal. It looks ahead, so blocks come out later than they go in. Allocates nothing once
 * built.
 */
public final class PilotInterpolation implements ChannelIdentifier {
  private static final int BLOCKS_PER_MEASUREMENT = 8;
  private static final int BLOCKS_PER_DESIGN = 64;

  /** Both come this many times less often on a channel that is still. A new path ends the wait. */
  private static final int RESTING_STRIDE = 4;

  private static final int NOISE_MEMORY_PILOTS = 4096;
  private static final double LEAST_NOISE = 1e-6;

  /** A change of the noise by less than this share is not worth preparing the equalizer for. */
  private static final double NOISE_STEP = 0.1;

  /** With this many pilots or more, a block with twice the usual noise was hit, at 4 sigma. */
  private static final int TELLING_PILOTS = 16;

  /** A path that rises slowly out of a fade passes for noise, until that has grown by so much. */
  private static final double NOISE_CREEP = 1.3;

  private final int size;
  private final int lookAhead;
  private final PortEstimator[] ports;
  private final DopplerSpread doppler;
  private final DelaySpread delays;
  private final PilotAgreement agreement = new PilotAgreement();
  private final PilotResidual residual = new PilotResidual();
  private final Observation observation;
  private final Iq[] waiting;
  private final long[] waitingBlocks;
  private final Phasor phasor = new Phasor();
  private int oldest;
  private int count;

  /** Whether the latest evidence was for the lock. Statistics are learnt only while it is. */
  private boolean good;

  private long learnt;
  private boolean stale;
  private double noise;
  private double noisePilots;
  private double leastNoiseSinceDesign;
  private int wantedShift;

  /**
   * The block that the responses were made for, and how many more they serve on a still channel.
   */
  private long interpolatedFor;

  private double lasting;

  public PilotInterpolation(FramePlan plan, Band band) {
    size = band.size();
    List<PilotLattice> lattices =
        IntStream.range(0, plan.ports()).mapToObj(port -> new PilotLattice(plan, port)).toList();
    // Two later pilots on every column: a third gains under 0.1 dB at any Doppler spread.
    int gap = lattices.stream().mapToInt(PilotLattice::gap).max().orElseThrow();
    lookAhead = gap == 1 ? 0 : 2 * gap - 1;
    ports =
        lattices.stream()
            .map(lattice -> new PortEstimator(plan, lattice, lookAhead))
            .toArray(PortEstimator[]::new);
    double aliasPeriod = lattices.get(0).aliasPeriod();
    doppler = new DopplerSpread(lattices.get(0).gap(), plan.schedule().period());
    delays = new DelaySpread(band, plan.schedule().shortestGuard(), aliasPeriod);
    Iq[] responses = new Iq[ports.length];
    Arrays.setAll(responses, unused -> new Iq(size));
    observation = new Observation(new float[size], responses);
    waiting = new Iq[lookAhead + 1];
    Arrays.setAll(waiting, unused -> new Iq(size));
    waitingBlocks = new long[waiting.length];
  }

  /**
   * Whether pilots are so many that they give the channel as well as decisions would: interpolating
   * 128 columns costs under 0.2 dB, and 32 pilots tell whether a block is there. The columns must
   * also tell all delays in the guard apart, with room to spare.
   */
  public static boolean suits(BlockLayout layout) {
    Waveform waveform = layout.waveform();
    int guard = layout.plan().schedule().shortestGuard();
    if (waveform.scheme() != Waveform.Scheme.OFDM
        || waveform.pilots().size() < 32 * waveform.pilotPeriod()
        || PilotEstimator.needsData(layout, guard)) {
      return false;
    }
    PilotLattice lattice = new PilotLattice(layout.plan(), 0);
    return lattice.columns() >= 128 && lattice.aliasPeriod() >= 1.25 * guard;
  }

  /** The blocks that go in before the first comes out. */
  public int lookAhead() {
    return lookAhead;
  }

  /** Starts on a new signal, whose paths lie about this delay after the window's start. */
  public void start(int centre) {
    reset();
    doppler.reset();
    delays.start(centre);
    learnt = 0;
    noise = 0;
    noisePilots = 0;
    wantedShift = 0;
  }

  /** Forgets the blocks and pilots that it holds, and keeps what it has measured. */
  public void reset() {
    count = 0;
    good = false;
    lasting = -1;
    agreement.reset();
    for (PortEstimator port : ports) {
      port.reset();
    }
  }

  @Override
  public @Nullable Observation identify(Iq spectrum, long block) {
    agreement.startBlock();
    for (PortEstimator port : ports) {
      port.read(spectrum, block, agreement, doppler);
    }
    double power = doppler.measured() ? doppler.power(noise) : 0;
    agreement.weigh(lockTestNoise(), power, doppler.gapCorrelation());
    good = Double.isNaN(agreement.evidence()) ? good : agreement.evidence() < 0;
    doppler.endBlock(good || learnt == 0);
    for (int port = 0; !agreement.alarmed() && port < ports.length; port++) {
      ports[port].keep();
    }
    int slot = (oldest + count++) % waiting.length;
    spectrum.copyTo(0, waiting[slot], 0, size);
    waitingBlocks[slot] = block;
    return count > lookAhead ? next() : null;
  }

  /** The oldest block that still waits, with what pilots there are; null if none does. */
  public @Nullable Observation next() {
    if (count == 0) {
      return null;
    }
    observation.spectrum = waiting[oldest];
    observation.block = waitingBlocks[oldest];
    oldest = (oldest + 1) % waiting.length;
    count--;
    estimate();
    return observation;
  }

  /** How the newest block's pilots agreed with earlier ones. */
  public PilotAgreement agreement() {
    return agreement;
  }

  /** Returns how many samples later the window must start from now on, and allows for that. */
  public int takeShift() {
    int shift = wantedShift;
    if (shift != 0) {
      wantedShift = 0;
      lasting = -1;
      for (int bin = 0; bin < size; bin++) {
        phasor.set((double) bin * shift / size);
        for (Iq spectrum : waiting) {
          phasor.turn(spectrum, bin, spectrum, bin);
        }
      }
      for (PortEstimator port : ports) {
        port.shift(shift);
      }
      delays.shift(shift);
      designAcross();
    }
    return shift;
  }

  /** The response of the first port in the last block that came out. */
  public Iq response() {
    return observation.responses[0];
  }

  /** The delay of the first path after the window's start, in block samples. */
  public double firstPath() {
    return delays.firstPath();
  }

  /** See {@link DelaySpread#concentration}; 0 until something has been learnt. */
  public double concentration() {
    return learnt == 0 ? 0 : delays.concentration();
  }

  public ChannelStatistics statistics() {
    return learnt == 0
        ? ChannelStatistics.UNKNOWN
        : new ChannelStatistics(
            delays.spread(), doppler.cyclesPerSample(), doppler.power(noise) / noise);
  }

  /**
   * Under the noise, an estimate of it that is a little low makes a good lock look lost. So the
   * upper bound counts where it is near, and alone while there is no estimate.
   */
  private double lockTestNoise() {
    return noisePilots == 0
        ? doppler.safeNoiseBound()
        : Math.max(noise, Math.min(doppler.noiseBound(), 2 * noise));
  }

  private void estimate() {
    boolean learning = good && doppler.measured();
    if (learning && noisePilots == 0) {
      noise = Math.max(doppler.noiseBound(), LEAST_NOISE * doppler.power(0));
    }
    // At first every block counts, and then ever fewer, so a still channel costs little.
    long rest = learnt > RESTING_STRIDE * BLOCKS_PER_DESIGN && lasting >= 2 ? RESTING_STRIDE : 1;
    boolean designing =
        learning
            && (stale || Long.bitCount(learnt) <= 1 || learnt % (rest * BLOCKS_PER_DESIGN) == 0);
    if (designing) {
      doppler.revise(noise);
      leastNoiseSinceDesign = noise;
    }
    boolean measuring = designing || (learning && learnt % (rest * BLOCKS_PER_MEASUREMENT) == 0);
    boolean kept =
        learning && !measuring && Math.abs(observation.block - interpolatedFor) <= lasting;
    if (!kept) {
      interpolate(measuring, designing);
    }
    residual.reset();
    for (int port = 0; port < ports.length; port++) {
      ports[port].addResidual(
          observation.spectrum, observation.block, observation.responses[port], residual);
    }
    learnt += learning ? 1 : 0;
    double noiseBefore = observation.noise;
    useResidual(learning);
    if (!kept || Math.abs(observation.noise - noiseBefore) > NOISE_STEP * noiseBefore) {
      observation.revision++;
    } else {
      observation.noise = noiseBefore;
    }
  }

  private void interpolate(boolean measuring, boolean designing) {
    for (PortEstimator port : ports) {
      port.interpolateInTime(observation.block, doppler);
      if (measuring) {
        port.measure(delays, noise);
      }
    }
    if (designing) {
      wantedShift = delays.locate();
      designAcross();
    }
    for (int port = 0; port < ports.length; port++) {
      ports[port].interpolateAcross(observation.responses[port]);
    }
    Arrays.fill(observation.power, 0f);
    SAMPLES.addEnergy(response(), 0, observation.power, 0, size);
    interpolatedFor = observation.block;
    // The equalizer combines several ports in the array of powers, so theirs cannot be kept.
    lasting = ports.length == 1 && learnt >= BLOCKS_PER_DESIGN ? doppler.lastingBlocks(noise) : -1;
  }

  private void designAcross() {
    delays.revise(doppler.power(noise));
    for (PortEstimator port : ports) {
      port.design(delays);
    }
  }

  /** Takes out a common phase error, and gives the block its noise. */
  private void useResidual(boolean learning) {
    stale = false;
    observation.noise = noise + Float.MIN_NORMAL;
    if (residual.freedom() == 0) {
      return;
    }
    double turns = residual.commonTurns();
    if (turns != 0) {
      phasor.set(turns);
      for (Iq response : observation.responses) {
        for (int bin = 0; bin < size; bin++) {
          phasor.turn(response, bin, response, bin);
        }
      }
    }
    double own = residual.noise();
    if (residual.freedom() >= TELLING_PILOTS && own > 2 * noise) {
      // It was hit by an impulse, or the channel has a path that the filters do not know yet.
      observation.noise = own;
      stale = true;
    }
    if (learning && own < Double.POSITIVE_INFINITY) {
      double memory = learnt < BLOCKS_PER_DESIGN ? NOISE_MEMORY_PILOTS / 16 : NOISE_MEMORY_PILOTS;
      noisePilots = Math.min(noisePilots, memory) + residual.freedom();
      double share = residual.freedom() / noisePilots;
      noise += share * (Math.min(own, 8 * noise) - noise);
      noise = Math.max(noise, LEAST_NOISE * doppler.power(0));
      leastNoiseSinceDesign = Math.min(leastNoiseSinceDesign, noise);
      stale |= noise > NOISE_CREEP * leastNoiseSinceDesign;
    }
  }
}
