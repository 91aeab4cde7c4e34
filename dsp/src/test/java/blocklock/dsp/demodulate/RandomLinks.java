package blocklock.dsp.demodulate;

import blocklock.dsp.waveform.Constellation;
import blocklock.dsp.waveform.Waveform.Guard;
import blocklock.dsp.waveform.WaveformBuilder;
import java.util.List;
import java.util.SplittableRandom;

/** Draws a valid waveform of any family, and what two cheap radios would do to it. */
final class RandomLinks {
  private static final int[] SIZES = {16, 20, 32, 48, 64, 100, 128, 288, 399, 1024};
  private static final double[] SHAPED_RATIOS = {1.6, 2, 2.4, 3.1, 9.7};

  private RandomLinks() {}

  static Link draw(long seed) {
    SplittableRandom random = new SplittableRandom(seed);
    int family = random.nextInt(8);
    int size = SIZES[random.nextInt(family < 4 ? 0 : 4, SIZES.length)];
    int guard = Math.max(4, size / (4 << random.nextInt(2)));
    int taps = 1 + random.nextInt(Math.min(guard, 8));
    Guard either = random.nextBoolean() ? Guard.CP : Guard.ZP;
    WaveformBuilder builder =
        switch (family) {
          case 0 -> Waveforms.modulated(size, guard);
          case 1, 2 -> Waveforms.plain(size, guard).guard(either);
          case 3 -> Waveforms.trained(19 * (12 + size / 19), 8, 19, 8);
          case 4 -> Waveforms.ofdm(size, guard, size / 5, 1).guard(either);
          case 5 -> Waveforms.ofdm(size, guard, 4, 1).guard(either);
          case 6 -> Waveforms.ofdm(size, guard, 12, 4);
          default -> Waveforms.differential(size, guard, random.nextBoolean() ? 0 : 20);
        };

    // The mean that training takes out of the data swamps QAM, for the ideal receiver too. The
    // densest grids need a guard with room for the filters' tails.
    int grids = family == 3 || family == 7 ? 2 : guard < 16 ? 3 : 5;
    builder.constellation(List.of(Constellation.values()).get(random.nextInt(grids)));
    boolean shaped = family < 4 && random.nextBoolean();
    Link link = new Link(builder.rolloff(shaped ? random.nextDouble(0.2, 0.5) : 0));
    link.seed = seed;
    link.blocks = Math.max(link.blocks, 120_000L / size);
    double rate = link.waveform.rate();
    link.impairments
        .drawnTaps(taps)
        .cfoHz(random.nextInt(5) == 0 ? 0 : random.nextDouble(-0.02, 0.02) * rate)
        .dc(random.nextDouble(0.3), -0.1)
        .amplitude(Math.pow(10, random.nextDouble(-5, 3)))
        .leadSamples(random.nextInt(3) * 10_000L)
        .trailSamples(random.nextInt(2) * 10_000L);
    // A single carrier with no pulse shape has no signal between its samples.
    if (shaped || (family >= 4 && random.nextBoolean())) {
      link.ratio =
          shaped
              ? SHAPED_RATIOS[random.nextInt(SHAPED_RATIOS.length)]
              : random.nextBoolean() ? 1 : random.nextDouble(0.95, 2.5);
      link.impairments.clockPpm(random.nextDouble(-100, 100)).delay(random.nextDouble(30));
    }
    return link;
  }
}
