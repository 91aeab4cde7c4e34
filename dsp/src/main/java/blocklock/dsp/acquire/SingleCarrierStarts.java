package blocklock.dsp.acquire;

import static blocklock.dsp.acquire.BlockEstimate.PRECURSORS;

import blocklock.dsp.channel.SubspaceEstimator;
import blocklock.dsp.kernel.Fft;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * First guesses for a single carrier. The channel comes first, by methods that a carrier offset
 * does not disturb. The carrier is then a line in the fourth power of the equalized symbols.
 */
final class SingleCarrierStarts implements Starts {
  private enum Kind {
    MINIMUM_PHASE,
    SUBSPACE,
    SINGLE_TAP,
    CUMULANTS,
    LATER_TAP,
    PILOTS
  }

  /** The subspace method's eigenproblem grows with the cube of this. */
  private static final int MOST_SUBSPACE_PERIOD = 48;

  private static final int LINES = 2;

  /** A rough channel leaves about this share of the power unexplained. */
  private static final double FIRST_NOISE = 0.1;

  private final BlockModel model;
  private final CellDetector detector;
  private final AlternatingFit fit;
  private final int symmetry;
  private final @Nullable SubspaceEstimator[] subspaces;
  private final Fft fft;
  private final Iq powers;
  private final Phasor phasor = new Phasor();

  SingleCarrierStarts(BlockModel model, CellDetector detector, AlternatingFit fit) {
    this.model = model;
    this.detector = detector;
    this.fit = fit;
    symmetry = new SoftSymbol(model.waveform.constellation()).symmetry();
    subspaces = new SubspaceEstimator[model.mostBlocks + 1];
    fft = Fft.of(4 * Integer.highestOneBit(2 * model.received.length() - 1));
    powers = new Iq(fft.size());
  }

  @Override
  public int kinds() {
    return Kind.values().length;
  }

  @Override
  public boolean offer(
      int kind, int firstPath, int blocks, double frequency, BooleanSupplier finish) {
    boolean known = !Double.isNaN(frequency);
    model.begin(firstPath, blocks, known ? frequency : 0);
    if (!known) {
      model.begin(firstPath, blocks, Starts.prefixFrequency(model));
    }
    if (!guessTaps(Kind.values()[kind])) {
      return false;
    }
    model.noise = FIRST_NOISE;
    fit.fitRings();
    BlockEstimate blind = model.estimate(0);
    transformPowers();
    // A carrier that is known may still be off by a channel's Doppler shift.
    double range = known ? 0.25 / model.fitted() : FewBlockEstimator.CARRIER_RANGE;
    double centre = known ? 0 : -blind.frequency();
    double first = 0;
    for (int line = 0; line < (known ? 1 : LINES); line++) {
      int bin = strongestLine(centre, range);
      if (powers.power(Math.floorMod(bin, fft.size())) < first / 3) {
        break;
      }
      first = powers.power(Math.floorMod(bin, fft.size()));
      model.restore(blind);
      takeLine(bin);
      if (finish.getAsBoolean()) {
        return true;
      }
    }
    return false;
  }

  private boolean guessTaps(Kind kind) {
    switch (kind) {
      case MINIMUM_PHASE ->
          Prediction.of(model.received, 0, model.end(), Math.min(model.spread, model.end() / 8))
              .channel(model.taps, PRECURSORS, model.spread + 1);
      case SINGLE_TAP -> model.taps.re[PRECURSORS] = 1;
      case LATER_TAP -> model.taps.re[PRECURSORS + (model.spread + 1) / 2] = 1;
      case CUMULANTS -> guessFromCumulants();
      case PILOTS -> guessFromPilots();
      case SUBSPACE -> guessFromSubspace();
    }
    double energy = model.taps.meanPower(0, model.tapCount) * model.tapCount;
    if (!(energy > 1e-12)) {
      return false;
    }
    double scale = Math.sqrt(model.period / (energy * (model.size + model.prefix)));
    for (int tap = 0; tap < model.tapCount; tap++) {
      model.taps.set(tap, scale * model.taps.re[tap], scale * model.taps.im[tap]);
    }
    return true;
  }

