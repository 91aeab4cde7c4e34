package blocklock.receiver.pipeline;

import blocklock.config.WaveformFile;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.simulate.Transmission;
import blocklock.hw.SampleSource;
import blocklock.hw.StreamInfo;
import blocklock.receiver.transmit.RoughLink;
import java.io.IOException;
import java.util.OptionalDouble;
import java.util.OptionalLong;

/** Samples from memory, in reads of at most a given size. */
class MemorySource implements SampleSource {
  final Iq samples;
  private final double rateHz;
  int chunk = Integer.MAX_VALUE;
  boolean live;
  volatile int position;
  volatile boolean closed;

  MemorySource(Iq samples, double rateHz) {
    this.samples = samples;
    this.rateHz = rateHz;
  }

  static MemorySource of(WaveformFile file, long blocks) {
    double rate = RoughLink.rateHz(file.waveform());
    var link = RoughLink.of(file.waveform(), rate).toBuilder().leadSamples(3000).build();
    return new MemorySource(
        new Transmission(file.waveform(), link, rate, blocks, 1).readAll(), rate);
  }

  MemorySource again() {
    return new MemorySource(samples, rateHz);
  }

  @Override
  public StreamInfo info() {
    return new StreamInfo(
        "memory",
        OptionalDouble.of(rateHz),
        OptionalDouble.empty(),
        0,
        OptionalLong.empty(),
        live,
        false,
        false);
  }

  @Override
  public int read(float[] re, float[] im, int max) throws IOException {
    int from = position;
    int count = Math.min(Math.min(max, chunk), samples.length() - from);
    System.arraycopy(samples.re, from, re, 0, count);
    System.arraycopy(samples.im, from, im, 0, count);
    position = from + count;
    return count == 0 ? END : count;
  }

  @Override
  public void close() {
    closed = true;
  }
}
