package blocklock.dsp.frontend;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import blocklock.dsp.frontend.FrontEnd.Options;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.Waveform;
import java.util.Random;
import java.util.function.IntToDoubleFunction;
import org.junit.jupiter.api.Test;

class FrontEndTest {
  private static final int LENGTH = 600_000;
  private static final Waveform WAVEFORM = Waveform.builder(32, 8).build();
  private static final Tuning DIRECT = new Tuning(WAVEFORM, 1e6, 0);
  private final Iq signal = noise();

  @Test
  void aDriftingOffsetIsFollowedAndTheSignalLeftAlone() {
    Iq out = run(new FrontEnd(DIRECT, Options.PLAIN, 4096), withDc(i -> 0.5 + 1e-6 * i), 4096);
    // A first-order loop as slow would lag by 0.03, which is -30 dB.
    assertThat(errorDb(out, LENGTH / 2, LENGTH)).isLessThan(-42);
  }

  @Test
  void theFirstSamplesAreCleanedToo() {
    Iq out = run(new FrontEnd(DIRECT, Options.PLAIN, 100), withDc(i -> 3), 100);
    assertThat(errorDb(out, 0, 200)).isLessThan(-24);
  }

  @Test
  void aStepInTheOffsetIsGoneAFewThousandSamplesLater() {
    Iq out = run(new FrontEnd(DIRECT, Options.PLAIN, 4096), withDc(i -> i < 300_000 ? 0 : 1), 4096);
    assertThat(errorDb(out, 304_000, 310_000)).isLessThan(-28);
  }

  @Test
  void whatIsNotANumberBecomesZeroAndPoisonsNothing() {
    Iq in = withDc(i -> 0.5);
    in.re[10] = Float.NaN;
    in.im[5000] = Float.POSITIVE_INFINITY;
    in.re[5001] = 3e38f;
    FrontEnd frontEnd = new FrontEnd(DIRECT, Options.PLAIN, 4096);
    Iq out = run(frontEnd, in, 4096);
    assertThat(frontEnd.blankedSamples()).isEqualTo(3);
    assertThat(out.power(10) + out.power(5000) + out.power(5001)).isZero();
    assertThat(errorDb(out, 6000, LENGTH)).isLessThan(-38);
  }

  @Test
  void wildSamplesSpoilTheOffsetOnlyForAWhile() {
    Iq in = withDc(i -> 0.5);
    Random random = new Random(2);
    for (int i = 100_000; i < 103_000; i++) {
      in.set(i, 1e13 * random.nextGaussian(), 0);
    }
    assertThat(errorDb(run(new FrontEnd(DIRECT, Options.PLAIN, 4096), in, 4096), 300_000, LENGTH))
        .isLessThan(-25);
  }

  @Test
  void samplesAtFullScaleAreCounted() {
    Iq in = new Iq(5000);
    in.re[3] = 1;
    in.im[4000] = -0.995f;
    in.re[4001] = 0.98f;
    FrontEnd frontEnd = new FrontEnd(DIRECT, new Options(false, false, true), 512);
    run(frontEnd, in, 512);
    assertThat(frontEnd.clippedSamples()).isEqualTo(2);
  }

  @Test
  void imbalanceIsCorrectedBlindly() {
    Iq in = withDc(i -> 0);
    for (int i = 0; i < LENGTH; i++) {
      in.im[i] = 1.2f * in.im[i] + 0.15f * in.re[i];
    }
    assertThat(errorDb(in, 0, LENGTH)).isGreaterThan(-16);
    Iq out = run(new FrontEnd(DIRECT, new Options(false, true, false), 4096), in, 4096);
    assertThat(errorDb(out, LENGTH / 2, LENGTH)).isLessThan(-42);
  }

  @Test
  void theSizeOfTheChunksChangesNoSample() {
    Iq in = new Iq(30_000);
    signal.copyTo(0, in, 0, in.length());
    for (Tuning tuning : new Tuning[] {DIRECT, new Tuning(WAVEFORM, 13e6, 2e6)}) {
      Options options = new Options(true, true, true);
      Iq whole = run(new FrontEnd(tuning, options, 4096), in, 4096);
      assertThat(whole.length()).isEqualTo(in.length() / tuning.decimation());
      for (int chunk : new int[] {1, 7}) {
        Iq pieces = run(new FrontEnd(tuning, options, chunk), in, chunk);
        assertThat(pieces.re).isEqualTo(whole.re);
        assertThat(pieces.im).isEqualTo(whole.im);
      }
    }
  }

  @Test
  void aSignalThatDoesNotFitIsRefused() {
    assertThatThrownBy(() -> new Tuning(WAVEFORM, 250e3, 0)).hasMessageContaining("does not fit");
    assertThatThrownBy(() -> new Tuning(WAVEFORM, 2e6, 1.5e6)).hasMessageContaining("--offset");
    assertThatThrownBy(() -> new Tuning(WAVEFORM, 1e12, 0)).hasMessageContaining("4096");
  }

  static Iq run(FrontEnd frontEnd, Iq in, int chunk) {
    Iq buffer = new Iq(chunk + FrontEnd.HEADROOM);
    Iq out = new Iq(in.length());
    int made = 0;
    for (int from = 0; from < in.length(); from += chunk) {
      int count = Math.min(chunk, in.length() - from);
      in.copyTo(from, buffer, 0, count);
      int ready = frontEnd.process(buffer, count, from + count == in.length());
      buffer.copyTo(0, out, made, ready);
      made += ready;
    }
    Iq trimmed = new Iq(made);
    out.copyTo(0, trimmed, 0, made);
    return trimmed;
  }

  private Iq withDc(IntToDoubleFunction dc) {
    Iq in = new Iq(LENGTH);
    for (int i = 0; i < LENGTH; i++) {
      in.set(i, signal.re[i] + dc.applyAsDouble(i), signal.im[i] - dc.applyAsDouble(i) / 2);
    }
    return in;
  }

  private double errorDb(Iq out, int from, int to) {
    double sum = 0;
    for (int i = from; i < to; i++) {
      sum += Math.pow(out.re[i] - signal.re[i], 2) + Math.pow(out.im[i] - signal.im[i], 2);
    }
    return 10 * Math.log10(sum / (to - from));
  }

  private static Iq noise() {
    Random random = new Random(5);
    Iq iq = new Iq(LENGTH);
    for (int i = 0; i < LENGTH; i++) {
      iq.set(i, random.nextGaussian() / Math.sqrt(2), random.nextGaussian() / Math.sqrt(2));
    }
    return iq;
  }
}
