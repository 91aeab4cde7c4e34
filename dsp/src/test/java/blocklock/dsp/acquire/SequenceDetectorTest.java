package blocklock.dsp.acquire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import blocklock.dsp.acquire.MatchedBlocks.Known;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.KnownCells;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class SequenceDetectorTest {
  private static final int SIZE = 64;
  private static final int GUARD = 8;
  private static final int PERIOD = 1000;
  private static final double CLOCK_ERROR = 6e-4;

  private final Random random = new Random(4);
  private final List<KnownCells> sequences = List.of(sequence(), sequence());
  private final Iq samples = new Iq(16 * PERIOD);

  @Test
  void findsABlockUnderTheNoiseDespiteTheClocksError() {
    addNoise(1);
    add(1, 417.3, PERIOD + 0.5, -3.2, 0.15);

    SequenceMatch match = search(5).get(0);

    assertThat(match.sequence()).isOne();
    assertThat(match.start()).isCloseTo(417.3, within(1.5));
    assertThat(match.period()).isCloseTo(PERIOD + 0.5, within(0.15));
    assertThat(match.offset()).isCloseTo(-3.2, within(0.5));
  }

  @Test
  void retuningAndCancellingLeaveOnlyTheWeakerTransmitter() {
    addNoise(0.003);
    add(0, 300.4, PERIOD, 1.23, 1);
    add(0, 303.1, PERIOD, 1.23, 0.3);
    add(1, 300.4, PERIOD, 1.23, 0.01);
    MatchedBlocks blocks = new MatchedBlocks(samples, SIZE, GUARD);
    Known strong = new Known(0, List.of(sequences.get(0)));

    SequenceMatch match = blocks.retune(search(2).get(0), List.of(strong));
    double power = blocks.cancel(match, strong);

    assertThat(match.offset()).isCloseTo(1.23, within(0.03));
    assertThat(power).isCloseTo(1.3, within(0.3));
    assertThat(samples.meanPower(301, 60)).isLessThan(0.04);
    assertThat(search(2).get(0).sequence()).isOne();
  }

  @Test
  void noiseWithBurstsSilenceAndTooFewSamplesHoldNoMatch() {
    assertThat(search(5)).isEmpty();
    assertThat(new SequenceDetector(new Iq(9), SIZE, PERIOD, 0).search(sequences, 0, 1)).isEmpty();
    addNoise(1);
    for (int n = 5000; n < 5200; n++) {
      samples.set(n, 30 * samples.re[n], 30 * samples.im[n]);
    }
    assertThat(search(5)).isEmpty();
  }

  private List<SequenceMatch> search(double range) {
    return new SequenceDetector(samples, SIZE, PERIOD, CLOCK_ERROR).search(sequences, 0, range);
  }

  /** 32 carriers around the centre, with random phases. */
  private KnownCells sequence() {
    Iq values = new Iq(32);
    for (int i = 0; i < 32; i++) {
      double angle = 2 * Math.PI * random.nextDouble();
      values.set(i, Math.cos(angle), Math.sin(angle));
    }
    return new KnownCells(IntStream.range(-16, 16).map(k -> k & (SIZE - 1)).toArray(), values);
  }

  private void addNoise(double power) {
    double sigma = Math.sqrt(power / 2);
    for (int n = 0; n < samples.length(); n++) {
      samples.set(n, sigma * random.nextGaussian(), sigma * random.nextGaussian());
    }
  }

  private void add(int sequence, double first, double period, double offset, double power) {
    Iq values = sequences.get(sequence).values();
    double size = Math.sqrt(power / 32);
    for (double start = first; start + SIZE < samples.length(); start += period) {
      for (int n = (int) Math.ceil(start - GUARD); n < start + SIZE; n++) {
        for (int i = 0; i < 32; i++) {
          double angle =
              2 * Math.PI * ((i - 16) * (n - start) + offset * n) / SIZE
                  + Math.atan2(values.im[i], values.re[i]);
          samples.re[n] += (float) (size * Math.cos(angle));
          samples.im[n] += (float) (size * Math.sin(angle));
        }
      }
    }
  }
}
