package blocklock.dsp.channel;

import blocklock.dsp.kernel.Fft;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.BlockLayout;

/**
 * How the response at one carrier is expected to correlate with that at another. Delays are counted
 * from {@link #middleDelay}, about which they are taken to lie evenly, so the correlation is real.
 */
final class CarrierCorrelation {
  /** The share of the power that may still lie anywhere within a guard of the main path. */
  private static final double ANYWHERE = 0.004;

  private static final int PADDING = 4;

  private final int[] used;
  private final int size;
  private final int guard;
  private final Fft fft;
  private final Iq padded;
  private final double[] values;
  private double middleDelay;

  CarrierCorrelation(int[] used, int size, int guard) {
    this.used = used;
    this.size = size;
    this.guard = guard;
    fft = Fft.of(PADDING * size);
    padded = new Iq(PADDING * size);
    values = new double[size];
  }

  double middleDelay() {
    return middleDelay;
  }

  double at(int carriersApart) {
    return values[Math.abs(carriersApart)];
  }

  /** Takes paths to be as likely at any delay that the window allows. */
  void assumeNothing() {
    middleDelay = 0.625 * guard;
    for (int apart = 0; apart < size; apart++) {
      values[apart] = even(1.25 * guard + 3, apart);
    }
  }

  /**
   * Takes the main path from a response, and the others from its power alone: they beat with the
   * main one, whatever turns the response still has wrong.
   */
  void learn(Iq response) {
    spread(response, false);
    fft.inverse(padded, padded);
    int peak = 0;
    for (int i = -PADDING * guard / 2; i <= 2 * PADDING * guard; i++) {
      peak = power(i) > power(peak) ? i : peak;
    }
    middleDelay = (double) peak / PADDING;

    spread(response, true);
    fft.inverse(padded, padded);
    for (int i = 0; i < padded.length(); i++) {
      boolean near = Math.abs(BlockLayout.carrier(i, padded.length())) <= PADDING * (guard + 2);
      padded.set(i, near ? padded.power(i) : 0, 0);
    }
    fft.forward(padded, padded);
    for (int apart = 0; apart < size; apart++) {
      values[apart] =
          (1 - ANYWHERE) * padded.re[apart] / (padded.re[0] + Float.MIN_NORMAL)
              + ANYWHERE * even(2 * guard + 2, apart);
    }
  }

  /** Lays out the response, or its power, under a window. Null carriers take their neighbour's. */
  private void spread(Iq response, boolean asPower) {
    padded.clear();
    int first = BlockLayout.carrier(used[0], size);
    int last = BlockLayout.carrier(used[used.length - 1], size);
    for (int carrier = first, i = 0; carrier <= last; carrier++) {
      i += carrier > BlockLayout.carrier(used[i], size) ? 1 : 0;
      double window = Math.sin(Math.PI * (carrier - first + 1) / (last - first + 2));
      padded.set(
          carrier - first,
          window * (asPower ? response.power(used[i]) : response.re[used[i]]),
          asPower ? 0 : window * response.im[used[i]]);
    }
  }

  private double power(int index) {
    return padded.power(Math.floorMod(index, padded.length()));
  }

  private double even(double delays, int apart) {
    double angle = Math.PI * Math.min(delays, size) * apart / size;
    return apart == 0 ? 1 : Math.sin(angle) / angle;
  }
}
