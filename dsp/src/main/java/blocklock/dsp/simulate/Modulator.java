package blocklock.dsp.simulate;

import blocklock.dsp.kernel.Fft;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.SplitMix;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.BlockSchedule;
import blocklock.dsp.waveform.PhaseReference;
import blocklock.dsp.waveform.Waveform;
import java.util.Collections;

/**
 * Turns the data of one block into block samples, before any pulse shaping, without allocating. The
 * blocks of a differential waveform must come in order, from a reference block on.
 */
public final class Modulator {
  private static final long REFERENCE_SEED = 0x5EED_0001L;
  private static final long RESERVED_SEED = 0x5EED_0002L;

  private final Waveform waveform;
  private final BlockLayout layout;
  private final BlockSchedule schedule;
  private final int size;
  private final Fft fft;
  private final Iq points;
  private final Iq mapped;
  private final Iq carried;
  private final Iq knownReference;
  private final Iq cells;
  private final Iq body;

  public Modulator(Waveform waveform) {
    this.waveform = waveform;
    layout = new BlockLayout(waveform);
    schedule = new BlockSchedule(waveform);
    size = waveform.blockSize();
    fft = Fft.of(size);
    points = new Iq(1 << waveform.constellation().bitsPerSymbol());
    for (int label = 0; label < points.length(); label++) {
      waveform.constellation().map(label, points, label);
    }
    mapped = new Iq(layout.symbolsPerBlock());
    carried = new Iq(layout.symbolsPerBlock());
    knownReference = PhaseReference.cellsOf(waveform).values();
    cells = new Iq(size);
    body = new Iq(size);
  }

  public BlockLayout layout() {
    return layout;
  }

  /** The most samples that {@link #modulate} writes. */
  public int longestBlock() {
    var frame = waveform.frame();
    return Math.max(waveform.blockLength(0), size + Collections.max(waveform.guardLengths()))
        + (frame == null ? 0 : frame.nullLength());
  }

  /** As {@link #modulate(long, Iq, Iq)}, from the labels of the symbols. */
  public int modulate(long block, int[] labels, Iq out) {
    int count = layout.data(block).length;
    for (int i = 0; i < count; i++) {
      mapped.re[i] = points.re[labels[i]];
      mapped.im[i] = points.im[labels[i]];
    }
    return modulate(block, mapped, out);
  }

  /**
   * Writes a block with its guard, and the null symbol if it ends a frame. A differential reference
   * block ignores {@code symbols}. A block of filtered multitone is not yet repeated or shaped, and
   * zeros fill its period.
   *
   * @return the count of samples written to the start of {@code out}
   */
  public int modulate(long block, Iq symbols, Iq out) {
    fillCells(block, waveform.differential() ? differentiate(block, symbols) : symbols);
    if (layout.training().length() > 0) {
      superimposeTraining();
    }
    if (waveform.ofdm()) {
      fft.inverse(cells, body);
      float scale = (float) (1 / Math.sqrt(size));
      for (int i = 0; i < size; i++) {
        body.re[i] *= scale;
        body.im[i] *= scale;
      }
    } else {
      float[] gains = layout.gains();
      for (int i = 0; i < size; i++) {
        body.re[i] = cells.re[i] * gains[i];
        body.im[i] = cells.im[i] * gains[i];
      }
    }
    int prefix = waveform.cyclicPrefix() ? schedule.guardLength(block) : 0;
    int length = (int) (schedule.start(block + 1) - schedule.start(block));
    body.copyTo(size - prefix, out, 0, prefix);
    body.copyTo(0, out, prefix, size);
    out.clear(prefix + size, length - prefix - size);
    return length;
  }

  private Iq differentiate(long block, Iq symbols) {
    boolean reference = !DataBlocks.carriesData(waveform, block);
    for (int i = 0; i < carried.length(); i++) {
      if (reference && knownReference.length() > 0) {
        carried.set(i, knownReference.re[i], knownReference.im[i]);
      } else if (reference) {
        long word = SplitMix.word(REFERENCE_SEED, i);
        int sign = word < 0 ? -1 : 1;
        carried.set(i, sign * (int) (word & 1), sign * (int) (~word & 1));
      } else {
        float re = carried.re[i] * symbols.re[i] - carried.im[i] * symbols.im[i];
        float im = carried.re[i] * symbols.im[i] + carried.im[i] * symbols.re[i];
        // One Newton step to unit magnitude, or rounding would build up in an endless stream.
        float trim = 1.5f - 0.5f * (re * re + im * im);
        carried.re[i] = re * trim;
        carried.im[i] = im * trim;
      }
    }
    return carried;
  }

  private void fillCells(long block, Iq symbols) {
    cells.clear();
    scatter(symbols, layout.data(block));
    scatter(layout.pilotValues(block), layout.pilotIndexes(block));
    long seed = SplitMix.word(RESERVED_SEED, block);
    for (int index : layout.reserved(block)) {
      cells.re[index] = SplitMix.word(seed, index) < 0 ? -1 : 1;
    }
  }

  private void scatter(Iq values, int[] indexes) {
    for (int i = 0; i < indexes.length; i++) {
      cells.re[indexes[i]] = values.re[i];
      cells.im[indexes[i]] = values.im[i];
    }
  }

  private void superimposeTraining() {
    replaceCyclicMean(cells.re, layout.training().re);
    replaceCyclicMean(cells.im, layout.training().im);
  }

  private static void replaceCyclicMean(float[] axis, float[] training) {
    int period = training.length;
    for (int phase = 0; phase < period; phase++) {
      float shift = training[phase] - cyclicMean(axis, phase, period);
      for (int i = phase; i < axis.length; i += period) {
        axis[i] += shift;
      }
    }
  }

  static float cyclicMean(float[] axis, int phase, int period) {
    float sum = 0;
    for (int i = phase; i < axis.length; i += period) {
      sum += axis[i];
    }
    return sum * period / axis.length;
  }
}
