package blocklock.dsp.frontend;

import blocklock.dsp.frontend.Interference.Tone;
import blocklock.dsp.kernel.Phasor;
import java.util.Comparator;
import java.util.List;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The tones that are being removed, and the strongest that have gone. Any thread may read it. */
final class ToneLog {
  private static final int MOST = ToneCanceller.MOST + 4;

  /** A tone that comes back within this many cycles per sample is the same one. */
  private static final double SAME = 1e-3;

  /** A level is averaged over about so many looks. */
  private static final int MEMORY = 16;

  private final double bandWidth;
  private final @Nullable ToneLoop[] owners = new ToneLoop[MOST];
  private final double[] frequencies = new double[MOST];
  private final double[] levelsDb = new double[MOST];
  private final int[] looks = new int[MOST];
  private int count;

  /** The wanted signal takes this share of the band. */
  ToneLog(double bandWidth) {
    this.bandWidth = bandWidth;
  }

  synchronized void update(ToneLoop[] loops, int active, double bandDensity) {
    for (int i = 0; i < active; i++) {
      int entry = entryFor(loops[i]);
      double power = loops[i].power();
      double levelDb = 10 * Math.log10(power / (bandDensity * bandWidth + 1e-12 * power));
      looks[entry] = loops[i].equals(owners[entry]) ? Math.min(MEMORY, looks[entry] + 1) : 1;
      owners[entry] = loops[i];
      frequencies[entry] = loops[i].frequency();
      levelsDb[entry] += (levelDb - levelsDb[entry]) / looks[entry];
    }
  }

  synchronized void gone(ToneLoop loop) {
    for (int entry = 0; entry < count; entry++) {
      if (loop.equals(owners[entry])) {
        owners[entry] = null;
      }
    }
  }

  synchronized List<Tone> tones(DoubleUnaryOperator toHertz) {
    return IntStream.range(0, count)
        .mapToObj(
            i -> new Tone(toHertz.applyAsDouble(frequencies[i]), levelsDb[i], owners[i] != null))
        .sorted(Comparator.comparingDouble(Tone::levelDb).reversed())
        .toList();
  }

  /** Its own entry, or that of its earlier life, or a new one, or that of the weakest gone. */
  private int entryFor(ToneLoop loop) {
    int same = -1;
    int weakest = -1;
    for (int entry = 0; entry < count; entry++) {
      if (loop.equals(owners[entry])) {
        return entry;
      } else if (owners[entry] == null) {
        same = Math.abs(Phasor.wrap(frequencies[entry] - loop.frequency())) < SAME ? entry : same;
        weakest = weakest < 0 || levelsDb[entry] < levelsDb[weakest] ? entry : weakest;
      }
    }
    return same >= 0 ? same : count < MOST ? count++ : weakest;
  }
}
