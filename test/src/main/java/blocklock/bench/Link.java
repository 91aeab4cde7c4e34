package blocklock.bench;

import blocklock.config.WaveformFile;
import blocklock.dsp.demodulate.Block;
import blocklock.dsp.demodulate.Demodulator;
import blocklock.dsp.frontend.FrontEnd;
import blocklock.dsp.frontend.Tuning;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.simulate.Impairments;
import blocklock.dsp.simulate.Transmission;
import blocklock.dsp.waveform.BlockSchedule;
import blocklock.dsp.waveform.Waveform;

/** A simulated signal, made beforehand and cleaned by the front end, and a demodulator to feed. */
final class Link {
  static final int SLOT_SAMPLES = 4096;
  private static final int LEAST_SAMPLES = 1 << 20;
  private static final int LEAST_BLOCKS = 256;

  private final Demodulator demodulator;
  private final Iq[] slots;
  private final int[] counts;
  private final int feedSamples;
  private long position;
  private int next;
  private long blocks;

  /** Has an echo and a carrier offset. A shaped waveform is sampled at 2.4 times its rate. */
  Link(WaveformFile file, int feedSamples) {
    this(file, feedSamples, 0);
  }

  /** With a clock error as well, which makes the receiver interpolate. */
  Link(WaveformFile file, int feedSamples, double clockPpm) {
    this.feedSamples = feedSamples;
    Waveform waveform = file.waveform();
    Tuning tuning = tuning(waveform);
    Impairments link =
        Impairments.builder()
            .snrDb(16 + 3 * waveform.constellation().bitsPerSymbol())
            .echo(new Impairments.Echo(1, 0.4, 40))
            .cfoHz(0.2 * waveform.rate() / waveform.blockSize())
            .clockPpm(clockPpm)
            .amplitude(0.1)
            .build();
    var sender = new Transmission(waveform, link, tuning.sourceRateHz(), Transmission.ENDLESS, 1);
    var frontEnd = new FrontEnd(tuning, FrontEnd.Options.PLAIN, feedSamples);
    double blockSamples =
        new BlockSchedule(waveform).period() * tuning.sourceRateHz() / waveform.rate();
    slots = new Iq[(int) Math.max(LEAST_SAMPLES, LEAST_BLOCKS * blockSamples) / feedSamples];
    counts = new int[slots.length];
    Iq buffer = new Iq(feedSamples + FrontEnd.HEADROOM);
    for (int i = 0; i < slots.length; i++) {
      counts[i] = frontEnd.process(buffer, sender.read(buffer.re, buffer.im, feedSamples), false);
      slots[i] = new Iq(counts[i]);
      buffer.copyTo(0, slots[i], 0, counts[i]);
    }
    demodulator = new Demodulator(tuning, file.receiver(), Demodulator.Options.PLAIN, this::count);
  }

  static Tuning tuning(Waveform waveform) {
    return new Tuning(waveform, waveform.rate() * (waveform.shaped() ? 2.4 : 1), 0);
  }

  /** Starts the signal again after a gap, and feeds it until the first blocks have come. */
  long acquire() {
    demodulator.gap(position);
    next = 0;
    blocks = 0;
    while (blocks == 0) {
      if (next == slots.length) {
        throw new IllegalStateException("no lock, so there is nothing to measure");
      }
      feed();
    }
    return blocks;
  }

  /** Feeds the rest of the signal, and returns how many samples of the source that was. */
  long track() {
    long samples = (long) (slots.length - next) * feedSamples;
    while (next < slots.length) {
      feed();
      if (demodulator.state() != Demodulator.State.LOCKED) {
        throw new IllegalStateException("the lock was lost, so this is not tracking's cost");
      }
    }
    return samples;
  }

  private void feed() {
    demodulator.accept(slots[next], counts[next]);
    position += counts[next++];
  }

  private void count(Block unused) {
    blocks++;
  }
}
