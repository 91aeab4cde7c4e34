package blocklock.hw.file;

import blocklock.hw.BadInputException;
import blocklock.hw.SampleFormat;

/** A frame is one sample of every channel; {@code channel} is the one to read. */
record FrameLayout(SampleFormat format, int channels, int channel) {
  static final int MAX_CHANNELS = 1000;

  /** The format decides whether the header's numbers are real channels or pairs of I and Q. */
  static FrameLayout of(SampleFormat format, int numbersPerFrame, int channel)
      throws BadInputException {
    if (!format.real() && numbersPerFrame > 1 && numbersPerFrame % 2 == 1) {
      throw new BadInputException(
          "its " + numbersPerFrame + " channels are not pairs of I and Q: drop --format");
    }
    int channels = Math.max(1, format.real() ? numbersPerFrame : numbersPerFrame / 2);
    if (channels > MAX_CHANNELS) {
      throw new BadInputException(
          "its header claims " + channels + " channels, and the limit is " + MAX_CHANNELS);
    }
    if (channel >= channels) {
      throw new BadInputException(
          "it has no channel %d: --channel goes from 0 to %d".formatted(channel, channels - 1));
    }
    return new FrameLayout(format, channels, channel);
  }

  int bytes() {
    return channels * format.bytesPerSample();
  }
}
