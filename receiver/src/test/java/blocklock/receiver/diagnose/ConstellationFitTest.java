package blocklock.receiver.diagnose;

import static org.assertj.core.api.Assertions.assertThat;

import blocklock.dsp.demodulate.Block;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.Constellation;
import blocklock.dsp.waveform.Waveform;
import java.util.Optional;
import java.util.Random;
import org.junit.jupiter.api.Test;

class ConstellationFitTest {
  private static Optional<Constellation> judged(
      Constellation sent, double snrDb, double turn, int count, long seed) {
    Random random = new Random(seed);
    Block block = new Block(count);
    Iq symbols = block.symbols;
    double deviation = Math.sqrt(0.5 * Math.pow(10, -snrDb / 10));
    for (int i = 0; i < count; i++) {
      sent.map(random.nextInt(1 << sent.bitsPerSymbol()), symbols, i);
      double re = symbols.re[i] + deviation * random.nextGaussian();
      double im = symbols.im[i] + deviation * random.nextGaussian();
      symbols.set(
          i,
          0.8 * (re * Math.cos(turn) - im * Math.sin(turn)),
          0.8 * (re * Math.sin(turn) + im * Math.cos(turn)));
    }
    ConstellationFit fit = new ConstellationFit(Waveform.builder(16, 4).build());
    fit.accept(block);
    return fit.best();
  }

  @Test
  void everyConstellationIsToldAtAnyScaleOnceItsPointsStandApart() {
    for (Constellation sent : Constellation.values()) {
      assertThat(judged(sent, 5 + 3 * sent.bitsPerSymbol(), 0, 4000, 1)).contains(sent);
    }
    assertThat(judged(Constellation.BPSK, 15, Math.PI / 4, 4000, 1)).contains(Constellation.BPSK);
  }

  @Test
  void noNoiseMakesOneLookLikeAnother() {
    for (Constellation sent : Constellation.values()) {
      for (int snrDb = -6; snrDb <= 40; snrDb++) {
        assertThat(judged(sent, snrDb, 0, 600, snrDb).orElse(sent))
            .as("at %d dB", snrDb)
            .isEqualTo(sent);
      }
    }
  }

  @Test
  void tooFewSymbolsAreNotJudged() {
    assertThat(judged(Constellation.QPSK, 30, 0, 100, 1)).isEmpty();
  }
}
