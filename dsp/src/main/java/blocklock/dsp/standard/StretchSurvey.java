package blocklock.dsp.standard;

import static blocklock.dsp.kernel.Kernels.SPECTRA;

import blocklock.dsp.demodulate.BlockSink;
import blocklock.dsp.demodulate.Demodulator;
import blocklock.dsp.demodulate.Signal;
import blocklock.dsp.frontend.Cursor;
import blocklock.dsp.frontend.History;
import blocklock.dsp.frontend.Sampler;
import blocklock.dsp.frontend.Tuning;
import blocklock.dsp.kernel.Interpolator;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.sync.GuardDetector;
import blocklock.dsp.waveform.BlockSchedule;
import blocklock.dsp.waveform.Waveform;
import org.jspecify.annotations.Nullable;

/** A {@link Survey} of a copy of one stretch of the front end's output. */
final class StretchSurvey implements Survey {
  private static final int RUN = 512;

  /** Room for the filter of a rate 256 times lower than the stream's. */
  private static final int LONGEST_RUN = 1 << 18;

  private final Tuning tuning;
  private final Iq stretch;
  private @Nullable History history;

  StretchSurvey(Tuning tuning, Iq stretch) {
    this.tuning = tuning;
    this.stretch = stretch;
  }

  @Override
  public double rateHz() {
    return tuning.historyRateHz();
  }

  @Override
  public double sourceRateHz() {
    return tuning.sourceRateHz();
  }

  @Override
  public Iq samples(double rateHz, double offsetHz) {
    return samples(rateHz, offsetHz, Integer.MAX_VALUE);
  }

  @Override
  public double guardSignificance(Waveform grid) {
    if (!tuning.holds(grid, 0)) {
      return 0;
    }
    // Beyond some hundred blocks, a clock error smears the guard more than they sharpen it.
    BlockSchedule schedule = new BlockSchedule(grid);
    int most = (int) (schedule.period() * Math.max(96, schedule.cycleBlocks() + 4));
    Iq samples = samples(grid.rate(), 0, most);
    boolean enough = samples.length() >= schedule.cycleLength() + grid.blockSize();
    return enough ? new GuardDetector(grid).significance(samples, samples.length()) : 0;
  }

  @Override
  public void receive(Signal signal, BlockSink sink) {
    if (tuning.holds(signal.plan().waveform(), signal.offsetHz())) {
      Demodulator.Options options = new Demodulator.Options(null, true, (step, nanos) -> {});
      Demodulator chain = Demodulator.of(signal, tuning, options, Long.MAX_VALUE, sink);
      chain.accept(stretch, stretch.length());
      chain.finish();
    }
  }

  private Iq samples(double rateHz, double offsetHz, int most) {
    Cursor cursor = new Cursor();
    cursor.step = Math.abs(rateHz() / rateHz - 1) < 1e-8 ? 1 : rateHz() / rateHz;
    cursor.interpolating = cursor.step != 1;
    cursor.frequency = tuning.centre() + offsetHz / rateHz();
    double widening = Math.max(1, cursor.step);
    Interpolator filter =
        Interpolator.lowPass(0.5 / widening, (int) Math.ceil(16 * widening)).tunedFor(cursor.step);
    Sampler sampler = new Sampler(filter, cursor.step, RUN);
    sampler.tune(cursor.frequency);
    Iq out = new Iq((int) Math.min(most, stretch.length() / cursor.step));
    Iq run = new Iq(RUN);
    History source = history();
    for (int done = 0; done < out.length(); done += RUN) {
      int length = Math.min(RUN, out.length() - done);
      sampler.read(source, cursor, cursor.step, run, length);
      run.copyTo(0, out, done, length);
      cursor.move(RUN);
    }
    double power = out.meanPower(0, out.length());
    SPECTRA.blend(out, power > 0 ? (float) (1 / Math.sqrt(power)) : 0, out, 0, 0, 0, out.length());
    return out;
  }

  /** The stretch with zeros on both sides. */
  private History history() {
    if (history == null) {
      history = new History(stretch.length() + LONGEST_RUN, LONGEST_RUN);
      history.append(stretch, 0, stretch.length());
    }
    return history;
  }
}
