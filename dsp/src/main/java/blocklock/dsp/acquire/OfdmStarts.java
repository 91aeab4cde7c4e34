package blocklock.dsp.acquire;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.function.BooleanSupplier;

/**
 * First guesses for OFDM. The carrier comes first, from the prefix, the empty carriers and the
 * pilots; then {@link CarrierBeam} finds the channel between the pilots.
 */
final class OfdmStarts implements Starts {
  /** For each kind, the delay over which the paths' power falls by e, as a share of the guard. */
  private static final double[] DECAYS = {0.15, 1, 0.4};

  /** For each kind, the share of the power that is taken to be noise and misfit. */
  private static final double[] NOISES = {0.01, 0.003, 0.05};

  /** Zero padding says nothing of the carrier, so this many fractions of a spacing are tried. */
  private static final int FRACTIONS = 8;

  /** A rival that the pilots and the empty carriers make this much less likely is not tried. */
  private static final double RIVAL_SHARE = 0.8;

  private static final int RIVALS = 3;

  private record Candidate(double frequency, int place, double score) {}

  private final BlockModel model;
  private final CellDetector detector;
  private final CarrierBeam beam;
  private final int symmetry;
  private final Iq[] spectra;
  private final Iq[] powers;
  private final Iq sums;
  private final float[] energies;
  private final Phasor phasor = new Phasor();

  OfdmStarts(BlockModel model, CellDetector detector) {
    this.model = model;
    this.detector = detector;
    beam = new CarrierBeam(model);
    symmetry = new SoftSymbol(model.waveform.constellation()).symmetry();
    spectra = new Iq[model.mostBlocks];
    Arrays.setAll(spectra, block -> new Iq(model.size));
    powers = new Iq[model.mostBlocks];
    Arrays.setAll(powers, block -> new Iq(model.size));
    sums = new Iq(model.size);
    energies = new float[model.size];
  }

  @Override
  public int kinds() {
    return DECAYS.length;
  }

  @Override
  public boolean offer(
      int kind, int firstPath, int blocks, double frequency, BooleanSupplier finish) {
    int early = model.spread / 8;
    List<Candidate> candidates = candidates(firstPath, blocks, frequency, early);
    for (Candidate candidate : candidates.subList(0, Math.min(RIVALS, candidates.size()))) {
      if (candidate.score() < RIVAL_SHARE * candidates.get(0).score()) {
        break;
      }
      load(firstPath - early, blocks, candidate.frequency());
      load(firstPath - early, blocks, candidate.frequency() + drift(candidate.place()));
      model.place = candidate.place();
      model.noise = NOISES[kind] * (model.moving ? 3 : 1);
      beam.search(spectra, early, DECAYS[kind] * model.spread + 0.5);
      model.noise =
          Math.max(
              model.noise,
              0.1
                  * model.waveform.constellation().halfSpacing()
                  * model.waveform.constellation().halfSpacing());
      if (finish.getAsBoolean()) {
        return true;
      }
    }
    return false;
  }

  private List<Candidate> candidates(int firstPath, int blocks, double frequency, int early) {
    boolean known = !Double.isNaN(frequency);
    model.begin(firstPath, blocks, 0);
    double base = known ? frequency : Starts.prefixFrequency(model);
    int fractions = known || model.prefix > 0 ? 1 : FRACTIONS;
    int range = known ? 0 : (int) Math.ceil(FewBlockEstimator.CARRIER_RANGE * model.size);
    List<Candidate> candidates = new ArrayList<>();
    for (int fraction = 0; fraction < fractions; fraction++) {
      load(firstPath - early, blocks, base + (double) fraction / (fractions * model.size));
      for (int shift = -range; shift <= range; shift++) {
        // Whole carriers turn the phase from block to block by the guard's share of a turn.
        double turns = (double) shift * model.period / model.size;
        double inBand = energyInBand(shift);
        for (int place = 0; place < model.waveform.pilotPeriod(); place++) {
          double pilots = 0;
          for (int step = -1; step <= 1; step++) {
            pilots = Math.max(pilots, pilotCoherence(shift, place, turns + step * 0.4 / blocks));
          }
          double offset = model.frequency + (double) shift / model.size;
          candidates.add(new Candidate(offset, place, pilots * Math.pow(inBand, 8)));
        }
      }
    }
    candidates.sort(Comparator.comparingDouble(candidate -> -candidate.score()));
    return candidates;
  }