  /** The slice cum(y*, y, y*, y(n + l)) is close to the taps about the strongest path. */
  private void guessFromCumulants() {
    Iq y = model.received;
    int strongest = PRECURSORS + model.spread / 4;
    for (int tap = PRECURSORS - 1; tap <= PRECURSORS + model.spread; tap++) {
      int lag = tap - strongest;
      double re = 0;
      double im = 0;
      for (int n = Math.max(0, -lag); n < Math.min(model.end(), model.end() - lag); n++) {
        double weight = 2.0 * model.period / (model.size + model.prefix) - y.power(n);
        re += weight * (y.re[n + lag] * y.re[n] + y.im[n + lag] * y.im[n]);
        im += weight * (y.im[n + lag] * y.re[n] - y.re[n + lag] * y.im[n]);
      }
      model.taps.set(tap, re, im);
    }
  }

  /** The samples that follow the pilots, in which the data averages out. */
  private void guessFromPilots() {
    Iq y = model.received;
    for (int block = 0; block < model.blocks; block++) {
      int[] indexes = model.layout.pilotIndexes(block);
      Iq values = model.layout.pilotValues(block);
      for (int p = 0; p < indexes.length; p++) {
        int at = block * model.period + model.prefix + indexes[p];
        for (int delay = 0; delay <= model.spread && at + delay < model.end(); delay++) {
          int n = at + delay;
          model.taps.re[PRECURSORS + delay] += y.re[n] * values.re[p] + y.im[n] * values.im[p];
          model.taps.im[PRECURSORS + delay] += y.im[n] * values.re[p] - y.re[n] * values.im[p];
        }
      }
    }
  }

  /** Su and Vaidyanathan's repetition index makes up for the blocks that are lacking. */
  private void guessFromSubspace() {
    int runs = model.prefix > 0 ? model.blocks - 2 : model.blocks - 1;
    if (model.period > MOST_SUBSPACE_PERIOD || runs < 1) {
      return;
    }
    SubspaceEstimator subspace = subspaces[model.blocks];
    if (subspace == null) {
      // Half as many columns again as the matrix has rank, where the index's limit allows.
      int rank = model.prefix > 0 ? 2 * model.size : model.size;
      int index = Math.min(2 * model.size, Math.max(4, (3 * rank + 2 * runs - 1) / (2 * runs)));
      subspace = new SubspaceEstimator(model.waveform, index);
      subspaces[model.blocks] = subspace;
    }
    if (model.blocks >= subspace.minimumBlocks()) {
      Iq taps = new Iq(model.guard + 1);
      subspace.estimate(model.received, 0, model.blocks, taps);
      taps.copyTo(0, model.taps, PRECURSORS, model.spread + 1);
    }
  }

  private void transformPowers() {
    powers.clear();
    float[] gains = model.layout.gains();
    // Dense constellations show their phase in their corners. A constant modulus has none to
    // stress.
    boolean constant = model.waveform.constellation().levels() == 2;
    for (int block = 0; block < model.blocks; block++) {
      Iq seen = detector.seen(block);
      for (int i : model.layout.data(block)) {
        double power = seen.power(i) / (gains[i] * gains[i]);
        double weight = constant ? Math.min(power, 1.5) : Math.min(power * power, 6);
        phasor.set(symmetry * Phasor.turns(seen.re[i], seen.im[i]));
        powers.set(block * model.period + i, weight * phasor.re, weight * phasor.im);
      }
    }
    fft.forward(powers, powers);
  }

  private int strongestLine(double centre, double range) {
    double bins = (double) symmetry * fft.size();
    int best = (int) Math.round(centre * bins);
    for (int bin = (int) ((centre - range) * bins); bin <= (centre + range) * bins; bin++) {
      if (powers.power(Math.floorMod(bin, fft.size()))
          > powers.power(Math.floorMod(best, fft.size()))) {
        best = bin;
      }
    }
    return best;
  }

  /** Moves a line's frequency and phase into the model, and takes it out of the spectrum. */
  private void takeLine(int bin) {
    int at = Math.floorMod(bin, fft.size());
    double offset = (double) bin / (symmetry * fft.size());
    // The fourth power of a square constellation lies on the negative axis.
    double phase =
        (Phasor.turns(powers.re[at], powers.im[at]) + (symmetry == 4 ? 0.5 : 0)) / symmetry;
    model.frequency += offset;
    model.rotate(phase + offset * (model.middle - model.start - model.prefix), -offset);
    model.forgetCells();
    int width = fft.size() / model.end();
    for (int near = bin - width; near <= bin + width; near++) {
      powers.set(Math.floorMod(near, fft.size()), 0, 0);
    }
  }
}
