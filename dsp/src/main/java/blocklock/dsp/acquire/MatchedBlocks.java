package blocklock.dsp.acquire;

import blocklock.dsp.kernel.Fft;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.KnownCells;
import java.util.ArrayList;
import java.util.List;

/**
 * The blocks at and beside a {@link SequenceMatch}: it reads them, refines the match's offset by
 * those that are known, and cancels them so that a weaker transmitter shows. It allocates.
 */
public final class MatchedBlocks {
  /** The steps of delay in a sample at which paths are fitted. */
  private static final int DELAY_STEPS = 4;

  private static final int MOST_PATHS = 12;

  /** Noise makes a path this much stronger than its mean at one delay in 400. */
  private static final double PATH_THRESHOLD = 6;

  /** The fit absorbs some of an offset, so each round leaves a part of the error. */
  private static final int TUNING_ROUNDS = 3;

  /**
   * A known block that lies {@code shift} samples after each occurrence of a match.
   *
   * @param cells what it holds, in turn from the first occurrence on
   */
  public record Known(int shift, List<KnownCells> cells) {
    KnownCells at(int occurrence) {
      return cells.get(occurrence % cells.size());
    }
  }

  /** One occurrence of a block, turned back by the match's offset and with its delay taken out. */
  public record Spectrum(int occurrence, Iq bins) {}

  private final Iq samples;
  private final int blockSize;
  private final int guard;
  private final Fft fft;
  private final Fft fine;
  private final Phasor phasor = new Phasor();

  /** {@link #cancel} writes to the samples. */
  public MatchedBlocks(Iq samples, int blockSize, int guard) {
    this.samples = samples;
    this.blockSize = blockSize;
    this.guard = guard;
    fft = Fft.of(blockSize);
    fine = Fft.of(blockSize * DELAY_STEPS);
  }

  /** The blocks that begin {@code shift} samples after the match and lie wholly in the samples. */
  public List<Spectrum> spectra(SequenceMatch match, int shift) {
    List<Spectrum> spectra = new ArrayList<>();
    for (int i = 0; start(match, i, shift) + blockSize + 1 < samples.length(); i++) {
      double start = start(match, i, shift);
      if (start < guard) {
        continue;
      }
      // The window begins in the middle of the guard, which suits earlier paths as well as later.
      int first = (int) Math.round(start) - guard / 2;
      Iq bins = new Iq(blockSize);
      for (int n = 0; n < blockSize; n++) {
        phasor.set(-match.offset() * (first + n) / blockSize).turn(samples, first + n, bins, n);
      }
      fft.forward(bins, bins);
      delay(bins, first - start);
      spectra.add(new Spectrum(i, bins));
    }
    return spectra;
  }

  /** Delays the block that has this spectrum, cyclically and in place. */
  public void delay(Iq bins, double bySamples) {
    for (int bin = 0; bin < blockSize; bin++) {
      phasor
          .set(-bySamples * BlockLayout.carrier(bin, blockSize) / blockSize)
          .turn(bins, bin, bins, bin);
    }
  }

  /**
   * The match at the offset that the phase between the halves of known blocks shows. It must be
   * within half a carrier already. With a total signal-to-noise ratio of S in those blocks, the
   * error is about {@code 0.45 / sqrt(S)} carriers.
   */
  public SequenceMatch retune(SequenceMatch match, List<Known> blocks) {
    int half = blockSize / 2;
    for (int round = 0; round < TUNING_ROUNDS; round++) {
      double re = 0;
      double im = 0;
      for (Known known : blocks) {
        for (Spectrum spectrum : spectra(match, known.shift())) {
          Iq expected = inWindow(fit(spectrum, known));
          Iq received = inWindow(spectrum.bins());
          double[] early = correlation(received, expected, 0, half);
          double[] late = correlation(received, expected, half, 2 * half);
          re += late[0] * early[0] + late[1] * early[1];
          im += late[1] * early[0] - late[0] * early[1];
        }
      }
      match = match.at(match.offset() + Phasor.turns(re, im) * blockSize / half);
    }
    return match;
  }

  /**
   * The match at the offset that the phase from known blocks to later ones shows. That is finer
   * than {@link #retune}, but the error so far must turn them by less than half a turn.
   *
   * @param pairs each an earlier and a later block from one antenna, all equally far apart
   */
  public SequenceMatch retuneAcross(SequenceMatch match, List<List<Known>> pairs) {
    double re = 0;
    double im = 0;
    for (List<Known> pair : pairs) {
      Iq early = gains(match, pair.get(0));
      Iq late = gains(match, pair.get(1));
      double[] sum = correlation(late, early, 0, late.length());
      re += sum[0];
      im += sum[1];
    }
    int distance = pairs.get(0).get(1).shift() - pairs.get(0).get(0).shift();
    return match.at(match.offset() + Phasor.turns(re, im) * blockSize / distance);
  }

