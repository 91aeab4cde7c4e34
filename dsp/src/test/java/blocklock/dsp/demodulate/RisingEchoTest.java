package blocklock.dsp.demodulate;

import static org.assertj.core.api.Assertions.assertThat;

import blocklock.dsp.channel.Band;
import blocklock.dsp.channel.PilotInterpolation;
import blocklock.dsp.equalize.Observation;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.BlockLayout;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** An echo that was not there when the filters were designed, and rises too slowly to stand out. */
class RisingEchoTest {
  private static final int SIZE = 1024;
  private static final double NOISE = 0.003;

  private final BlockLayout layout = new BlockLayout(Waveforms.scattered(SIZE, 128).build());
  private final Random random = new Random(1);

  @Test
  void itIsNotTakenForNoise() {
    var identifier = new PilotInterpolation(layout.plan(), new Band(layout, 1, false));
    identifier.start(0);
    double worst = 0;
    for (long block = 0; block < 100; block++) {
      Observation out = identifier.identify(pilots(block), block);
      if (out != null && out.block > 20) {
        worst = Math.max(worst, error(out.responses[0], channel(out.block)));
      }
    }
    assertThat(worst).isLessThan(NOISE);
  }

  private static Iq channel(long block) {
    double echo = 0.005 * Math.max(0, block - 32);
    Iq response = new Iq(SIZE);
    for (int bin = 0; bin < SIZE; bin++) {
      double angle = -2 * Math.PI * bin * 45 / SIZE;
      response.re[bin] = (float) (1 + echo * Math.cos(angle));
      response.im[bin] = (float) (echo * Math.sin(angle));
    }
    return response;
  }

  private Iq pilots(long block) {
    Iq spectrum = channel(block);
    int[] bins = layout.pilotIndexes(block);
    double deviation = Math.sqrt(NOISE / 2);
    for (int i = 0; i < bins.length; i++) {
      float pilot = layout.pilotValues(block).re[i];
      int bin = bins[i];
      spectrum.re[bin] = (float) (pilot * spectrum.re[bin] + deviation * random.nextGaussian());
      spectrum.im[bin] = (float) (pilot * spectrum.im[bin] + deviation * random.nextGaussian());
    }
    return spectrum;
  }

  private double error(Iq estimate, Iq truth) {
    double sum = 0;
    for (int bin : layout.used()) {
      sum += Math.pow(estimate.re[bin] - truth.re[bin], 2);
      sum += Math.pow(estimate.im[bin] - truth.im[bin], 2);
    }
    return sum / layout.used().length;
  }
}
