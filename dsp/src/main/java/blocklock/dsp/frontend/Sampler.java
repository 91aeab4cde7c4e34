package blocklock.dsp.frontend;

import static blocklock.dsp.kernel.Kernels.SAMPLES;

import blocklock.dsp.kernel.Interpolator;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import blocklock.dsp.kernel.SampleKernels.Mixing;

/**
 * Reads runs of samples out of a history at any time and rate: takes off the carrier, then filters.
 * Mixing comes first so that the matched filter sits on the signal however far off it is tuned.
 */
public final class Sampler {
  /** Room for a clock that runs fast by far more than any that is tracked. */
  private static final double STEP_MARGIN = 1.01;

  /** The phase error across a run, in turns, that is worth a new tone: under -50 dB. */
  private static final double RETUNE_TURNS = 0.0015;

  private final Interpolator filter;
  private final Iq tone;
  private final Iq mixed;
  private final Mixing mixing = new Mixing();
  private final Phasor phasor = new Phasor();
  private double toneFrequency = Double.NaN;
  private double gain = 1;

  /** For runs of up to {@code count} samples, {@code step} samples of history apart. */
  public Sampler(Interpolator filter, double step, int count) {
    this.filter = filter;
    int span = (int) (count * step * STEP_MARGIN) + 2 * reach() + 2;
    tone = new Iq(span);
    mixed = new Iq(span);
    tune(0);
  }

  /** The most samples of history that one run takes. */
  public int span() {
    return tone.length();
  }

  /** The samples of history that the filter takes on either side of a run. */
  public int reach() {
    return filter.reach() + 1;
  }

  /** Sets the carrier to take off, in cycles per sample of history. */
  public void tune(double frequency) {
    if (Math.abs(frequency - toneFrequency) * span() < RETUNE_TURNS) {
      return;
    }
    toneFrequency = frequency;
    for (int i = 0; i < span(); i++) {
      phasor.set(-frequency * i);
      tone.set(i, phasor.re, phasor.im);
    }
  }

  public double gain() {
    return gain;
  }

  public void setGain(double value) {
    gain = value;
  }

  /** Forgets the DC that {@link #addDc} has gathered. */
  public void clearDc() {
    mixing.dcRe = 0;
    mixing.dcIm = 0;
  }

  /** Takes off this much more DC before mixing, in the history's units. */
  public void addDc(double re, double im) {
    mixing.dcRe += (float) re;
    mixing.dcIm += (float) im;
  }

  /** Reads {@code count} samples from the cursor's time on, {@code step} apart. */
  public void read(History history, Cursor at, double step, Iq out, int count) {
    int lead = at.interpolating ? reach() : 0;
    phasor.set(toneFrequency * lead - turns(at, step, count));
    mixing.gainRe = (float) (gain * phasor.re);
    mixing.gainIm = (float) (gain * phasor.im);
    int place = history.place(at.sample - lead);
    if (at.interpolating) {
      int span = (int) (at.fraction + step * (count - 1)) + 2 * lead + 1;
      SAMPLES.mix(history.ring(), place, tone, mixing, mixed, 0, span);
      filter.read(mixed, lead + at.fraction, step, out, 0, count);
    } else {
      SAMPLES.mix(history.ring(), place, tone, mixing, out, 0, count);
    }
  }

  /** Writes what a DC of 1 in the history would have added to such a read, but for the filter. */
  public void dcResponse(Cursor at, double step, Iq out, int count) {
    phasor.set(-turns(at, step, count) - toneFrequency * at.fraction);
    double re = gain * phasor.re;
    double im = gain * phasor.im;
    phasor.set(-toneFrequency * step);
    for (int i = 0; i < count; i++) {
      out.set(i, re, im);
      double nextRe = re * phasor.re - im * phasor.im;
      im = re * phasor.im + im * phasor.re;
      re = nextRe;
    }
  }

  /** The tone may be a little stale, so it is made to agree with the carrier in a run's middle. */
  private double turns(Cursor at, double step, int count) {
    double middle = at.fraction + step * count / 2;
    return at.phase + at.frequency * (middle - at.fraction) - toneFrequency * middle;
  }
}
