package blocklock.dsp.frontend;

import blocklock.dsp.kernel.Phasor;

/** A time in a {@link History}, and the state of the transmitter's carrier and clock there. */
public final class Cursor {
  /** The whole part of the time, kept apart so that precision lasts for any length of stream. */
  public long sample;

  public double fraction;

  /** Samples of history for each block sample. */
  public double step;

  /** In cycles per sample of history. */
  public double frequency;

  /** In turns. */
  public double phase;

  /** False while block samples are samples of history as they stand: step 1, fraction 0. */
  public boolean interpolating;

  public void set(Cursor other) {
    sample = other.sample;
    fraction = other.fraction;
    step = other.step;
    frequency = other.frequency;
    phase = other.phase;
    interpolating = other.interpolating;
  }

  public double time() {
    return sample + fraction;
  }

  /** Moves by this many block samples, either way. The carrier's phase moves along. */
  public void move(double blockSamples) {
    double distance = blockSamples * step;
    double whole = Math.floor(fraction + distance);
    fraction += distance - whole;
    sample += (long) whole;
    phase = Phasor.wrap(phase + frequency * distance);
  }

  /** Takes a clock that needs this share more samples of history for each block sample. */
  public void stretch(double share) {
    step *= 1 + share;
    interpolating = true;
  }
}
