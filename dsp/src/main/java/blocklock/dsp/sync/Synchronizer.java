package blocklock.dsp.sync;

import blocklock.dsp.frontend.Cursor;
import blocklock.dsp.frontend.History;
import blocklock.dsp.frontend.Sampler;
import blocklock.dsp.frontend.Tuning;
import blocklock.dsp.kernel.Interpolator;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.BlockSchedule;
import blocklock.dsp.waveform.Waveform;
import org.jspecify.annotations.Nullable;

/**
 * The second stage of the chain. It slides from block to block, forwards or backwards, and cuts
 * each out of the history at its own time, carrier and clock, which the loops steer. Times are in
 * samples of history.
 */
public final class Synchronizer {
  /** The most that a clock may be off, as a share. */
  public static final double CLOCK_RANGE = 1e-3;

  /** From this many blocks in a window on, what the last window has read is worth keeping. */
  private static final int LONG_WINDOW = 6;

  private final BlockSchedule schedule;
  private final Sampler sampler;
  private final double nominalStep;
  private final int lead;
  private final int length;
  private final int oversampling;
  private final Cursor cursor = new Cursor();
  private final Cursor reading = new Cursor();
  private final Iq window;
  private final @Nullable OverlappingReads overlapping;
  private final @Nullable SlipReader slipReader;

  /** What read the last cut, if its spectrum is still a fraction of a sample off. */
  private @Nullable SlipReader unaligned;

  private long block;
  private int direction = 1;

  /**
   * @param lead the block samples that a window holds before the block's body
   * @param length all the block samples that it holds
   * @param oversampling the samples read for each of them
   */
  public Synchronizer(Tuning tuning, Interpolator filter, int lead, int length, int oversampling) {
    this.lead = lead;
    this.length = length;
    this.oversampling = oversampling;
    schedule = new BlockSchedule(tuning.waveform());
    nominalStep = tuning.step();
    sampler = new Sampler(filter, nominalStep, length);
    window = new Iq(length * oversampling);
    Waveform waveform = tuning.waveform();
    boolean circular = waveform.scheme() == Waveform.Scheme.OFDM;
    slipReader =
        circular && !tuning.resamples() ? new SlipReader(waveform.blockSize(), lead, length) : null;
    boolean overlaps = oversampling == 1 && length > LONG_WINDOW * schedule.period();
    overlapping = overlaps ? new OverlappingReads(sampler, length, schedule.period()) : null;
  }

  /** Starts at the body of a block, with samples scaled by {@code gain}. */
  public void start(Cursor at, long number, double gain) {
    cursor.set(at);
    block = number;
    sampler.setGain(gain);
    retune();
    if (overlapping != null) {
      overlapping.forget();
    }
  }

  /** Cuts out the present block, less a DC offset. The samples are valid until the next read. */
  public Iq cut(History history, Iq dc) {
    sampler.clearDc();
    sampler.addDc(dc.re[0], dc.im[0]);
    if (overlapping != null) {
      reading.set(cursor);
      reading.move(-lead);
      return overlapping.read(history, reading, dc);
    }
    unaligned = slipReader != null && slipReader.suits(cursor) ? slipReader : null;
    if (unaligned == null) {
      return read(history, -lead, window.length());
    }
    unaligned.read(history, sampler, cursor, reading, window);
    return window;
  }

  /** Gives the spectrum of the last cut the part of its timing or phase that is cheaper there. */
  public void align(Iq spectrum) {
    if (unaligned != null) {
      unaligned.align(spectrum);
    } else if (overlapping != null) {
      overlapping.align(spectrum);
    }
  }

  /** Reads {@code count} samples from this many block samples after the body's start on. */
  public Iq read(History history, int offset, int count) {
    reading.set(cursor);
    if (offset != 0) {
      reading.move(offset);
    }
    sampler.read(history, reading, cursor.step / oversampling, window, count);
    return window;
  }

  /** What a DC offset of 1 would have added to the last cut's window. */
  public Iq dcResponse() {
    sampler.dcResponse(reading, cursor.step / oversampling, window, window.length());
    return window;
  }

  /** Does to the spectrum of that response what {@link #align} did to the cut's. */
  public void alignDc(Iq spectrum) {
    if (unaligned != null) {
      unaligned.align(spectrum);
    }
  }

  /** Where the block's body starts in the last cut. */
  public int body() {
    return lead * oversampling + (overlapping == null ? 0 : overlapping.start());
  }

  /** Where the present block's body starts. The loops move it. */
  public Cursor cursor() {
    return cursor;
  }

  public long block() {
    return block;
  }

  /** 1 while it goes forwards, and -1 backwards. */
  public int direction() {
    return direction;
  }

  public void setDirection(int value) {
    direction = value;
  }

  public void advance() {
    cursor.move((double) (schedule.bodyStart(block + direction) - schedule.bodyStart(block)));
    block += direction;
  }

  /** The mean distance between blocks, in block samples. */
  public double period() {
    return schedule.period();
  }

  public double gain() {
    return sampler.gain();
  }

  public void setGain(double value) {
    sampler.setGain(value);
  }

  /** Makes the mixer follow the cursor's frequency within a block too. */
  public void retune() {
    sampler.tune(cursor.frequency);
  }

  /** Takes a clock that needs this share more samples, within {@link #CLOCK_RANGE}. */
  public void stretch(double share) {
    cursor.stretch(share);
    cursor.step =
        Math.max(
            nominalStep * (1 - CLOCK_RANGE),
            Math.min(nominalStep * (1 + CLOCK_RANGE), cursor.step));
  }

  /** How much faster the transmitter's clock runs than the source's, in parts per million. */
  public double clockPpm() {
    return (nominalStep / cursor.step - 1) * 1e6;
  }

  /** The most samples of history that one read takes. */
  public int span() {
    return sampler.span();
  }

  /** The first sample that is read, for a window that starts {@code sooner} than the usual. */
  public long earliest(int sooner) {
    return cursor.sample - (long) ((lead + sooner) * cursor.step) - reach() - 1;
  }

  /** The index after the last sample that the present block needs. */
  public long needed() {
    return cursor.sample + (long) (cursor.fraction + (length - lead) * cursor.step) + reach();
  }

  private int reach() {
    return cursor.interpolating ? sampler.reach() + 1 : 0;
  }
}
