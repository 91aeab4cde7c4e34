package blocklock.dsp.demodulate;

import blocklock.dsp.acquire.Arrival;
import blocklock.dsp.channel.PacketAlignment;
import blocklock.dsp.channel.PacketIdentifier;
import blocklock.dsp.demodulate.Stopwatch.Step;
import blocklock.dsp.equalize.Equalizer;
import blocklock.dsp.frontend.Cursor;
import blocklock.dsp.frontend.History;
import blocklock.dsp.frontend.Tuning;
import blocklock.dsp.kernel.Interpolator;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.sync.CarrierLoop;
import blocklock.dsp.sync.DcRemoval;
import blocklock.dsp.sync.Synchronizer;
import blocklock.dsp.transform.GuardTransform;
import blocklock.dsp.transform.Transform;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.BlockPlan;
import blocklock.dsp.waveform.FramePlan;
import blocklock.dsp.waveform.PacketPlan;
import blocklock.dsp.waveform.ReceiverSettings.EqualizerMethod;
import blocklock.dsp.waveform.Waveform;

/**
 * Drives the {@link Chain} through a packet, in a history at the packet's own rate. Unlike a {@link
 * Tracker} it has no trial, lock test or way back: the preamble says where a packet begins, and the
 * decoder where it ends. The clock is followed by whole samples and a slope of phase, so nothing is
 * interpolated.
 */
final class PacketTracker {
  /** The chain with the equalizer for one of the plans. Its other stages are shared. */
  private record Route(FramePlan plan, Equalizer equalizer, Chain chain) {}

  private final PacketPlan packet;
  private final int size;
  private final int blockLength;
  private final DcRemoval dcRemoval = new DcRemoval();
  private final Synchronizer synchronizer;
  private final CarrierLoop carrier;
  private final Transform transform;
  private final PacketIdentifier identifier;
  private final Stopwatch stopwatch = new Stopwatch();
  private final Stopwatch.Listener timings;
  private final Route[] routes;
  private final Cursor first = new Cursor();
  private final Iq residual;
  private final Iq dcSpectrum;
  private Route route;

  /** How far before its window a block begins on the first path, at the training. */
  private long lead;

  PacketTracker(PacketPlan packet, Stopwatch.Listener timings) {
    this.packet = packet;
    this.timings = timings;
    Waveform grid = packet.grid();
    size = grid.blockSize();
    blockLength = packet.blockLength();
    Tuning tuning = new Tuning(grid, grid.rate(), 0);
    // The filter is never used, and a short one makes retuning cheaper.
    synchronizer = new Synchronizer(tuning, Interpolator.lowPass(0.5, 2), 0, size, 1);
    carrier = new CarrierLoop(synchronizer);
    transform = GuardTransform.of(grid);
    identifier = new PacketIdentifier(packet);
    routes = packet.plans().stream().map(this::route).toArray(Route[]::new);
    route = routes[0];
    first.step = 1;
    residual = new Iq(size);
    dcSpectrum = new Iq(size);
  }

  /** Starts on a packet, and takes its training blocks, which must be in the history. */
  void start(Arrival arrival, History history) {
    first.sample = arrival.window;
    first.frequency = arrival.frequency;
    lead = arrival.window - arrival.start - packet.repetitionLength();
    synchronizer.start(first, 0, 1 / Math.sqrt(arrival.power * size));
    arrival.dc.copyTo(0, dcRemoval.offset(), 0, 1);
    use(routes[0].plan());
    while (synchronizer.block() < packet.training().patternBlocks()) {
      route.chain().receive(history);
      synchronizer.advance();
    }
  }

  /** Changes the plan, from the present block on. */
  void use(FramePlan plan) {
    for (Route candidate : routes) {
      if (candidate.plan().equals(plan)) {
        route = candidate;
        identifier.use(plan);
        return;
      }
    }
    throw new IllegalArgumentException("the packet's plan does not list this frame plan");
  }

  /** Receives the present block, and moves on. Its place is in the history's samples and rate. */
  void receive(History history, Block out) {
    stopwatch.start();
    route.chain().receive(history);
    identifier.learn(route.equalizer());
    if (identifier.dcMoved()) {
      transform.apply(synchronizer.dcResponse(), 0, dcSpectrum);
      synchronizer.alignDc(dcSpectrum);
      identifier.residual(residual, dcSpectrum);
      dcRemoval.follow(residual, dcSpectrum, size);
    }
    PacketAlignment alignment = identifier.alignment();
    carrier.followFrequency(alignment.takeTurns(), blockLength, 1);
    stopwatch.lap(Step.CHANNEL);
    write(out);
    stopwatch.lap(Step.EQUALIZER);
    int shift = alignment.takeShift();
    if (shift != 0) {
      synchronizer.cursor().move(shift);
    }
    synchronizer.advance();
    stopwatch.stop(timings);
  }

  /** The first sample of the present block's window. */
  long window() {
    return synchronizer.cursor().sample;
  }

  FramePlan plan() {
    return route.plan();
  }

  Iq response() {
    return identifier.response();
  }

  double snr() {
    return identifier.snr();
  }

  private void write(Block out) {
    long number = synchronizer.block();
    BlockPlan plan = route.plan().block(number);
    Equalizer equalizer = route.equalizer();
    out.startSample = window() - lead + identifier.alignment().delay();
    out.cfoHz = synchronizer.cursor().frequency * packet.grid().rate();
    out.clockPpm = identifier.alignment().clockPpm();
    out.count = plan.data().length;
    out.constellation = plan.constellation();
    out.numberInFrame = route.plan().inFrame(number);
    out.error = equalizer.error();
    equalizer.symbols(out.symbols);
    equalizer.variances(out.variances);
    out.reservedCount = equalizer.reserved(out.reserved, out.reservedVariances);
    out.channelCount = out.channel.length();
    response().copyTo(0, out.channel, 0, out.channelCount);
  }

  private Route route(FramePlan plan) {
    Equalizer equalizer = Equalizer.of(new BlockLayout(plan), EqualizerMethod.MMSE);
    return new Route(
        plan,
        equalizer,
        new Chain(dcRemoval, synchronizer, transform, identifier, equalizer, cut -> {}, stopwatch));
  }
}
