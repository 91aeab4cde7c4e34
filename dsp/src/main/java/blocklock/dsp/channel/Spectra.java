package blocklock.dsp.channel;

import static blocklock.dsp.kernel.Kernels.SAMPLES;
import static blocklock.dsp.kernel.Kernels.SPECTRA;

import blocklock.dsp.equalize.Equalizer;
import blocklock.dsp.kernel.Fft;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.BlockSchedule;
import blocklock.dsp.waveform.Waveform;
import java.util.Arrays;

/** The unitary spectra of the whole blocks in a run of samples. */
public final class Spectra {
  private final BlockSchedule schedule;
  private final int size;
  private final int windowLength;
  private final Fft fft;
  private final Iq window;
  private final Iq[] blocks;
  private int count;
  private long firstBlock;
  private long origin;

  public Spectra(Waveform waveform, int capacity) {
    schedule = new BlockSchedule(waveform);
    size = Equalizer.size(waveform);
    windowLength = waveform.blockSize() + (waveform.cyclicPrefix() ? 0 : schedule.shortestGuard());
    fft = Fft.of(size);
    window = new Iq(windowLength);
    blocks = new Iq[capacity];
    for (int block = 0; block < capacity; block++) {
      blocks[block] = new Iq(size);
    }
  }

  /** Transforms the blocks of the first {@code length} samples; a cycle starts at {@code start}. */
  public void load(Iq samples, int length, int start) {
    origin = start;
    firstBlock = 0;
    while (position(0) < 0) {
      firstBlock++;
    }
    while (position(-1) >= 0) {
      firstBlock--;
    }
    float scale = (float) (1 / Math.sqrt(size));
    for (count = 0; count < blocks.length && position(count) + windowLength <= length; count++) {
      samples.copyTo(position(count), window, 0, windowLength);
      overlapAdd(window, windowLength, size);
      fft.forward(window, blocks[count]);
      SPECTRA.blend(blocks[count], scale, blocks[count], 0, 0, 0, size);
    }
  }

  /** Adds what lies past {@code size} onto the start, which makes a padded block circular. */
  public static void overlapAdd(Iq window, int length, int size) {
    for (int from = size; from < length; from += size) {
      SPECTRA.blend(window, 1, window, from, 1, 0, Math.min(size, length - from));
    }
  }

  public int size() {
    return size;
  }

  public int count() {
    return count;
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
