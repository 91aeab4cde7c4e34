package blocklock.dsp.transform;

import static blocklock.dsp.kernel.Kernels.SPECTRA;

import blocklock.dsp.kernel.Fft;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.Multitone;
import blocklock.dsp.waveform.Waveform;
import java.util.Arrays;

/**
 * The matched filters of all carriers of filtered multitone, as a polyphase bank: the samples are
 * weighted by the pulse, added up modulo the block size, and transformed.
 *
 * <p>A path that lies a share e of a period from the pulse's middle leaves about 2 e^2 of its power
 * as interference. The pulse therefore follows the paths' mean delay, to a fraction of a sample.
 */
final class AnalysisBank implements Transform {
  /** The pulse is tabulated at this many delays in a period, or more. That leaves -53 dB. */
  private static final int DELAYS_PER_PERIOD = 320;

  /** The samples by which the mean delay may lie outside the tolerated spread. */
  private static final int SLACK = 2;

  private final int size;
  private final int spread;
  private final int lead;
  private final int length;

  /** For each fraction of a sample, the pulse at the longest delay. */
  private final float[][] pulses;

  /** The bins in use whose upper neighbour is in use too. */
  private final int[] pairs;

  private final Fft fft;
  private final Iq folded;
  private final FadedCarriers faded;
  private int fraction;
  private int first;

  AnalysisBank(Waveform waveform, Multitone bank) {
    size = waveform.blockSize();
    spread = waveform.toleratedSpread();
    lead = wholeBlocks(bank.overhang() + SLACK);
    length = wholeBlocks(lead + bank.symbolPeriod() + bank.overhang() + spread + SLACK + 1);
    pulses = new float[(DELAYS_PER_PERIOD + bank.symbolPeriod() - 1) / bank.symbolPeriod()][];
    for (int i = 0; i < pulses.length; i++) {
      double delay = spread + SLACK + (double) i / pulses.length;
      pulses[i] = bank.pulse(size, -lead - delay, length + spread + 2 * SLACK);
    }
    int[] used = new BlockLayout(waveform).used();
    pairs = pairs(used, size);
    faded = new FadedCarriers(size, bank, used, lead, length);
    fft = Fft.of(size);
    folded = new Iq(size);
    setDelay(0);
  }

  @Override
  public int size() {
    return size;
  }

  @Override
  public int length() {
    return length;
  }

  @Override
  public int lead() {
    return lead;
  }

  @Override
  public void setDelay(double samples) {
    double delay = Math.max(-SLACK, Math.min(spread + SLACK, samples));
    int steps = (int) Math.round(delay * pulses.length);
    fraction = Math.floorMod(steps, pulses.length);
    first = spread + SLACK - Math.floorDiv(steps, pulses.length);
  }

  /** The turn from carrier to carrier is the group delay, and the sum weights it by power. */
  @Override
  public void follow(Iq response, double noise) {
    double re = 0;
    double im = 0;
    for (int bin : pairs) {
      int next = bin + 1 == size ? 0 : bin + 1;
      re += response.re[bin] * response.re[next] + response.im[bin] * response.im[next];
      im += response.im[bin] * response.re[next] - response.re[bin] * response.im[next];
    }
    double delay = size * Phasor.turns(re, im);
    setDelay(delay);
    faded.follow(response, delay, noise);
  }

  @Override
  public void apply(Iq samples, int body, Iq spectrum) {
    SPECTRA.fold(samples, body - lead, pulses[fraction], first, length, folded, 0);
    fft.forward(folded, spectrum);
    faded.apply(samples, body - lead, spectrum);
  }

  private int wholeBlocks(int samples) {
    return (samples + size - 1) / size * size;
  }

  /** Where no two carriers are neighbours, the response between them is the fitted taps'. */
  private static int[] pairs(int[] used, int size) {
    int[] lower = new int[used.length];
    int count = 0;
    for (int i = 0; i + 1 < used.length; i++) {
      if ((used[i] + 1) % size == used[i + 1]) {
        lower[count++] = used[i];
      }
    }
    return count > 0 ? Arrays.copyOf(lower, count) : used;
  }
}
