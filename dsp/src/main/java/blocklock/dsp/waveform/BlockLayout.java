package blocklock.dsp.waveform;

import blocklock.dsp.kernel.Iq;
import java.util.Arrays;

/**
 * What each cell of a block holds. An index is a position in time for a single carrier and an FFT
 * bin for OFDM. Blocks are numbered from any start of the pilot pattern, and may be negative. The
 * arrays handed out are shared: do not write to them.
 */
public final class BlockLayout {
  private final FramePlan plan;
  private final float[] gains;
  private final Iq training;

  public BlockLayout(Waveform waveform) {
    this(FramePlan.of(waveform));
  }

  public BlockLayout(FramePlan plan) {
    this.plan = plan;
    gains = positionGains(plan.waveform());
    training = trainingSequence(plan.waveform());
  }

  public Waveform waveform() {
    return plan.waveform();
  }

  public FramePlan plan() {
    return plan;
  }

  /** The data symbols in a block; where blocks differ, in the fullest. */
  public int symbolsPerBlock() {
    return plan.mostData();
  }

  /** Every index that is not a null carrier, lowest carrier first. */
  public int[] used() {
    return plan.used();
  }

  /** The indexes of the data symbols, in the order in which they are filled. */
  public int[] data(long block) {
    return plan.block(block).data();
  }

  public int[] pilotIndexes(long block) {
    return plan.block(block).pilots().indexes();
  }

  /** The values that go with {@link #pilotIndexes}. */
  public Iq pilotValues(long block) {
    return plan.block(block).pilots().values();
  }

  public int[] reserved(long block) {
    return plan.block(block).reserved();
  }

  /** The amplitude that periodic modulation or superimposed training gives each position. */
  public float[] gains() {
    return gains;
  }

  /** One period of the superimposed training, before {@link #gains}; empty without any. */
  public Iq training() {
    return training;
  }

  /** The signed frequency, in carriers, of a bin of an FFT of {@code size}. */
  public static int carrier(int bin, int size) {
    return 2 * bin >= size ? bin - size : bin;
  }

  private static float[] positionGains(Waveform waveform) {
    int size = waveform.blockSize();
    float[] gains = new float[size];
    var modulation = waveform.periodicModulation();
    var training = waveform.superimposedTraining();
    if (modulation != null) {
      Arrays.fill(gains, (float) Math.sqrt(modulation.basePower(size)));
      gains[modulation.peakPosition()] = (float) Math.sqrt(modulation.peakPower(size));
    } else {
      Arrays.fill(gains, training == null ? 1 : (float) Math.pow(1 + training.powerRatio(), -0.5));
    }
    return gains;
  }

  private static Iq trainingSequence(Waveform waveform) {
    var training = waveform.superimposedTraining();
    if (training == null) {
      return new Iq(0);
    }
    int period = training.period();
    double amplitude = Math.sqrt(training.powerRatio());
    Iq sequence = new Iq(period);
    for (int k = 0; k < period; k++) {
      double phase = Math.PI * k * (k + period % 2) / period;
      sequence.set(k, amplitude * Math.cos(phase), amplitude * Math.sin(phase));
    }
    return sequence;
  }
}
