package blocklock.dsp.acquire;

import static blocklock.dsp.kernel.Kernels.SAMPLES;
import static blocklock.dsp.kernel.Kernels.SPECTRA;

import blocklock.dsp.frontend.Cursor;
import blocklock.dsp.frontend.History;
import blocklock.dsp.frontend.Sampler;
import blocklock.dsp.frontend.Tuning;
import blocklock.dsp.kernel.Interpolator;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Sums;
import blocklock.dsp.sync.Synchronizer;

/**
 * A stretch of history at the waveform's rate and unit power, for estimators to work on. It is read
 * again whenever they have found out more about the carrier or the clock.
 */
public final class Excerpt {
  private static final int RUN = 512;
  private static final double QUIET_SHARE = 0.4;

  final Iq samples;

  /** The time, carrier and clock of the first sample. */
  final Cursor origin = new Cursor();

  private final Tuning tuning;
  private final Sampler sampler;
  private final Cursor cursor = new Cursor();
  private final Iq run = new Iq(RUN);
  private final Sums sums = new Sums();
  private long from;
  private long to;
  private int count;

  /** The carrier that a new stretch is read at, in cycles per sample of history. */
  private double centre;

  /** The samples of history that a new stretch takes for each block sample. */
  private double step;

  Excerpt(Tuning tuning, Interpolator filter, int capacity) {
    centre = tuning.centre();
    step = tuning.step();
    this.tuning = tuning;
    sampler = new Sampler(filter, tuning.step(), RUN);
    samples = new Iq(capacity);
  }

  public int span() {
    return sampler.span();
  }

  public long from() {
    return from;
  }

  public long to() {
    return to;
  }

  int count() {
    return count;
  }

  public double gain() {
    return sampler.gain();
  }

  void setCentre(double frequency) {
    centre = frequency;
  }

  void setStep(double newStep) {
    step = newStep;
  }

  /** Reads a new stretch. Returns false if it is empty or silent. */
  boolean open(History history, long first, long end) {
    from = first;
    to = end;
    // Room for the filter, and for the clock to be stretched.
    double room =
        (end - first - 2.0 * sampler.reach()) / (tuning.step() * (1 + Synchronizer.CLOCK_RANGE));
    count = (int) Math.max(0, Math.min(samples.length(), room - 2));
    origin.sample = first + sampler.reach();
    origin.fraction = 0;
    origin.step = step;
    origin.frequency = centre;
    origin.phase = 0;
    origin.interpolating = step != 1;
    sampler.setGain(1);
    read(history);
    double energy = energy(0, count);
    // Floats are fast, but their squares run out of range on a signal that is faint or loud enough.
    double power = energy > 1e-20 && energy < 1e30 ? energy / count : samples.meanPower(0, count);
    if (!(power > 1e-60)) {
      return false;
    }
    sampler.setGain(1 / Math.sqrt(power));
    SPECTRA.blend(samples, (float) sampler.gain(), samples, 0, 0, 0, count);
    return true;
  }

  /**
   * Narrows the stretch to its longest loud run of pieces, so that the noise before a burst or
   * after it spoils no estimate. Returns whether that changed it.
   */
  boolean trim(History history, int piece) {
    int pieces = count / piece;
    double total = 0;
    double squares = 0;
    for (int i = 0; i < pieces; i++) {
      double energy = energy(i * piece, piece);
      total += energy;
      squares += energy * energy;
    }
    int first = 0;
    int end = 0;
    for (int i = 0, since = 0; i < pieces; i++) {
      if (energy(i * piece, piece) < QUIET_SHARE * squares / total) {
        since = i + 1;
      } else if (i + 1 - since > end - first) {
        first = since;
        end = i + 1;
      }
    }
    if (end - first == pieces) {
      return false;
    }
    // The pieces at the run's ends may be part noise.
    double length = piece * tuning.step();
    long start = first == 0 ? from : from + (long) ((first + 0.7) * length);
    long stop = end == pieces ? to : from + (long) ((end - 0.7) * length) + 2L * sampler.reach();
    open(history, start, Math.max(start, stop));
    return true;
  }

  /** Reads the stretch again, as {@link #origin} now has it. */
  void read(History history) {
    cursor.set(origin);
    sampler.tune(origin.frequency);
    for (int done = 0; done < count; done += RUN) {
      int length = Math.min(RUN, count - done);
      sampler.read(history, cursor, cursor.step, run, length);
      run.copyTo(0, samples, done, length);
      cursor.move(RUN);
    }
  }

  /** Takes off this much more carrier, in cycles per block sample, from the next read on. */
  void retune(double cyclesPerSample) {
    origin.frequency += cyclesPerSample / origin.step;
  }

  /** Stretches the clock about the excerpt's middle, where estimates of the timing hold. */
  void stretch(double share) {
    origin.stretch(share);
    origin.move(-share * count / 2);
  }

  /** The time, carrier and clock at which an estimate says that its block lies. */
  public Cursor cursorAt(FirstEstimate estimate) {
    Cursor at = new Cursor();
    at.set(origin);
    at.move(estimate.position());
    at.phase += estimate.phase();
    at.frequency += estimate.frequency() / at.step;
    return at;
  }

  double energy(int first, int length) {
    SAMPLES.correlate(samples, 0, samples, first, first + length, sums);
    return sums.energy;
  }
}
