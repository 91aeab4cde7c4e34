package blocklock.dsp.demodulate;

import blocklock.dsp.frontend.Tuning;
import blocklock.dsp.waveform.FramePlan;
import blocklock.dsp.waveform.PacketPlan;
import java.util.Arrays;

/**
 * Hands the blocks of packets to a sink, once their decoder has accepted them. A lock lasts for as
 * long as packets keep coming. Times come in samples at the packets' rate, and go out in the
 * source's.
 */
final class PacketDelivery {
  /** The silence that ends a lock: longer than networks leave between their beacons. */
  private static final double LOCK_SECONDS = 0.5;

  private final BlockSink sink;
  private final double sourceSamples;
  private final double lockLength;
  private final int blockLength;
  private final Block[] held;
  private int heldCount;
  private long start;
  private double snr;
  private boolean delivering;
  private double deliveredTo;
  private long packets;
  private volatile boolean locked;
  private volatile double meanSnrDb = Double.NaN;

  PacketDelivery(PacketPlan plan, Tuning tuning, BlockSink sink) {
    this.sink = sink;
    sourceSamples = tuning.step() * tuning.decimation();
    lockLength = LOCK_SECONDS * plan.grid().rate();
    blockLength = plan.blockLength();
    int data = plan.plans().stream().mapToInt(FramePlan::mostData).max().orElseThrow();
    int reserved = plan.plans().stream().mapToInt(FramePlan::mostReserved).max().orElseThrow();
    int bins = sink.needsChannel() ? plan.grid().blockSize() : 0;
    held = new Block[plan.headerBlocks()];
    Arrays.setAll(held, unused -> new Block(data, reserved, bins));
  }

  void begin(long packetStart, double packetSnr) {
    start = Math.max(0, packetStart);
    snr = packetSnr;
  }

  /** The block to fill. */
  Block next() {
    return held[heldCount];
  }

  /** Takes that block, and hands out all that wait if the packet has been accepted. */
  void add(boolean accepted) {
    heldCount++;
    if (!accepted) {
      return;
    }
    for (int i = 0; i < heldCount; i++) {
      held[i].preambleSamples = delivering ? 0 : (held[i].startSample - start) * sourceSamples;
      if (!delivering) {
        open();
      }
      deliveredTo = held[i].startSample + blockLength;
      held[i].startSample *= sourceSamples;
      sink.accept(held[i]);
    }
    heldCount = 0;
  }

  /** Ends the packet, and drops what still waits. */
  void end() {
    heldCount = 0;
    delivering = false;
  }

  /** Says that no packet has begun since the last, up to this sample. */
  void idleUntil(long sample) {
    if (sample > deliveredTo + lockLength) {
      unlock();
    }
  }

  void unlock() {
    if (locked) {
      locked = false;
      sink.lockChanged(false, Math.round(deliveredTo * sourceSamples));
    }
  }

  boolean locked() {
    return locked;
  }

  int symbolsPerBlock() {
    return held[0].symbols.length();
  }

  /** The mean over the accepted packets; NaN before the first. */
  double meanSnrDb() {
    return meanSnrDb;
  }

  private void open() {
    delivering = true;
    double mean = packets++ == 0 ? 0 : meanSnrDb;
    meanSnrDb = mean + (10 * Math.log10(snr) - mean) / packets;
    if (!locked) {
      locked = true;
      sink.lockChanged(true, Math.round(start * sourceSamples));
    }
  }
}
