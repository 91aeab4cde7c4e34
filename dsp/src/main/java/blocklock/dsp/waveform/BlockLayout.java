package blocklock.dsp.waveform;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.Waveform.CarrierRange;
import blocklock.dsp.waveform.Waveform.Cell;
import blocklock.dsp.waveform.Waveform.Pilot;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * What each cell of a block holds. An index is a position in time for a single carrier and an FFT
 * bin for OFDM. Blocks are numbered from any start of the pilot pattern, and may be negative. The
 * arrays handed out are shared: do not write to them.
 */
public final class BlockLayout {
  private final Waveform waveform;
  private final int[] used;
  private final int[][] data;
  private final int[][] pilotIndexes;
  private final Iq[] pilotValues;
  private final int[][] reserved;
  private final float[] gains;
  private final Iq training;

  public BlockLayout(Waveform waveform) {
    this.waveform = waveform;
    int period = waveform.pilotPeriod();
    used = usedPositions(waveform).map(this::index).toArray();
    data = new int[period][];
    pilotIndexes = new int[period][];
    pilotValues = new Iq[period];
    reserved = new int[period][];
    for (int block = 0; block < period; block++) {
      layOut(block);
    }
    gains = positionGains(waveform);
    training = trainingSequence(waveform);
  }

  public Waveform waveform() {
    return waveform;
  }

  public int symbolsPerBlock() {
    return data[0].length;
  }

  /** Every index that is not a null carrier, lowest carrier first. */
  public int[] used() {
    return used;
  }

  /** The indexes of the data symbols, in the order in which they are filled. */
  public int[] data(long block) {
    return data[inPattern(block)];
  }

  public int[] pilotIndexes(long block) {
    return pilotIndexes[inPattern(block)];
  }

  /** The values that go with {@link #pilotIndexes}. */
  public Iq pilotValues(long block) {
    return pilotValues[inPattern(block)];
  }

  public int[] reserved(long block) {
    return reserved[inPattern(block)];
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

  private int inPattern(long block) {
    return data.length == 1 ? 0 : Math.floorMod(block, data.length);
  }

  private int index(int position) {
    return Math.floorMod(position, waveform.blockSize());
  }

  private void layOut(int block) {
    List<Pilot> pilots = waveform.pilots().stream().filter(p -> p.block() == block).toList();
    pilotIndexes[block] = pilots.stream().mapToInt(p -> index(p.position())).toArray();
    pilotValues[block] = new Iq(pilots.size());
    for (int i = 0; i < pilots.size(); i++) {
      pilotValues[block].set(i, pilots.get(i).re(), pilots.get(i).im());
    }
    reserved[block] =
        waveform.reserved().stream()
            .filter(cell -> cell.block() == block)
            .mapToInt(Cell::position)
            .map(this::index)
            .toArray();
    Set<Integer> taken = new HashSet<>();
    Arrays.stream(pilotIndexes[block]).forEach(taken::add);
    Arrays.stream(reserved[block]).forEach(taken::add);
    data[block] = Arrays.stream(used).filter(index -> !taken.contains(index)).toArray();
  }

  private static IntStream usedPositions(Waveform waveform) {
    int size = waveform.blockSize();
    List<CarrierRange> ranges = waveform.carriers();
    if (ranges.isEmpty()) {
      int first = waveform.ofdm() ? -(size / 2) : 0;
      return IntStream.range(first, first + size);
    }
    return ranges.stream().flatMapToInt(r -> IntStream.rangeClosed(r.first(), r.last())).sorted();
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
