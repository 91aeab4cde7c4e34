package blocklock.dsp.channel;

import static blocklock.dsp.kernel.Kernels.SAMPLES;
import static blocklock.dsp.kernel.Kernels.SPECTRA;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.transform.GuardTransform;
import blocklock.dsp.transform.Transform;
import blocklock.dsp.waveform.BlockSchedule;
import blocklock.dsp.waveform.Waveform;
import java.util.Arrays;

/** The unitary spectra of the whole blocks in a run of samples. */
public final class Spectra {
  private final BlockSchedule schedule;
  private final int size;

  /** The samples that a block takes from its body's start on. */
  private final int reach;

  private final Transform transform;
  private final Iq[] blocks;
  private int count;
  private long firstBlock;
  private long origin;

  public Spectra(Waveform waveform, int capacity) {
    schedule = new BlockSchedule(waveform);
    transform = Transform.of(waveform);
    size = transform.size();
    reach = transform.length() - transform.lead();
    blocks = new Iq[capacity];
    for (int block = 0; block < capacity; block++) {
      blocks[block] = new Iq(size);
    }
  }

  /** See {@link Transform#setDelay}. */
  public void setDelay(double samples) {
    transform.setDelay(samples);
  }

  /** Transforms the blocks of the first {@code length} samples; a cycle starts at {@code start}. */
  public void load(Iq samples, int length, int start) {
    origin = start;
    firstBlock = 0;
    while (position(0) < transform.lead()) {
      firstBlock++;
    }
    while (position(-1) >= transform.lead()) {
      firstBlock--;
    }
    float scale = (float) (1 / Math.sqrt(size));
    for (count = 0; count < blocks.length && position(count) + reach <= length; count++) {
      transform.apply(samples, position(count), blocks[count]);
      SPECTRA.blend(blocks[count], scale, blocks[count], 0, 0, 0, size);
    }
  }

  /** Adds what lies past {@code size} onto the start, which makes a padded block circular. */
  public static void overlapAdd(Iq window, int length, int size) {
    GuardTransform.overlapAdd(window, length, size);
  }

  public int size() {
    return size;
  }

  public int count() {
    return count;
  }

  /** The number of the first block, where a cycle starts with block 0. */
  public long firstNumber() {
    return firstBlock;
  }

  public Iq get(int index) {
    return blocks[index];
  }

  /** The sample at which the window of a block starts. */
  public int position(int index) {
    return (int) (origin + schedule.bodyStart(firstBlock + index));
  }

  /** Writes the mean power in each bin. */
  public void meanPower(float[] out) {
    Arrays.fill(out, 0, size, 0f);
    for (int index = 0; index < count; index++) {
      SAMPLES.addEnergy(blocks[index], 0, out, 0, size);
    }
    for (int bin = 0; bin < size; bin++) {
      out[bin] = out[bin] / count + Float.MIN_NORMAL;
    }
  }
}
