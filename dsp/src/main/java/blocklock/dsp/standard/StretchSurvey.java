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
import java.util.function.ObjIntConsumer;

/** A {@link Survey} of a copy of one stretch of the front end's output. */
final class StretchSurvey implements Survey {
  private static final int RUN = 512;
  private static final int PIECE = 4096;

  /** Room for the filter of a rate 256 times lower than the stream's. */
  private static final int LONGEST_RUN = 1 << 18;

  private final Tuning tuning;
  private final int length;

  /** The stretch from index 0, with zeros on both sides. */
  private final History history;

  /** Grids of one rate come in a row, and share the samples that were last read for one. */
  private Iq resampled = new Iq(0);

  private double resampledHz;

  /** Copies a stretch, so that the stream may go on. */
  StretchSurvey(Tuning tuning, History stream, long from, int length) {
    this.tuning = tuning;
    this.length = length;
    history = new History(length + LONGEST_RUN, LONGEST_RUN);
    inPieces(stream, from, (piece, count) -> history.append(piece, 0, count));
  }

  boolean isEmpty() {
    return length == 0;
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
    int count = (int) Math.min(most, length / step(grid.rate()));
    if (resampledHz != grid.rate() || resampled.length() < count) {
      resampled = samples(grid.rate(), 0, count);
      resampledHz = grid.rate();
    }
    boolean enough = count >= schedule.cycleLength() + grid.blockSize();
    return enough ? new GuardDetector(grid).significance(resampled, count) : 0;
  }

  @Override
  public void receive(Signal signal, BlockSink sink) {
    if (tuning.holds(signal.plan().waveform(), signal.offsetHz())) {
      resampled = new Iq(0);
      Demodulator.Options options = new Demodulator.Options(null, true, (step, nanos) -> {});
      Demodulator chain = Demodulator.of(signal, tuning, options, Long.MAX_VALUE, sink);
      inPieces(history, 0, chain::accept);
      chain.finish();
    }
  }

  private Iq samples(double rateHz, double offsetHz, int most) {
    Cursor cursor = new Cursor();
    cursor.step = step(rateHz);
    cursor.interpolating = cursor.step != 1;
    cursor.frequency = tuning.centre() + offsetHz / rateHz();
    double widening = Math.max(1, cursor.step);
    Interpolator filter =
        Interpolator.lowPass(0.5 / widening, (int) Math.ceil(16 * widening)).tunedFor(cursor.step);
    Sampler sampler = new Sampler(filter, cursor.step, RUN);
    sampler.tune(cursor.frequency);
    Iq out = new Iq((int) Math.min(most, length / cursor.step));
    Iq run = new Iq(RUN);
    for (int done = 0; done < out.length(); done += RUN) {
      int count = Math.min(RUN, out.length() - done);
      sampler.read(history, cursor, cursor.step, run, count);
      run.copyTo(0, out, done, count);
      cursor.move(RUN);
    }
    double power = out.meanPower(0, out.length());
    SPECTRA.blend(out, power > 0 ? (float) (1 / Math.sqrt(power)) : 0, out, 0, 0, 0, out.length());
    return out;
  }

  private double step(double rateHz) {
    return Math.abs(rateHz() / rateHz - 1) < 1e-8 ? 1 : rateHz() / rateHz;
  }

  private void inPieces(History source, long from, ObjIntConsumer<Iq> taker) {
    Iq piece = new Iq(PIECE);
    for (int done = 0; done < length; done += PIECE) {
      int count = Math.min(PIECE, length - done);
      source.copyTo(from + done, piece, count);
      taker.accept(piece, count);
    }
  }
}
