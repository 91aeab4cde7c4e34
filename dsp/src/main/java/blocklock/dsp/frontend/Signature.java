package blocklock.dsp.frontend;

import blocklock.dsp.kernel.Fft;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.Waveform;
import blocklock.dsp.waveform.Waveform.CarrierRange;
import blocklock.dsp.waveform.Waveform.Pilot;
import java.util.stream.IntStream;

/**
 * What the wanted signal may look like, so that none of it is taken for interference. Times are in
 * samples of history, and frequencies in cycles per sample of history.
 *
 * @param lowEdge of its band
 * @param body the length of a block without its guard
 * @param period the length of a block with its guard
 * @param silence the length of a frame's null
 * @param cyclicPrefix whether samples a body apart correlate, as a filter bank's do too
 * @param lineWidth the power of its strongest spectral line over the power density of its data
 * @param lineSpacing of the grid on which all its lines lie; 0 if that is not known
 * @param peakPower of a sample that is strong by design, over the power of the others
 */
record Signature(
    double lowEdge,
    double highEdge,
    double step,
    double body,
    double period,
    double silence,
    boolean cyclicPrefix,
    double lineWidth,
    double lineSpacing,
    double peakPower) {

  /**
   * The line, in carriers, that is allowed for where a waveform may only outline a standard: a
   * pilot boosted by 3 dB, in a mode whose carriers lie twice as far apart.
   */
  private static final double UNLISTED_PILOT = 4;

  /** The sizes of such outlines. Above them, an unlisted line is too weak for a look to show. */
  private static final int LEAST_OUTLINE = 128;

  private static final int LARGEST_OUTLINE = 1024;

  static Signature of(Tuning tuning) {
    Waveform waveform = tuning.waveform();
    BlockLayout layout = new BlockLayout(waveform);
    int size = waveform.blockSize();
    double step = tuning.step();
    double period =
        IntStream.range(0, waveform.guardLengths().size())
            .map(waveform::blockLength)
            .average()
            .orElse(size);
    double half = (1 + waveform.rolloff()) / 2;
    var carriers = waveform.carriers();
    double low = carriers.stream().mapToDouble(CarrierRange::first).min().orElse(-size) - 0.5;
    double high = carriers.stream().mapToDouble(CarrierRange::last).max().orElse(size) + 0.5;
    var frame = waveform.frame();
    boolean regular = frame == null && waveform.guardLengths().size() == 1;
    return new Signature(
        tuning.centre() + Math.max(-half, low / size) / step,
        tuning.centre() + Math.min(half, high / size) / step,
        step,
        size * step,
        period * step,
        frame == null ? 0 : frame.nullLength() * step,
        waveform.cyclicPrefix(),
        (carriers.isEmpty() && !waveform.ofdm() ? trainingLine(layout) : carrierLine(layout))
            / step,
        regular ? 1 / (period * step * waveform.pilotPeriod()) : 0,
        waveform.ofdm() ? pilotSpike(layout) : strongestPosition(layout) * period / size);
  }

  /** The share of the stream's band that the signal takes. */
  double width() {
    return Math.min(1, highEdge - lowEdge);
  }

  /** A carrier's pilots make the strongest line when they all add in phase. */
  private static double carrierLine(BlockLayout layout) {
    Waveform waveform = layout.waveform();
    int size = waveform.blockSize();
    double[] amplitudes = new double[size];
    double strongest = 0;
    for (Pilot pilot : waveform.pilots()) {
      int bin = Math.floorMod(pilot.position(), size);
      amplitudes[bin] += Math.hypot(pilot.re(), pilot.im()) / waveform.pilotPeriod();
      strongest = Math.max(strongest, amplitudes[bin]);
    }
    double dataShare = (double) layout.symbolsPerBlock() / layout.used().length;
    boolean outline =
        size <= LARGEST_OUTLINE && (waveform.pilots().isEmpty() || size >= LEAST_OUTLINE);
    // A reserved cell, or data that stays the same, makes a line of one carrier.
    double least = outline ? UNLISTED_PILOT : 1;
    return Math.max(least, strongest * strongest / dataShare) / size;
  }

  /** The same for a single carrier's pilots, which a prefix may repeat, and its training. */
  private static double trainingLine(BlockLayout layout) {
    Waveform waveform = layout.waveform();
    int size = waveform.blockSize();
    int guard = waveform.guardLengths().get(0);
    double sum = 0;
    for (Pilot pilot : waveform.pilots()) {
      int copies = waveform.cyclicPrefix() && pilot.position() >= size - guard ? 2 : 1;
      sum += copies * Math.hypot(pilot.re(), pilot.im()) * layout.gains()[pilot.position()];
    }
    var training = waveform.superimposedTraining();
    double amplitude =
        sum / ((double) size * waveform.pilotPeriod())
            + (training == null ? 0 : Math.sqrt(training.powerRatio() / training.period()));
    double weakest = weakestGain(layout);
    return amplitude * amplitude * size / (weakest * weakest * layout.symbolsPerBlock());
  }

  /** Pilots that share one value add up to a spike in time. */
  private static double pilotSpike(BlockLayout layout) {
    int size = layout.waveform().blockSize();
    Fft fft = Fft.of(size);
    Iq block = new Iq(size);
    double peak = 0;
    for (int number = 0; number < layout.waveform().pilotPeriod(); number++) {
      block.clear();
      int[] bins = layout.pilotIndexes(number);
      for (int i = 0; i < bins.length; i++) {
        layout.pilotValues(number).copyTo(i, block, bins[i], 1);
      }
      fft.inverse(block, block);
      for (int i = 0; i < size; i++) {
        peak = Math.max(peak, block.power(i));
      }
    }
    return peak / layout.symbolsPerBlock();
  }

  /** Periodic modulation's peak on the constellation's corner, or a boosted pilot. */
  private static double strongestPosition(BlockLayout layout) {
    var constellation = layout.waveform().constellation();
    double corner =
        Math.max(1, Math.sqrt(2) * (constellation.levels() - 1) * constellation.halfSpacing());
    double peak = 0;
    for (float gain : layout.gains()) {
      peak = Math.max(peak, gain * corner);
    }
    for (Pilot pilot : layout.waveform().pilots()) {
      int position = Math.floorMod(pilot.position(), layout.gains().length);
      peak = Math.max(peak, Math.hypot(pilot.re(), pilot.im()) * layout.gains()[position]);
    }
    return Math.pow(peak / weakestGain(layout), 2);
  }

  private static double weakestGain(BlockLayout layout) {
    double weakest = 1;
    for (float gain : layout.gains()) {
      weakest = Math.min(weakest, gain);
    }
    return weakest;
  }
}
