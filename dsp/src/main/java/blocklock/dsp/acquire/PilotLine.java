package blocklock.dsp.acquire;

import blocklock.dsp.channel.BlindEqualizer;
import blocklock.dsp.channel.Spectra;
import blocklock.dsp.kernel.Fft;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import blocklock.dsp.waveform.BlockLayout;
import java.util.Arrays;

/**
 * The carrier of a weak single-carrier signal, from its pilots. Averaged over the blocks at the
 * right frequency they add up while data and noise fade, which needs no decision at any SNR.
 */
final class PilotLine {
  private static final int PADDING = 4;

  private final BlockLayout layout;
  private final Spectra spectra;
  private final int reach;
  private final Phasor phasor = new Phasor();

  PilotLine(BlockLayout layout, Spectra spectra) {
    this.layout = layout;
    this.spectra = spectra;
    reach = Math.min(layout.plan().schedule().shortestGuard() + 1, spectra.size() / 2);
  }

  /**
   * The frequency, in cycles a sample, that makes the pilots strongest at any delay. It is known
   * only modulo one over the period, and lies within half of that of {@code coarse}. Allocates.
   */
  double find(BlindEqualizer blind, double coarse) {
    int blocks = spectra.count();
    int patterns = layout.plan().patternBlocks();
    int size = Integer.highestOneBit(PADDING * blocks) * 2;
    // A longer pattern is taken at its fullest block alone, wherever that may lie.
    int fullest = 0;
    for (int place = 0; place < patterns; place++) {
      fullest =
          layout.pilotIndexes(place).length > layout.pilotIndexes(fullest).length ? place : fullest;
    }
    Iq[] byDelay = new Iq[2 * reach + 1];
    Arrays.setAll(byDelay, unused -> new Iq(blocks));
    for (int block = 0; block < blocks; block++) {
      Iq cells = blind.equalize(block);
      for (int delay = -reach; delay <= reach; delay++) {
        addPilots(cells, block, fullest, delay, coarse, byDelay[delay + reach]);
      }
    }
    Fft fft = Fft.of(size);
    Iq lines = new Iq(size);
    double strongest = 0;
    double cycles = 0;
    for (Iq sums : byDelay) {
      for (int place = 0; place < patterns; place++) {
        lines.clear();
        for (int block = place; block < blocks; block += patterns) {
          sums.copyTo(block, lines, block, 1);
        }
        fft.forward(lines, lines);
        for (int bin = -size / (2 * patterns); bin < size / (2 * patterns); bin++) {
          if (lines.power(Math.floorMod(bin, size)) > strongest) {
            strongest = lines.power(Math.floorMod(bin, size));
            cycles = (double) bin / size;
          }
        }
      }
    }
    return coarse + cycles / layout.plan().schedule().period();
  }

  private void addPilots(Iq cells, int block, int place, int delay, double coarse, Iq sums) {
    int[] positions = layout.pilotIndexes(place);
    Iq known = layout.pilotValues(place);
    int time = spectra.position(block) - spectra.position(0);
    for (int i = 0; i < positions.length; i++) {
      int n = Math.floorMod(positions[i] + delay, spectra.size());
      double re = cells.re[n] * known.re[i] + cells.im[n] * known.im[i];
      double im = cells.im[n] * known.re[i] - cells.re[n] * known.im[i];
      phasor.set(-coarse * (time + n));
      sums.re[block] += (float) (re * phasor.re - im * phasor.im);
      sums.im[block] += (float) (re * phasor.im + im * phasor.re);
    }
  }
}
