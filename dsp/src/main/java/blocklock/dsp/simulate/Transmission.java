package blocklock.dsp.simulate;

import blocklock.dsp.kernel.Interpolator;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.SplitMix;
import blocklock.dsp.simulate.Impairments.Echo;
import blocklock.dsp.waveform.Waveform;
import blocklock.dsp.waveform.WaveformRules;

/**
 * A stream of samples as a radio would deliver them: data, modulator, paths, pulse shaping, carrier
 * offset, noise, then the radio's own faults. The samples depend on the seed and not on the sizes
 * of the reads. One thread reads, without allocating; any thread may call the setters.
 */
public final class Transmission {
  /** A count of blocks that never runs out. */
  public static final long ENDLESS = Long.MAX_VALUE;

  /** What {@link #read} returns after the last sample. */
  public static final int END = -1;

  private static final int CHUNK = 1024;

  private final Waveform waveform;
  private final Impairments link;
  private final double sampleRate;
  private final long pathSeed;
  private final Multipath multipath;
  private final PulseShaper shaper;
  private final Oscillator oscillator;
  private final GaussianNoise noise;
  private final RadioFaults faults;
  private final Truth truth;
  private final long end;
  private final Iq chunk = new Iq(CHUNK);
  private long position;
  private long made;
  private volatile double snrDb;

  /** Sends random data. */
  public Transmission(
      Waveform waveform, Impairments link, double sampleRate, long blocks, long seed) {
    this(waveform, link, sampleRate, blocks, seed, randomData(waveform, seed));
  }

  /**
   * @param sampleRate of the output, from 1/64 to 4096 times the waveform's
   * @param blocks how many to send, differential references included, or {@link #ENDLESS}
   */
  public Transmission(
      Waveform waveform,
      Impairments link,
      double sampleRate,
      long blocks,
      long seed,
      DataSource data) {
    WaveformRules.check(waveform);
    Impairments.within("the sample rate", sampleRate, waveform.rate() / 64, waveform.rate() * 4096);
    if (blocks != ENDLESS) {
      Impairments.within("the count of blocks", (double) blocks, 1, 1e12);
    }
    this.waveform = waveform;
    this.link = link;
    this.sampleRate = sampleRate;
    snrDb = link.snrDb();
    pathSeed = SplitMix.word(seed, 1);
    Timeline timeline = new Timeline(waveform, link, sampleRate, blocks);
    Interpolator pulse = PulseShaper.pulse(waveform, timeline);
    int reach = PulseShaper.reach(pulse);
    Paths paths = new Paths(link, link.echo(), waveform.rate(), pathSeed);
    long firstTime = (long) Math.floor(timeline.firstTime()) - reach - paths.longestDelay();
    BlockStream stream = new BlockStream(waveform, timeline, data, firstTime);
    multipath = new Multipath(stream, paths, link.dopplerHz() / waveform.rate());
    shaper =
        new PulseShaper(pulse, timeline.step(), multipath, timeline.firstTime() - firstTime, CHUNK);
    oscillator = new Oscillator(link, sampleRate, CHUNK, SplitMix.word(seed, 2));
    noise = new GaussianNoise(SplitMix.word(seed, 3));
    faults = new RadioFaults(link);
    truth = new Truth(waveform, timeline, data, stream.symbolsPerBlock(), multipath::paths);
    if (blocks == ENDLESS) {
      end = ENDLESS;
    } else {
      double silent =
          (double) timeline.endTime(blocks - 1)
              + waveform.overhang()
              + paths.longestDelay()
              + reach;
      end = Math.max(0, (long) Math.ceil(timeline.sampleAt(silent))) + link.trailSamples();
    }
  }

  /** The data that a transmission with this seed sends unless it is given other data. */
  public static DataSource randomData(Waveform waveform, long seed) {
    return DataSource.random(waveform.constellation(), SplitMix.word(seed, 0));
  }

  public double sampleRate() {
    return sampleRate;
  }

  /** How many samples all reads together give, or {@link #ENDLESS}. */
  public long sampleCount() {
    return end == ENDLESS ? ENDLESS : (long) link.lostSamples().afterCutting((double) end);
  }

  /** What was sent. It is for scoring: no receiver may see it. */
  public Truth truth() {
    return truth;
  }

  public void setSnrDb(double value) {
    Impairments.checkSnr(value);
    snrDb = value;
  }

  /** Replaces the offset that the link began with. Any drift so far stays on top of it. */
  public void setCfoHz(double value) {
    Impairments.checkCfo(value);
    oscillator.setOffsetHz(value);
  }

  public void setEcho(Echo value) {
    multipath.setPaths(new Paths(link, value, waveform.rate(), pathSeed));
  }

  /**
   * Writes {@code max} samples to the start of the arrays, or as many as are left.
   *
   * @return the count, or {@link #END}
   */
  public int read(float[] re, float[] im, int max) {
    int count = 0;
    while (count < max && position < end) {
      if (position == made) {
        makeChunk();
      }
      int run = link.lostSamples().run(position, (int) (Math.min(made, end) - position));
      if (!link.lostSamples().covers(position)) {
        run = Math.min(run, max - count);
        int from = (int) (position % CHUNK);
        System.arraycopy(chunk.re, from, link.swapIq() ? im : re, count, run);
        System.arraycopy(chunk.im, from, link.swapIq() ? re : im, count, run);
        count += run;
      }
      position += run;
    }
    return count == 0 && position == end ? END : count;
  }

  /** All that is left of a finite transmission, in memory. */
  public Iq readAll() {
    if (sampleCount() > 1 << 28) {
      throw new IllegalStateException("the transmission is too long to hold in memory");
    }
    Iq all = new Iq((int) (sampleCount() - link.lostSamples().afterCutting((double) position)));
    read(all.re, all.im, all.length());
    return all;
  }

  private void makeChunk() {
    shaper.next(chunk);
    oscillator.turn(chunk);
    double noisePower = sampleRate / waveform.rate() * Math.pow(10, -snrDb / 10);
    if (noisePower > 0) {
      noise.add(chunk, noisePower);
    }
    faults.apply(chunk, made);
    made += CHUNK;
  }
}
