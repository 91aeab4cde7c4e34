package blocklock.test;

import static org.assertj.core.api.Assertions.assertThat;

import blocklock.dsp.kernel.Iq;
import blocklock.hw.SampleCodec;
import blocklock.hw.SampleFormat;
import blocklock.hw.SampleSource;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.TreeMap;

/**
 * What a live source gave.
 *
 * @param gaps the loss reported before a sample, by that sample's index
 */
record Capture(Iq samples, Map<Integer, Long> gaps) {
  /** Prime, so that no buffer's size hides a slip. */
  static final int RAMP_PERIOD = 251;

  static Capture of(SampleSource source, int count) throws IOException {
    Iq samples = new Iq(count);
    Iq read = new Iq(8192);
    Map<Integer, Long> gaps = new TreeMap<>();
    for (int done = 0; done < count; ) {
      int length = source.read(read.re, read.im, Math.min(read.length(), count - done));
      assertThat(length).isNotNegative();
      if (source.lostBeforeLastRead() != 0) {
        gaps.put(done, source.lostBeforeLastRead());
      }
      read.copyTo(0, samples, done, length);
      done += length;
    }
    return new Capture(samples, gaps);
  }

  /** Samples that tell their own index, in steps that eight bits hold exactly. */
  static Iq ramp(int count) {
    Iq ramp = new Iq(count);
    for (int i = 0; i < count; i++) {
      ramp.set(i, (i % RAMP_PERIOD - 125) / 128.0, (i % RAMP_PERIOD % 7 + 1) / 128.0);
    }
    return ramp;
  }

  static byte[] bytes(Iq samples, SampleFormat format) {
    ByteBuffer bytes = ByteBuffer.allocate(samples.length() * format.bytesPerSample());
    new SampleCodec(format).encode(samples.re, samples.im, 0, samples.length(), bytes);
    return bytes.array();
  }

  /** Fails unless the samples are the ramp, less exactly what the gaps say is missing. */
  void assertIsTheRamp() {
    Iq ramp = ramp(RAMP_PERIOD);
    Iq expected = new Iq(samples.length());
    long index = 0;
    for (int i = 0; i < samples.length(); i++, index++) {
      index += gaps.getOrDefault(i, 0L);
      ramp.copyTo((int) (index % RAMP_PERIOD), expected, i, 1);
    }
    assertThat(samples.re).isEqualTo(expected.re);
    assertThat(samples.im).isEqualTo(expected.im);
  }
}
