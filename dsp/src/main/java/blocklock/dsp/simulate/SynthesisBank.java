package blocklock.dsp.simulate;

import static blocklock.dsp.kernel.Kernels.SPECTRA;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.Multitone;

/** Adds up the blocks of filtered multitone: each is repeated without end, under its pulse. */
final class SynthesisBank {
  private final int size;
  private final int overhang;
  private final float[] pulse;
  private final Iq repeated;
  private final Iq sum;

  SynthesisBank(int size, Multitone bank) {
    this.size = size;
    overhang = bank.overhang();
    int length = bank.symbolPeriod() + 2 * overhang;
    pulse = bank.pulse(size, -overhang, length);
    repeated = new Iq(length);
    sum = new Iq(length);
  }

  /** The blocks so far, from where the last one's pulse begins to where it ends. */
  Iq sum() {
    return sum;
  }

  /** Adds a block that starts {@code distance} samples after the last. */
  void add(Iq body, long distance) {
    int length = sum.length();
    int gone = (int) Math.min(length, distance);
    sum.copyTo(gone, sum, 0, length - gone);
    sum.clear(length - gone, gone);
    for (int done = 0, run; done < length; done += run) {
      int from = Math.floorMod(done - overhang, size);
      run = Math.min(size - from, length - done);
      body.copyTo(from, repeated, done, run);
    }
    SPECTRA.subtractScaled(sum, -1, pulse, repeated, 0, length);
  }
}
