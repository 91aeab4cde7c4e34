package blocklock.dsp.acquire;

import blocklock.dsp.frontend.Cursor;
import blocklock.dsp.frontend.History;
import blocklock.dsp.frontend.Sampler;
import blocklock.dsp.frontend.Tuning;
import blocklock.dsp.kernel.Interpolator;
import blocklock.dsp.kernel.Iq;

/** Measures a history's power through the waveform's filter, on a {@link BurstFinder}'s scale. */
public final class PowerMeter {
  private static final int RUN = 128;

  private final Sampler sampler;
  private final Cursor cursor = new Cursor();
  private final Iq run = new Iq(RUN);

  public PowerMeter(Tuning tuning, Interpolator filter) {
    sampler = new Sampler(filter, tuning.step(), RUN);
    sampler.tune(tuning.centre());
    cursor.step = tuning.step();
    cursor.frequency = tuning.centre();
    cursor.interpolating = tuning.resamples();
  }

  /** The mean power of {@code count} block samples from this sample of history on. */
  public double power(History history, long from, int count) {
    cursor.sample = from;
    cursor.fraction = 0;
    double energy = 0;
    for (int done = 0; done < count; done += RUN) {
      int length = Math.min(RUN, count - done);
      sampler.read(history, cursor, cursor.step, run, length);
      energy += length * run.meanPower(0, length);
      cursor.move(length);
    }
    return energy / count;
  }
}
