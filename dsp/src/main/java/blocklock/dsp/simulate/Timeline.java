package blocklock.dsp.simulate;

import blocklock.dsp.waveform.BlockSchedule;
import blocklock.dsp.waveform.Waveform;

/** When each block of a transmission is sent, and where it lands in the output. Immutable. */
final class Timeline {
  private final BlockSchedule schedule;
  private final Impairments link;
  private final long blocks;
  private final double step;

  /**
   * The block samples from the lead's end to block 0. A filter bank's first pulse rises in them.
   */
  private final double delay;

  Timeline(Waveform waveform, Impairments link, double sampleRate, long blocks) {
    this.link = link;
    this.blocks = blocks;
    delay = link.delay() + waveform.overhang();
    schedule = new BlockSchedule(waveform);
    step = waveform.rate() * (1 + link.clockPpm() * 1e-6) / sampleRate;
  }

  long blocks() {
    return blocks;
  }

  /** Block samples for each output sample. */
  double step() {
    return step;
  }

  /** The transmitter's time, in block samples, at the first output sample. */
  double firstTime() {
    return -link.leadSamples() * step - delay;
  }

  /** The transmitter's time at a block's first sample. */
  long startTime(long block) {
    long pauses = link.burstBlocks() == 0 ? 0 : block / link.burstBlocks();
    return schedule.start(block) + pauses * link.pauseLength();
  }

  /** The transmitter's time after a block's last sample. */
  long endTime(long block) {
    return startTime(block) + schedule.start(block + 1) - schedule.start(block);
  }

  /** The output sample at a time of the transmitter, before any samples are lost. */
  double sampleAt(double time) {
    return link.leadSamples() + (time + delay) / step;
  }

  double startSample(long block) {
    return link.lostSamples().afterCutting(sampleAt((double) startTime(block)));
  }

  double endSample(long block) {
    return link.lostSamples().afterCutting(sampleAt((double) endTime(block)));
  }

  long nearestBlock(double sample) {
    double time = firstTime() + link.lostSamples().beforeCutting(sample) * step;
    long low = 0;
    long high = Math.min(blocks - 1, (long) (time / schedule.period()) + schedule.cycleBlocks());
    while (low < high) {
      long middle = (low + high) >>> 1;
      if (2 * time > startTime(middle) + startTime(middle + 1)) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }
}
