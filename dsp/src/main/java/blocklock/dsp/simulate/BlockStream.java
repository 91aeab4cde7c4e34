package blocklock.dsp.simulate;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.Multitone;
import blocklock.dsp.waveform.Waveform;
import org.jspecify.annotations.Nullable;

/** The transmitter's block samples from a given time on, with silence where no block lies. */
final class BlockStream {
  private final Waveform waveform;
  private final Timeline timeline;
  private final DataSource data;
  private final Modulator modulator;
  private final int[] labels;
  private final Iq block;
  private final @Nullable SynthesisBank bank;

  /** What is sent from {@link #blockStart} on. */
  private final Iq samples;

  private long nextBlock;
  private long blockStart;
  private long blockEnd;
  private long time;

  BlockStream(Waveform waveform, Timeline timeline, DataSource data, long firstTime) {
    this.waveform = waveform;
    this.timeline = timeline;
    this.data = data;
    modulator = new Modulator(waveform);
    labels = new int[modulator.layout().symbolsPerBlock()];
    block = new Iq(modulator.longestBlock());
    Multitone multitone = waveform.multitone();
    bank = multitone == null ? null : new SynthesisBank(waveform.blockSize(), multitone);
    samples = bank == null ? block : bank.sum();
    blockStart = -waveform.overhang();
    blockEnd = blockStart;
    time = firstTime;
  }

  int symbolsPerBlock() {
    return labels.length;
  }

  /** The time of the next sample. */
  long time() {
    return time;
  }

  void read(Iq out, int to, int count) {
    for (int done = 0, run; done < count; done += run, time += run) {
      while (time >= blockEnd) {
        modulateNext();
      }
      if (time < blockStart) {
        run = (int) Math.min(count - done, blockStart - time);
        out.clear(to + done, run);
      } else {
        run = (int) Math.min(count - done, blockEnd - time);
        samples.copyTo((int) (time - blockStart), out, to + done, run);
      }
    }
  }

  private void modulateNext() {
    if (nextBlock == timeline.blocks()) {
      blockStart = Long.MAX_VALUE;
      blockEnd = Long.MAX_VALUE;
      return;
    }
    if (DataBlocks.carriesData(waveform, nextBlock)) {
      data.labels(DataBlocks.before(waveform, nextBlock), labels);
    }
    long lastStart = blockStart;
    blockStart = timeline.startTime(nextBlock) - waveform.overhang();
    blockEnd = blockStart + modulator.modulate(nextBlock++, labels, block);
    if (bank != null) {
      bank.add(block, blockStart - lastStart);
      // The sum is final up to where the next pulse begins.
      blockEnd = blockStart + samples.length();
      if (nextBlock < timeline.blocks()) {
        blockEnd = Math.min(blockEnd, timeline.startTime(nextBlock) - waveform.overhang());
      }
    }
  }
}
