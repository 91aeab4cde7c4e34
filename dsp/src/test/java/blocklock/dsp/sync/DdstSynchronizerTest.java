package blocklock.dsp.sync;

import static org.assertj.core.api.Assertions.assertThat;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.subspace.ShortLink;
import blocklock.dsp.waveform.Constellation;
import blocklock.dsp.waveform.Waveform;
import blocklock.dsp.waveform.Waveform.Guard;
import blocklock.dsp.waveform.Waveform.SuperimposedTraining;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class DdstSynchronizerTest {
  private static final Iq CHANNEL = ShortLink.withZeros(0.8, 0.3, -0.5, 0.9);
  private final Random random = new Random(5);

  @ParameterizedTest
  @EnumSource
  void manyBlocksLockWhereOneCannot(Guard guard) {
    Waveform waveform = waveform(guard, 2);
    var link = new ShortLink(waveform, CHANNEL, 5);
    var sync = new DdstSynchronizer(waveform);
    assertThat(link.timingErrorRate(sync, 2, 40, random)).isGreaterThan(0.1);
    assertThat(link.timingErrorRate(sync, 40, 20, random)).isZero();
  }

  @Test
  void everyOffsetOfTheBlockAndItsPrefixIsFoundDespiteDc() {
    Waveform waveform = waveform(Guard.CP, 3);
    var link = new ShortLink(waveform, CHANNEL, ShortLink.NOISELESS);
    var sync = new DdstSynchronizer(waveform);
    for (int start = 0; start < 402; start++) {
      Iq samples = link.receive(2, start, random);
      for (int i = 0; i < samples.length(); i++) {
        samples.re[i] += 2;
      }
      assertThat(sync.estimate(samples, sync.minimumSamples())).isEqualTo(start);
    }
  }

  private static Waveform waveform(Guard guard, int guardLength) {
    return Waveform.builder(399, guardLength)
        .guard(guard)
        .constellation(Constellation.BPSK)
        .superimposedTraining(new SuperimposedTraining(19, 0.2, 3))
        .build();
  }
}
