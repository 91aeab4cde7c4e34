package blocklock.dsp.acquire;

import static blocklock.dsp.acquire.BlockEstimate.PRECURSORS;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;

/**
 * Finds an OFDM channel from pilots that are too few to interpolate.
 *
 * <p>A data carrier's cells fit the constellation at a few values of its response, and at their
 * quarter turns. A beam search walks outwards from a pilot and picks one for each carrier, while a
 * Kalman filter on the taps says how well each choice continues the last. The filter's covariance
 * does not depend on the choices, so all paths share it.
 */
final class CarrierBeam {
  private static final int WIDTH = 24;

  /** A response of a carrier, and minus the log-likelihood of its cells or of a path to it. */
  private record Choice(double re, double im, double cost, int path) {}

  private final BlockModel model;
  private final SoftSymbol symbol;
  private final int count;
  private final double[] covarianceRe;
  private final double[] covarianceIm;
  private final double[] gainRe;
  private final double[] gainIm;
  private final Iq basis;
  private final Phasor phasor = new Phasor();
  private final double[] costs = new double[WIDTH];
  private final Iq predicted = new Iq(WIDTH);
  private Iq[] paths = new Iq[WIDTH];
  private Iq[] nextPaths = new Iq[WIDTH];
  private int alive;

  CarrierBeam(BlockModel model) {
    this.model = model;
    symbol = new SoftSymbol(model.waveform.constellation());
    count = model.tapCount;
    covarianceRe = new double[count * count];
    covarianceIm = new double[count * count];
    gainRe = new double[count];
    gainIm = new double[count];
    basis = new Iq(count);
    Arrays.setAll(paths, path -> new Iq(count));
    Arrays.setAll(nextPaths, path -> new Iq(count));
  }

  /** Sets the model's taps, expecting paths from this delay on whose power decays as given. */
  void search(Iq[] spectra, int firstDelay, double decay) {
    expect(firstDelay, decay);
    int[] used = model.layout.used();
    Iq sums = new Iq(model.size);
    float[] energies = new float[model.size];
    for (int block = 0; block < model.blocks; block++) {
      int[] indexes = model.layout.pilotIndexes(model.place + block);
      Iq values = model.layout.pilotValues(model.place + block);
      Iq y = spectra[block];
      for (int p = 0; p < indexes.length; p++) {
        int k = indexes[p];
        sums.re[k] += y.re[k] * values.re[p] + y.im[k] * values.im[p];
        sums.im[k] += y.im[k] * values.re[p] - y.re[k] * values.im[p];
        energies[k] += (float) values.power(p);
      }
    }
    int origin = 0;
    for (int i = 0; i < used.length; i++) {
      int k = used[i];
      if (energies[k] > 0) {
        Choice known = new Choice(sums.re[k] / energies[k], sums.im[k] / energies[k], 0, 0);
        extend(k, List.of(known), 1, model.noise / energies[k]);
        origin = sums.power(k) > sums.power(used[origin]) ? i : origin;
      }
    }
    for (int step = 1; step < used.length; step++) {
      int k = used[origin + step < used.length ? origin + step : used.length - 1 - step];
      if (energies[k] == 0) {
        extend(k, responses(spectra, k), symbol.symmetry(), 2 * model.noise / model.blocks);
      }
    }
    paths[0].copyTo(0, model.taps, 0, count);
  }

  private void expect(int firstDelay, double decay) {
    Arrays.fill(covarianceRe, 0);
    Arrays.fill(covarianceIm, 0);
    for (int tap = 0; tap < count; tap++) {
      // The first path may come a little sooner than was thought.
      int delay = tap - PRECURSORS - firstDelay;
      double fall = delay < 0 ? Math.max(1, decay / 4) : decay;
      covarianceRe[tap * count + tap] =
          Math.exp(-Math.abs(delay) / fall) / Math.min(decay, count / 2.0);
    }
    alive = 1;
    costs[0] = 0;
    paths[0].clear();
  }

  /** The responses at which decisions on a carrier's cells settle, from a grid of first values. */
  private List<Choice> responses(Iq[] spectra, int k) {
    double power = 0;
    for (int block = 0; block < model.blocks; block++) {
      power += spectra[block].power(k) / model.blocks;
    }
    int levels = model.waveform.constellation().levels();
    int phases = 3 * levels / 2;
    List<Choice> found = new ArrayList<>();
    for (int size = 1 - levels / 2; size < levels / 2; size++) {
      double gain = Math.sqrt(power) * Math.exp(size * 1.3 / (levels * Math.sqrt(model.blocks)));
      for (int phase = 0; phase < phases; phase++) {
        phasor.set((double) phase / (phases * symbol.symmetry()));
        Choice choice = new Choice(gain * phasor.re, gain * phasor.im, 0, 0);
        for (int round = 0; round < 3; round++) {
          choice = redecide(spectra, k, choice);
        }
        double cost = choice.cost();
        // Quarter turns of one solution cost the same.
        if (found.stream().noneMatch(other -> Math.abs(other.cost() - cost) <= 1e-4 * cost)) {
          found.add(choice);
        }
      }
    }
    found.sort(Comparator.comparingDouble(Choice::cost));
    return found.subList(0, Math.min(found.size(), levels + 1));
  }

