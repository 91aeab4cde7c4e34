package blocklock.dsp.equalize;

import blocklock.dsp.kernel.Sums;

/** How well one equalized block agrees with its decisions and with its known cells. */
public final class Quality {
  private double decisionWeight;
  private double decisionError;
  private double decisionEnergy;
  private double decisionRe;
  private double decisionIm;
  private double plainError;
  private double pilotEnergy;
  private double pilotRe;
  private double pilotIm;
  private double pilotChance;
  private double pilotMisfit;
  private double pilotPrecision;
  private int pilots;
  private int dataCells;
  private final PilotBands bands = new PilotBands();

  public PilotBands bands() {
    return bands;
  }

  public int dataCells() {
    return dataCells;
  }

  /** Whether any data cell was clean enough for a decision on it to mean something. */
  public boolean hasDecisions() {
    return decisionWeight > 0;
  }

  /** The mean squared distance to the nearest point, with cells weighted by their reliability. */
  public double error() {
    return hasDecisions() ? decisionError / decisionWeight : plainError;
  }

  /** The same with no weights, as MER has it. */
  public double plainError() {
    return plainError;
  }

  /** The mean power of the data cells. */
  public double power() {
    return (decisionError + 2 * decisionRe + decisionEnergy) / decisionWeight;
  }

  /** The complex gain that best takes decisions and pilots to the cells; 1 when all is well. */
  public double gainRe() {
    return 1 + (decisionRe + pilotRe - pilotEnergy) / information();
  }

  public double gainIm() {
    return (decisionIm + pilotIm) / information();
  }

  /** The inverse of the variance that noise alone gives that gain. */
  public double information() {
    return decisionEnergy + pilotEnergy + Double.MIN_NORMAL;
  }

  public boolean hasPilots() {
    return pilotEnergy > 0;
  }

  /** The gain that the pilots alone show. Unlike decisions, they see a slip of a quarter turn. */
  public double pilotGainRe() {
    return pilotRe / pilotEnergy;
  }

  public double pilotGainIm() {
    return pilotIm / pilotEnergy;
  }

  /** The variance of the pilots' gain from noise. */
  public double pilotVariance() {
    return 1 / pilotEnergy;
  }

  /** The variance that it would have if the pilots' cells held data. */
  public double pilotChanceVariance() {
    return pilotChance / (pilotEnergy * pilotEnergy) + pilotVariance();
  }

  /** The sum of the inverse variances of the pilots' cells. */
  public double pilotPrecision() {
    return pilotPrecision;
  }

  /** The mean of the data's squared errors, each over its variance. */
  double meanMisfit() {
    return decisionError / dataCells;
  }

  int pilots() {
    return pilots;
  }

  /** The pilots' squared errors, each over its variance. */
  public double pilotMisfit() {
    return pilotMisfit;
  }

  /** Starts a block, from the sums of a slice whose weights are {@code precision} times too low. */
  void start(Sums slice, double precision, int dataCells) {
    decisionWeight = slice.weight * precision;
    decisionError = slice.error * precision;
    decisionEnergy = slice.energy * precision;
    decisionRe = slice.re * precision;
    decisionIm = slice.im * precision;
    this.dataCells = dataCells;
    plainError = (double) slice.plainError / Math.max(1, dataCells);
    pilotEnergy = 0;
    pilotRe = 0;
    pilotIm = 0;
    pilotChance = 0;
    pilotMisfit = 0;
    pilotPrecision = 0;
    pilots = 0;
    bands.clear();
  }

  void addPilot(int band, float re, float im, float knownRe, float knownIm, double precision) {
    double energy = precision * (knownRe * knownRe + knownIm * knownIm);
    double productRe = precision * (re * knownRe + im * knownIm);
    double productIm = precision * (im * knownRe - re * knownIm);
    pilotEnergy += energy;
    pilotChance += energy * precision;
    pilotRe += productRe;
    pilotIm += productIm;
    bands.add(band, productRe, productIm, energy);
    pilotMisfit += precision * ((re - knownRe) * (re - knownRe) + (im - knownIm) * (im - knownIm));
    pilotPrecision += precision;
    pilots++;
  }
}
