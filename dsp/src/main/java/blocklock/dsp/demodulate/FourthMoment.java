package blocklock.dsp.demodulate;

import blocklock.dsp.equalize.BlockEqualizer;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.Constellation;

/**
 * Whether equalized symbols show their constellation through noise too strong for decisions. The
 * mean fourth power of a square grid (the square, for BPSK) is that of its points whatever Gaussian
 * noise is added, and is 0 for symbols whose phase is wrong in a new way each time.
 */
final class FourthMoment {
  private final boolean real;
  private final double expected;
  private final Iq symbols;
  private final float[] variances;
  private double sum;
  private double squares;
  private double weights;

  FourthMoment(Constellation constellation, int mostSymbols) {
    real = constellation == Constellation.BPSK;
    symbols = new Iq(mostSymbols);
    variances = new float[mostSymbols];
    Iq point = new Iq(1);
    int points = 1 << constellation.bitsPerSymbol();
    double mean = 0;
    for (int label = 0; label < points; label++) {
      constellation.map(label, point, 0);
      mean += moment(point.re[0], point.im[0]) / points;
    }
    expected = mean;
  }

  void clear() {
    sum = 0;
    squares = 0;
    weights = 0;
  }

  /** Adds the block last equalized, which has this many data symbols. */
  void add(BlockEqualizer equalizer, int count) {
    equalizer.symbols(symbols);
    equalizer.variances(variances);
    for (int i = 0; i < count; i++) {
      // About the inverse of the variance that noise gives the moment.
      double spread = 1 + 2 * variances[i];
      double weight = 1 / (real ? spread * spread : spread * spread * spread * spread);
      double term = weight > 0 ? weight * moment(symbols.re[i], symbols.im[i]) / expected : 0;
      sum += term;
      squares += term * term;
      weights += weight;
    }
  }

  /** The share of the constellation's moment that the symbols have: 1 if all is well. */
  double share() {
    return sum / weights;
  }

  /** How many standard deviations it lies above 0. */
  double significance() {
    return sum / Math.sqrt(squares + Double.MIN_NORMAL);
  }

  private double moment(double re, double im) {
    double squareRe = re * re - im * im;
    return real ? squareRe : 4 * re * re * im * im - squareRe * squareRe;
  }
}
