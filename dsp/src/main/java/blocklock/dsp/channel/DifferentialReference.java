package blocklock.dsp.channel;

import blocklock.dsp.equalize.Observation;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import blocklock.dsp.waveform.BlockLayout;
import org.jspecify.annotations.Nullable;

/** With differential coding, the channel of a block is the spectrum of the block before it. */
public final class DifferentialReference implements ChannelIdentifier {
  private final int[] data;
  private final int size;
  private final int frameBlocks;
  private final Observation observation;
  private final Phasor phasor = new Phasor();
  private Iq latest;
  private long latestBlock;

  public DifferentialReference(BlockLayout layout) {
    data = layout.data(0);
    size = layout.waveform().blockSize();
    var frame = layout.waveform().frame();
    frameBlocks = frame == null ? 0 : frame.blocks();
    latest = new Iq(size);
    observation = new Observation(new float[0], new Iq(size));
  }

  /** Forgets the last block, so that the next is only a reference. */
  public void reset() {
    latestBlock = Long.MIN_VALUE;
  }

  @Override
  public @Nullable Observation identify(Iq spectrum, long block) {
    boolean startsFrame = frameBlocks > 0 && Math.floorMod(block, frameBlocks) == 0;
    boolean follows = latestBlock == block - 1 && !startsFrame;
    Iq spare = observation.responses[0];
    observation.responses[0] = latest;
    observation.spectrum = spectrum;
    observation.block = block;
    latest = spare;
    latestBlock = block;
    spectrum.copyTo(0, latest, 0, size);
    return follows ? observation : null;
  }

  /** Allows for the next window starting {@code shift} samples later than it would have. */
  public void shift(int shift) {
    for (int bin : data) {
      phasor.set((double) bin * shift / size).turn(latest, bin, latest, bin);
    }
  }
}