  private Choice redecide(Iq[] spectra, int k, Choice from) {
    double inverse = 1 / (from.re() * from.re() + from.im() * from.im() + 1e-12);
    double re = 0;
    double im = 0;
    double sent = 0;
    double received = 0;
    for (int block = 0; block < model.blocks; block++) {
      float yRe = spectra[block].re[k];
      float yIm = spectra[block].im[k];
      symbol.decide(
          inverse * (yRe * from.re() + yIm * from.im()),
          inverse * (yIm * from.re() - yRe * from.im()));
      re += yRe * symbol.re() + yIm * symbol.im();
      im += yIm * symbol.re() - yRe * symbol.im();
      sent += symbol.re() * symbol.re() + symbol.im() * symbol.im();
      received += spectra[block].power(k);
    }
    return new Choice(
        re / sent, im / sent, (received - (re * re + im * im) / sent) / model.noise, 0);
  }

  /** Continues every path with every response and turn of it, and keeps the best. */
  private void extend(int k, List<Choice> responses, int turns, double noise) {
    double variance = observe(k, noise);
    List<Choice> kept = new ArrayList<>();
    for (int path = 0; path < alive; path++) {
      double sumRe = 0;
      double sumIm = 0;
      for (int tap = 0; tap < count; tap++) {
        sumRe += basis.re[tap] * paths[path].re[tap] - basis.im[tap] * paths[path].im[tap];
        sumIm += basis.re[tap] * paths[path].im[tap] + basis.im[tap] * paths[path].re[tap];
      }
      predicted.set(path, sumRe, sumIm);
      for (Choice response : responses) {
        for (int turn = 0; turn < turns; turn++) {
          phasor.set((double) turn / turns);
          double re = response.re() * phasor.re - response.im() * phasor.im - sumRe;
          double im = response.re() * phasor.im + response.im() * phasor.re - sumIm;
          // Heavy tails, so that one carrier whose decisions are wrong does not end the true path.
          double surprise = 6 * Math.log(1 + (re * re + im * im) / (5 * variance));
          keep(kept, re, im, costs[path] + response.cost() + surprise, path);
        }
      }
    }
    alive = kept.size();
    for (int path = 0; path < alive; path++) {
      Choice choice = kept.get(path);
      Iq from = paths[choice.path()];
      costs[path] = choice.cost();
      for (int tap = 0; tap < count; tap++) {
        nextPaths[path].set(
            tap,
            from.re[tap] + (gainRe[tap] * choice.re() - gainIm[tap] * choice.im()) / variance,
            from.im[tap] + (gainRe[tap] * choice.im() + gainIm[tap] * choice.re()) / variance);
      }
    }
    Iq[] spare = paths;
    paths = nextPaths;
    nextPaths = spare;
  }

  private static void keep(List<Choice> kept, double re, double im, double cost, int path) {
    int rank = kept.size();
    while (rank > 0 && kept.get(rank - 1).cost() > cost) {
      rank--;
    }
    if (rank < WIDTH) {
      kept.add(rank, new Choice(re, im, cost, path));
      if (kept.size() > WIDTH) {
        kept.remove(WIDTH);
      }
    }
  }

  /** Updates the covariance for a look at one carrier, and returns the innovation's variance. */
  private double observe(int k, double noise) {
    for (int tap = 0; tap < count; tap++) {
      phasor.set((double) k * (PRECURSORS - tap) / model.size);
      basis.set(tap, phasor.re, phasor.im);
    }
    double variance = noise;
    for (int row = 0; row < count; row++) {
      double re = 0;
      double im = 0;
      for (int column = 0, at = row * count; column < count; column++, at++) {
        re += covarianceRe[at] * basis.re[column] + covarianceIm[at] * basis.im[column];
        im += covarianceIm[at] * basis.re[column] - covarianceRe[at] * basis.im[column];
      }
      gainRe[row] = re;
      gainIm[row] = im;
      variance += basis.re[row] * re - basis.im[row] * im;
    }
    for (int row = 0; row < count; row++) {
      double re = gainRe[row] / variance;
      double im = gainIm[row] / variance;
      for (int column = 0, at = row * count; column < count; column++, at++) {
        covarianceRe[at] -= re * gainRe[column] + im * gainIm[column];
        covarianceIm[at] -= im * gainRe[column] - re * gainIm[column];
      }
    }
    return variance;
  }
}
