package blocklock.receiver.transmit;

import blocklock.dsp.simulate.Transmission;
import blocklock.hw.SampleSource;
import blocklock.hw.StreamInfo;
import java.util.OptionalDouble;
import java.util.OptionalLong;

/** A simulated link as a source: its samples and their rate, and nothing else of it. */
public final class SimulatedSource implements SampleSource {
  private final Transmission transmission;

  public SimulatedSource(Transmission transmission) {
    this.transmission = transmission;
  }

  @Override
  public StreamInfo info() {
    long count = transmission.sampleCount();
    return new StreamInfo(
        "simulated link",
        OptionalDouble.of(transmission.sampleRate()),
        OptionalDouble.empty(),
        0,
        count == Transmission.ENDLESS ? OptionalLong.empty() : OptionalLong.of(count),
        false,
        false,
        false);
  }

  @Override
  public int read(float[] re, float[] im, int max) {
    int count = transmission.read(re, im, max);
    return count == Transmission.END ? END : count;
  }

  @Override
  public void close() {}
}