  private void load(int start, int blocks, double frequency) {
    model.begin(start, blocks, frequency);
    for (int block = 0; block < blocks; block++) {
      detector.transform(model.received, block, spectra[block]);
    }
  }

  /** The share of the energy that lies on the carriers in use. */
  private double energyInBand(int shift) {
    double inside = 0;
    double total = 1e-30;
    for (int block = 0; block < model.blocks; block++) {
      total += spectra[block].meanPower(0, model.size) * model.size;
      for (int k : model.layout.used()) {
        inside += spectra[block].power(Math.floorMod(k + shift, model.size));
      }
    }
    return inside / total;
  }

  /**
   * The share of the pilots' energy that adds up, if their phase moves by these turns a block. Each
   * carrier's pilots add up by themselves; where they are few, neighbours in one block do too.
   */
  private double pilotCoherence(int shift, int place, double turns) {
    sums.clear();
    Arrays.fill(energies, 0);
    double total = 1e-30;
    double acrossRe = 0;
    double acrossIm = 0;
    for (int block = 0; block < model.blocks; block++) {
      int[] indexes = model.layout.pilotIndexes(place + block);
      Iq values = model.layout.pilotValues(place + block);
      phasor.set(-turns * block);
      double lastRe = 0;
      double lastIm = 0;
      for (int p = 0; p < indexes.length; p++) {
        int k = Math.floorMod(indexes[p] + shift, model.size);
        double re = spectra[block].re[k] * values.re[p] + spectra[block].im[k] * values.im[p];
        double im = spectra[block].im[k] * values.re[p] - spectra[block].re[k] * values.im[p];
        sums.re[k] += (float) (re * phasor.re - im * phasor.im);
        sums.im[k] += (float) (re * phasor.im + im * phasor.re);
        energies[k] += (float) values.power(p);
        total += spectra[block].power(k);
        acrossRe += re * lastRe + im * lastIm;
        acrossIm += im * lastRe - re * lastIm;
        lastRe = re;
        lastIm = im;
      }
    }
    double coherent =
        model.blocks < 3 * model.waveform.pilotPeriod() ? Math.hypot(acrossRe, acrossIm) : 0;
    for (int k = 0; k < model.size; k++) {
      coherent += energies[k] > 0 ? sums.power(k) / energies[k] : 0;
    }
    return coherent / total;
  }

  /** The carrier offset that is left, at which the pilots and the data's fourth powers add up. */
  private double drift(int place) {
    double total = 1e-30;
    for (int block = 0; block < model.blocks; block++) {
      powers[block].clear();
      for (int k : model.layout.data(place + block)) {
        double power = spectra[block].power(k);
        phasor.set(symmetry * Phasor.turns(spectra[block].re[k], spectra[block].im[k]));
        powers[block].set(k, power * phasor.re, power * phasor.im);
        total += power * power;
      }
    }
    double best = Double.NEGATIVE_INFINITY;
    double bestTurns = 0;
    int steps = 4 * model.blocks;
    for (int step = -steps; step <= steps; step++) {
      double turns = 0.1 * step / steps;
      sums.clear();
      for (int block = 0; block < model.blocks; block++) {
        phasor.set(-symmetry * turns * block);
        Iq power = powers[block];
        for (int k = 0; k < model.size; k++) {
          sums.re[k] += (float) (power.re[k] * phasor.re - power.im[k] * phasor.im);
          sums.im[k] += (float) (power.re[k] * phasor.im + power.im[k] * phasor.re);
        }
      }
      double data = sums.meanPower(0, model.size) * model.size / (total * model.blocks);
      double score = data + pilotCoherence(0, place, turns);
      if (score > best) {
        best = score;
        bestTurns = turns;
      }
    }
    return bestTurns / model.period;
  }
}
