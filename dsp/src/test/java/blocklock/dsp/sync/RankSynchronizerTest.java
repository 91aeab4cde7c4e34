package blocklock.dsp.sync;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.subspace.ShortLink;
import blocklock.dsp.subspace.Stacking;
import blocklock.dsp.waveform.Waveform;
import blocklock.dsp.waveform.Waveform.Guard;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class RankSynchronizerTest {
  private static final Waveform PADDED = Waveform.builder(16, 4).guard(Guard.ZP).build();
  private static final Waveform PREFIXED = Waveform.builder(16, 4).build();
  private static final Stacking ZP = new Stacking.ZeroPadded(16, 4);
  private static final Stacking CP = new Stacking.CyclicPrefix(16, 4);
  private static final Iq MIXED_PHASE = ShortLink.withZeros(1.2, 0, -0.9, 0, 0, 0.7, 0, -0.7);
  private final Random random = new Random(4);

  @Test
  void withoutNoiseTwoPaddedBlocksAreEnough() {
    var link = new ShortLink(PADDED, MIXED_PHASE, ShortLink.NOISELESS);
    assertThat(errorRate(RankSynchronizer.literal(ZP, 16, 2), link, 2, 10)).isZero();
    assertThat(errorRate(RankSynchronizer.literal(ZP, 0, 2), link, 2, 10)).isZero();
  }

  @Test
  void withoutNoiseThreePrefixedBlocksAreEnough() {
    var link = new ShortLink(PREFIXED, MIXED_PHASE, ShortLink.NOISELESS);
    assertThat(errorRate(RankSynchronizer.literal(CP, 32, 3), link, 3, 5)).isZero();
    assertThat(errorRate(RankSynchronizer.literal(CP, 0, 3), link, 3, 5)).isZero();
  }

  @Test
  void sgbTakesARepetitionIndex() {
    var link = new ShortLink(PADDED, MIXED_PHASE, ShortLink.NOISELESS);
    var sync = RankSynchronizer.literal(new Stacking.Sgb(16, 4), 6, 3);
    assertThat(errorRate(sync, link, 3, 10)).isZero();
  }

  /** The expected rates are a separate implementation's, from 1000 trials. */
  @ParameterizedTest
  @CsvSource({"rank-zp, 1, 0.844", "rank-zp, 2, 0.023", "sgb, 1, 0.580"})
  void literalPaddedMethodsErrAsOftenAsTheReferenceAt10Db(String method, int q, double expected) {
    Stacking stacking = method.equals("sgb") ? new Stacking.Sgb(16, 4) : ZP;
    var link = new ShortLink(PADDED, MIXED_PHASE, 10);
    assertRate(RankSynchronizer.literal(stacking, q, 20), link, 20, expected);
  }

  @ParameterizedTest
  @CsvSource({"rank-cp, 1, 0.869", "rank-cp, 2, 0.002", "negi-cioffi, 1, 0.133"})
  void literalPrefixMethodsErrAsOftenAsTheReferenceAt10Db(String method, int q, double expected) {
    Stacking stacking = method.equals("rank-cp") ? CP : new Stacking.NegiCioffi(16, 4, 3);
    var link = new ShortLink(PREFIXED, ShortLink.withZeros(0.8, 0, -0.8, 0, 0, 0.5), 10);
    assertRate(RankSynchronizer.literal(stacking, q, 40), link, 40, expected);
  }

  private void assertRate(TimingEstimator sync, ShortLink link, int blocks, double expected) {
    int trials = 100;
    double tolerance = 0.01 + 3 * Math.sqrt(expected * (1 - expected) / trials);
    assertThat(errorRate(sync, link, blocks, trials)).isCloseTo(expected, within(tolerance));
  }

  private double errorRate(TimingEstimator sync, ShortLink link, int blocks, int trials) {
    return link.timingErrorRate(sync, blocks + 1, trials, random);
  }
}
