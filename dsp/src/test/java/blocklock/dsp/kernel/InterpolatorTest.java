package blocklock.dsp.kernel;

import static blocklock.dsp.kernel.TestSignals.errorDb;
import static blocklock.dsp.kernel.TestSignals.noise;
import static blocklock.dsp.kernel.TestSignals.tone;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class InterpolatorTest {
  @ParameterizedTest
  @ValueSource(ints = {1, 15, 16, 37, 200})
  void aFullBandLowPassAtWholeTimesIsTheIdentity(int count) {
    Iq in = noise(300, 1);
    Iq out = new Iq(count + 5);
    Iq expected = new Iq(count + 5);
    in.copyTo(20, expected, 3, count);

    Interpolator.lowPass(0.5, 16).read(in, 20, 1, out, 3, count);

    assertThat(errorDb(out, expected)).isEqualTo(Double.NEGATIVE_INFINITY);
  }

  @ParameterizedTest
  @CsvSource({
    "0.5, 16, 1.0002, 0.4",
    "0.5, 16, 0.9998, -0.4",
    "0.5, 16, 1.001, 0.4",
    "0.5, 16, 0.625, 0.4",
    "0.4, 20, 1.25025, 0.32",
    "0.125, 64, 3.9992, -0.1",
    "0.125, 64, 4, 0"
  })
  void aLowPassReadsAToneInItsBandTruly(
      double cutoff, int halfSpan, double step, double cyclesPerSample) {
    Iq in = tone(cyclesPerSample, 0, 1, 25_000);

    Iq out = read(Interpolator.lowPass(cutoff, halfSpan), in, 100.37, step, 6001);

    assertThat(errorDb(out, tone(cyclesPerSample, 100.37, step, 6001))).isLessThan(-50);
  }

  @Test
  void theWholeBandIsReadHalfwayBetweenSamplesWithTheLeastErrorThatItsTapsAllow() {
    Interpolator filter = Interpolator.wholeBand(24);
    double error = 0;
    for (double cycles = -0.4995; cycles < 0.5; cycles += 0.001) {
      Iq out = read(filter, tone(cycles, 0, 1, 200), 50.5, 1, 64);
      error += Math.pow(10, errorDb(out, tone(cycles, 50.5, 1, 64)) / 10) / 1000;
    }
    // The taps of the sinc that are cut off hold this much of its energy.
    assertThat(error / (2 / (24 * Math.PI * Math.PI))).isBetween(0.95, 1.05);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.1401, 0.2, 0.4903})
  void aLowPassStopsAToneBeyondItsBand(double cyclesPerSample) {
    Iq in = tone(cyclesPerSample, 0, 1, 3000);

    Iq out = read(Interpolator.lowPass(0.125, 80), in, 100.37, 4.0004, 600);

    assertThat(out.meanPower(0, 600)).isLessThan(1e-5);
  }

  @ParameterizedTest
  @CsvSource({"2.4, 1.20024", "2.4, 2.39952", "2.4, 0.9", "2, 1.0001", "1, 0.41", "16, 8"})
  void aRootRaisedCosineFollowsTheTextbookPulse(double samplesPerSymbol, double step) {
    double rolloff = 0.35;
    Iq in = noise(4000, 2);
    Iq expected = new Iq(401);
    for (int i = 0; i < expected.length(); i++) {
      for (int n = 0; n < in.length(); n++) {
        double t = (150.123 + i * step - n) / samplesPerSymbol;
        if (Math.abs(t) <= 8) {
          double u = 4 * rolloff * t;
          double tap =
              (Math.sin(Math.PI * t * (1 - rolloff)) + u * Math.cos(Math.PI * t * (1 + rolloff)))
                  / (Math.PI * t * (1 - u * u) * samplesPerSymbol);
          expected.set(i, expected.re[i] + tap * in.re[n], expected.im[i] + tap * in.im[n]);
        }
      }
    }

    Iq out =
        read(Interpolator.rootRaisedCosine(samplesPerSymbol, rolloff, 8), in, 150.123, step, 401);

    assertThat(errorDb(out, expected)).isLessThan(-50);
  }

  @ParameterizedTest
  @CsvSource({"2.4, 0.35, 8", "2, 0.25, 12", "4, 1, 6", "7.3, 0.2, 16"})
  void shapingThenMatchingGivesTheSymbolsBack(
      double samplesPerSymbol, double rolloff, int halfSpan) {
    Iq symbols = noise(500, 3);
    Iq expected = new Iq(300);
    symbols.copyTo(60, expected, 0, 300);

    Interpolator shaping = Interpolator.rootRaisedCosine(1, rolloff, halfSpan);
    Iq air = read(shaping, symbols, 30, 1 / samplesPerSymbol, (int) (400 * samplesPerSymbol));
    Interpolator matching = Interpolator.rootRaisedCosine(samplesPerSymbol, rolloff, halfSpan);
    Iq out = read(matching, air, 30 * samplesPerSymbol, samplesPerSymbol, 300);

    assertThat(errorDb(out, expected)).isLessThan(-45);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.25, 0.625, 1, 1.171875, 1.5})
  void theTwinsAgreeAndTuningChangesOnlyTheRounding(double step) {
    Interpolator untuned = Interpolator.lowPass(0.3, 21);
    Iq in = noise(400, 4);

    Iq scalar = read(untuned.tunedFor(step, new ScalarFirSteps()), in, 30.3, step, 131);
    Iq vector = read(untuned.tunedFor(step), in, 30.3, step, 131);

    assertThat(errorDb(vector, scalar)).isLessThan(-120);
    assertThat(errorDb(vector, read(untuned, in, 30.3, step, 131))).isLessThan(-50);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.3, 1, 1.2, 2.4})
  void aReadStaysWithinItsReach(double tunedStep) {
    Interpolator filter = Interpolator.rootRaisedCosine(2.4, 0.35, 5).tunedFor(tunedStep);
    Random random = new Random(5);
    for (int trial = 0; trial < 1000; trial++) {
      double step = tunedStep * (1 + random.nextDouble(-3e-4, 3e-4));
      int count = random.nextInt(1, 40);
      // Times next to a whole number are the ones that drift can carry across it.
      double first = filter.reach() + (1 + random.nextDouble(-0.01, 0.01)) % 1;
      Iq justEnough = new Iq((int) (first + (count - 1) * step) + filter.reach() + 1);
      Arrays.fill(justEnough.re, 1);

      assertThat(errorDb(read(filter, justEnough, first, step, count), tone(0, 0, 1, count)))
          .isLessThan(-35);
    }
  }

  @Test
  void anImpossibleFilterIsRefusedWithItsReason() {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Interpolator.lowPass(0.6, 8))
        .withMessageContaining("cutoff");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Interpolator.lowPass(0.5, 0))
        .withMessageContaining("half span");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Interpolator.rootRaisedCosine(0.5, 0.3, 8))
        .withMessageContaining("sample a symbol");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Interpolator.rootRaisedCosine(2, Double.NaN, 8))
        .withMessageContaining("roll-off");
  }

  private static Iq read(Interpolator filter, Iq in, double firstTime, double step, int count) {
    Iq out = new Iq(count);
    filter.read(in, firstTime, step, out, 0, count);
    return out;
  }
}