  /** A known block's correlation on the match's path, for each occurrence; 0 if it is cut off. */
  private Iq gains(SequenceMatch match, Known known) {
    Iq gains = new Iq((int) (samples.length() / match.period()) + 2);
    for (Spectrum spectrum : spectra(match, known.shift())) {
      KnownCells cells = known.at(spectrum.occurrence());
      double[] sum = correlation(gather(spectrum, cells), cells.values(), 0, cells.count());
      gains.set(spectrum.occurrence(), sum[0], sum[1]);
    }
    return gains;
  }

  private static Iq gather(Spectrum spectrum, KnownCells cells) {
    Iq values = new Iq(cells.count());
    for (int i = 0; i < cells.count(); i++) {
      spectrum.bins().copyTo(cells.indexes()[i], values, i, 1);
    }
    return values;
  }

  /** Subtracts a known block from the samples, and returns the mean power that it had. */
  public double cancel(SequenceMatch match, Known known) {
    List<Spectrum> spectra = spectra(match, known.shift());
    double power = 0;
    for (Spectrum spectrum : spectra) {
      double start = start(match, spectrum.occurrence(), known.shift());
      int first = (int) Math.round(start);
      Iq block = fit(spectrum, known);
      delay(block, start - first);
      fft.inverse(block, block);
      power += block.meanPower(0, blockSize) / blockSize / blockSize / spectra.size();
      for (int n = -guard; n < blockSize; n++) {
        int at = Math.floorMod(n, blockSize);
        phasor.set(match.offset() * (first + n) / blockSize);
        samples.re[first + n] -=
            (float) ((block.re[at] * phasor.re - block.im[at] * phasor.im) / blockSize);
        samples.im[first + n] -=
            (float) ((block.re[at] * phasor.im + block.im[at] * phasor.re) / blockSize);
      }
    }
    return power;
  }

  private static double start(SequenceMatch match, int occurrence, int shift) {
    return match.start() + occurrence * match.period() + shift;
  }

  /** The samples of a spectrum, in the order in which its window held them. */
  private Iq inWindow(Iq bins) {
    Iq block = new Iq(blockSize);
    bins.copyTo(0, block, 0, blockSize);
    delay(block, guard >> 1);
    fft.inverse(block, block);
    return block;
  }

  /**
   * The part of a spectrum that its known cells explain, through the few paths within a guard of
   * the match that stand out of the noise (matching pursuit).
   */
  private Iq fit(Spectrum spectrum, Known known) {
    KnownCells cells = known.at(spectrum.occurrence());
    int count = cells.count();
    Iq rest = gather(spectrum, cells);
    double energy = count * cells.values().meanPower(0, count);
    Iq fitted = new Iq(blockSize);
    Iq path = new Iq(count);
    for (int paths = 0; paths < MOST_PATHS; paths++) {
      throughPath(cells, strongestDelay(rest, cells), path);
      double[] sum = correlation(rest, path, 0, count);
      double explained = (sum[0] * sum[0] + sum[1] * sum[1]) / energy;
      if (paths > 0 && explained <= PATH_THRESHOLD * rest.meanPower(0, count)) {
        break;
      }
      for (int i = 0; i < count; i++) {
        float re = (float) ((sum[0] * path.re[i] - sum[1] * path.im[i]) / energy);
        float im = (float) ((sum[0] * path.im[i] + sum[1] * path.re[i]) / energy);
        rest.re[i] -= re;
        rest.im[i] -= im;
        fitted.re[cells.indexes()[i]] += re;
        fitted.im[cells.indexes()[i]] += im;
      }
    }
    return fitted;
  }

  private double strongestDelay(Iq received, KnownCells cells) {
    int size = fine.size();
    Iq response = new Iq(size);
    Iq known = cells.values();
    for (int i = 0; i < cells.count(); i++) {
      response.set(
          Math.floorMod(BlockLayout.carrier(cells.indexes()[i], blockSize), size),
          received.re[i] * known.re[i] + received.im[i] * known.im[i],
          received.im[i] * known.re[i] - received.re[i] * known.im[i]);
    }
    fine.inverse(response, response);
    int best = 0;
    for (int step = -guard * DELAY_STEPS; step <= guard * DELAY_STEPS; step++) {
      if (response.power(Math.floorMod(step, size)) > response.power(Math.floorMod(best, size))) {
        best = step;
      }
    }
    return (double) best / DELAY_STEPS;
  }

  private void throughPath(KnownCells cells, double delay, Iq out) {
    for (int i = 0; i < cells.count(); i++) {
      int carrier = BlockLayout.carrier(cells.indexes()[i], blockSize);
      phasor.set(-delay * carrier / blockSize).turn(cells.values(), i, out, i);
    }
  }

  /** The real and imaginary parts of the sum of {@code a conj(b)}. */
  private static double[] correlation(Iq a, Iq b, int from, int to) {
    double re = 0;
    double im = 0;
    for (int i = from; i < to; i++) {
      re += a.re[i] * b.re[i] + a.im[i] * b.im[i];
      im += a.im[i] * b.re[i] - a.re[i] * b.im[i];
    }
    return new double[] {re, im};
  }
}
