package blocklock.dsp.equalize;

import static blocklock.dsp.kernel.Kernels.DECISIONS;
import static blocklock.dsp.kernel.Kernels.SPECTRA;

import blocklock.dsp.kernel.Cells;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Sums;
import blocklock.dsp.transform.GuardTransform;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.BlockPlan;
import blocklock.dsp.waveform.Constellation;
import blocklock.dsp.waveform.ReceiverSettings.EqualizerMethod;
import blocklock.dsp.waveform.Waveform;

/**
 * Turns the spectrum of a block into unbiased data symbols. With {@code Y = H X + noise} under a
 * unitary transform, its input is the matched filter's output {@code conj(H) Y}, and all it needs
 * of the channel is {@code |H|^2}. Allocates nothing once built.
 */
public abstract sealed class Equalizer implements BlockEqualizer
    permits OfdmEqualizer, SingleCarrierEqualizer {
  final BlockLayout layout;
  final int size;
  final Cells cells;
  final Sums sums = new Sums();
  final Quality quality = new Quality();
  private final float[][] dataMasks;
  private final Hits hits;

  /** For each cell, the band of {@link PilotBands} that it lies in. */
  private final byte[] bands;

  /** The channel's power in each bin. */
  final float[] power;

  /** The variance of the noise in a bin. */
  double noise = 1;

  /** The noise variance of a cell whose weight is 1. */
  double variance = 1;

  /** The block being worked on, and which of its cells are data. */
  long block;

  float[] dataMask;
  Constellation grid;

  /** Room for the matched filter's output, at up to two samples a symbol. */
  private final Iq filtered;

  private long revision = -1;
  private double misfit;
  private long misfitCells;

  Equalizer(BlockLayout layout) {
    this.layout = layout;
    Waveform waveform = layout.waveform();
    size = size(waveform);
    grid = waveform.constellation();
    cells = new Cells(size, grid.levels(), grid.halfSpacing(), grid == Constellation.BPSK);
    power = new float[size];
    hits = new Hits(size, waveform.ofdm(), true);
    filtered = new Iq(2 * size);
    dataMasks = new float[waveform.pilotPeriod()][size];
    for (int inPattern = 0; inPattern < dataMasks.length; inPattern++) {
      for (int index : layout.data(inPattern)) {
        dataMasks[inPattern][index] = 1;
      }
    }
    dataMask = dataMasks[0];
    bands = new byte[size];
    int[] used = layout.used();
    for (int i = 0; waveform.ofdm() && i < used.length; i++) {
      bands[used[i]] = (byte) (i * PilotBands.MOST / used.length);
    }
  }

  public static Equalizer of(BlockLayout layout, EqualizerMethod method) {
    return layout.waveform().ofdm()
        ? new OfdmEqualizer(layout, method)
        : new SingleCarrierEqualizer(layout, method);
  }

  /**
   * The bins of a block's spectrum. Zero padding makes a single carrier circular over its guard.
   */
  public static int size(Waveform waveform) {
    return waveform.spectrumBins();
  }

  /** The method at work for the present channel. */
  public abstract EqualizerMethod method();

  /** Takes the channel's power in each bin, and the noise variance of a bin. */
  public final void setChannel(float[] channelPower, double noiseVariance) {
    System.arraycopy(channelPower, 0, power, 0, size);
    noise = noiseVariance;
    prepare();
  }

  /**
   * Equalizes block {@code number} of the pilot pattern. The result is valid until the next call.
   */
  public final Quality equalize(Iq matched, long number) {
    decide(matched, number);
    addKnownCells(matched);
    return quality;
  }

  private void decide(Iq matched, long number) {
    block = number;
    dataMask = dataMasks[dataMasks.length == 1 ? 0 : Math.floorMod(number, dataMasks.length)];
    fillCells(matched);
    DECISIONS.slice(cells, dataMask, 0, size, sums);
    quality.start(sums, 1 / variance, layout.data(number).length);
  }

  @Override
  public final void equalize(Observation observation) {
    Iq response = observation.responses[0];
    SPECTRA.multiplyConjugate(observation.spectrum, response, filtered, 0, response.length());
    GuardTransform.overlapAdd(filtered, response.length(), size);
    BlockPlan plan = layout.plan().block(observation.block);
    if (observation.responses.length > 1) {
      TransmitDiversity.combine(observation, plan.data(), filtered, observation.power);
    }
    if (observation.revision != revision || plan.constellation() != grid) {
      revision = observation.revision;
      grid = plan.constellation();
      cells.setGrid(grid.levels(), grid.halfSpacing(), grid == Constellation.BPSK);
      setChannel(observation.power, observation.noise);
    }
    decide(filtered, observation.block);
  }

  /**
   * Works out how the last observation agreed with its decisions and its known cells. Call it once
   * for each, or never where the known cells have been judged already.
   */
  public final Quality assess() {
    addKnownCells(filtered);
    return quality;
  }

  @Override
  public final double error() {
    return quality.plainError();
  }

  /** Writes the last block's data symbols. */
  @Override
  public final void symbols(Iq out) {
    int[] data = layout.data(block);
    Iq values = cells.values;
    for (int i = 0; i < data.length; i++) {
      out.re[i] = values.re[data[i]];
      out.im[i] = values.im[data[i]];
    }
  }

  /** Writes the noise variance of each of them. A dead carrier gives 0 with infinite variance. */
  @Override
  public final void variances(float[] out) {
    int[] data = layout.data(block);
    float[] reliability = reliability();
    for (int i = 0; i < data.length; i++) {
      out[i] = (float) variance / reliability[data[i]];
    }
    if (!hits.clean(data.length, quality.meanMisfit())) {
      hits.revise(cells.values, data, grid, out);
    }
  }

  @Override
  public final int reserved(Iq out, float[] variances) {
    int[] indexes = layout.reserved(block);
    float[] reliability = reliability();
    for (int i = 0; i < indexes.length; i++) {
      out.re[i] = cells.values.re[indexes[i]];
      out.im[i] = cells.values.im[indexes[i]];
      variances[i] = (float) variance / reliability[indexes[i]];
    }
    return indexes.length;
  }

  /**
   * Estimates the spectrum that the last block was sent with, such that {@code sum Y conj(X) / sum
   * (|X|^2 + doubt)} finds the channel without the bias that wrong hard decisions would give it.
   */
  public abstract void estimateSent(Iq spectrum, float[] doubt);

  /**
   * Returns the noise variance, moved towards what the blocks given to {@link #estimateSent} since
   * the last call have shown: halfway once they amount to {@code memoryCells}.
   */
  public final double revisedNoise(int memoryCells) {
    double revised = noise * (memoryCells + misfit) / (memoryCells + misfitCells);
    misfit = 0;
    misfitCells = 0;
    return revised;
  }

  /** Adds squared errors, in units of the variance that they were expected to have. */
  final void addMisfit(double sum, int cellCount) {
    misfit += sum;
    misfitCells += cellCount;
  }

  final void addPilotCells() {
    int[] indexes = layout.pilotIndexes(block);
    Iq known = layout.pilotValues(block);
    float[] reliability = reliability();
    double precision = 1 / variance;
    for (int i = 0; i < indexes.length; i++) {
      int index = indexes[i];
      quality.addPilot(
          bands[index],
          cells.values.re[index],
          cells.values.im[index],
          known.re[i],
          known.im[i],
          reliability[index] * precision);
    }
  }

  /** Makes soft decisions on the data, and puts the pilots among them. */
  final void soften(double cellVariance) {
    DECISIONS.soften(cells, dataMask, (float) (1 / cellVariance), 0, size, sums);
    int[] indexes = layout.pilotIndexes(block);
    Iq known = layout.pilotValues(block);
    for (int i = 0; i < indexes.length; i++) {
      cells.decided.re[indexes[i]] = known.re[i];
      cells.decided.im[indexes[i]] = known.im[i];
    }
  }

  /** A cell's variance is {@link #variance} over this. */
  abstract float[] reliability();

  abstract void prepare();

  abstract void fillCells(Iq matched);

  abstract void addKnownCells(Iq matched);
}
