package blocklock.dsp.simulate;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.Waveform;

/** The transmitter's block samples from a given time on, with silence where no block lies. */
final class BlockStream {
  private final Waveform waveform;
  private final Timeline timeline;
  private final DataSource data;
  private final Modulator modulator;
  private final int[] labels;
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
    samples = new Iq(modulator.longestBlock());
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
    blockStart = timeline.startTime(nextBlock);
    blockEnd = blockStart + modulator.modulate(nextBlock++, labels, samples);
  }
}
