package blocklock.dsp.subspace;

import static org.assertj.core.api.Assertions.assertThat;

import blocklock.dsp.channel.BlindEstimator;
import blocklock.dsp.channel.DdstEstimator;
import blocklock.dsp.channel.PeriodicModulationEstimator;
import blocklock.dsp.channel.SubspaceEstimator;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.sync.DdstSynchronizer;
import blocklock.dsp.sync.RankSynchronizer;
import blocklock.dsp.sync.TimingEstimator;
import blocklock.dsp.waveform.Waveform;
import blocklock.dsp.waveform.Waveform.PeriodicModulation;
import blocklock.dsp.waveform.Waveform.SuperimposedTraining;
import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.Random;
import org.junit.jupiter.api.Test;

class EstimatorAllocationTest {
  private static final Waveform PLAIN = Waveform.builder(16, 4).build();
  private static final Waveform MODULATED =
      Waveform.builder(16, 4).periodicModulation(new PeriodicModulation(0.8, 0, 9)).build();
  private static final Waveform TRAINED =
      Waveform.builder(16, 4).superimposedTraining(new SuperimposedTraining(8, 0.2, 3)).build();

  private final BlindEstimator[] channels = {
    new SubspaceEstimator(PLAIN, 0),
    new PeriodicModulationEstimator(MODULATED),
    new DdstEstimator(TRAINED)
  };
  private final TimingEstimator[] timings = {
    RankSynchronizer.literal(new Stacking.CyclicPrefix(16, 4), 0, 0), new DdstSynchronizer(TRAINED)
  };
  private final Random random = new Random(7);
  private final Iq samples =
      new ShortLink(PLAIN, ShortLink.rayleigh(3, random), 20).receive(41, 0, random);
  private final Iq taps = new Iq(5);

  @Test
  void estimatesAllocateNothingAsTheBlockCountChanges() {
    var threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    estimateAll(12);
    // The JIT compiler now and then allocates on this thread; an estimator would do so each time.
    long least = Long.MAX_VALUE;
    for (int round = 0; round < 4; round++) {
      long before = threads.getCurrentThreadAllocatedBytes();
      estimateAll(40);
      estimateAll(12);
      least = Math.min(least, threads.getCurrentThreadAllocatedBytes() - before);
    }
    assertThat(least).isZero();
  }

  private void estimateAll(int blocks) {
    for (BlindEstimator channel : channels) {
      channel.estimate(samples, 0, blocks, taps);
    }
    for (TimingEstimator timing : timings) {
      timing.estimate(samples, (blocks + 1) * 20);
    }
  }
}
