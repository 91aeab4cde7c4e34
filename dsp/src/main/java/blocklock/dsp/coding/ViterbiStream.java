package blocklock.dsp.coding;

import static blocklock.dsp.coding.ConvolutionalCode.MEMORY;

import java.util.Arrays;

/**
 * Soft decoding of a {@link ConvolutionalCode} that runs without end, on one thread and without
 * allocating. Data comes out in runs of 3 kB.
 */
public final class ViterbiStream {
  /** The steps of each run that are encoded again to count the channel's errors. */
  private static final int CHECKED_STEPS = 1024;

  /** Takes decoded data. */
  @FunctionalInterface
  public interface Listener {
    /** Gets the next {@code count} bytes. The array is reused after the call. */
    void decoded(byte[] data, int count);
  }

  private final ConvolutionalCode code;
  private final Puncturing puncturing;
  private final Listener listener;
  private final Trellis trellis;
  private final int margin;
  private final int length;
  private final byte[] coded;
  private final byte[] data = new byte[Trellis.PASS / Byte.SIZE];
  private long received;

  /** Which of the encoder's bits is at the start of {@link #coded}. */
  private long origin;

  private long channelBits;
  private long channelErrors;

  public ViterbiStream(ConvolutionalCode code, Puncturing puncturing, Listener listener) {
    this.code = code;
    this.puncturing = puncturing;
    this.listener = listener;
    trellis = new Trellis(code, Trellis.PASS);
    margin = Trellis.margin(code, puncturing);
    length = (Trellis.PASS + 2 * margin) * code.width();
    coded = new byte[length + 1];
    restart();
  }

  /** Takes soft bits, positive for 0 and no larger than {@link ConvolutionalCode#softLimit}. */
  public void accept(byte[] soft, int from, int count) {
    while (count > 0) {
      int room = (int) (puncturing.sentOf(origin + length) - received);
      int run = Math.min(count, room);
      int to = (int) (puncturing.place(received) - origin);
      puncturing.spread(soft, from, run, received, coded, to);
      received += run;
      from += run;
      count -= run;
      if (run == room) {
        decodeRun(Trellis.PASS);
      }
    }
  }

  /**
   * Hands out the whole bytes that are left. What follows is a new stream, from the start of the
   * puncturing pattern and of a byte.
   */
  public void flush() {
    for (long left = stepsHeld(); left >= Byte.SIZE; left -= Trellis.PASS) {
      decodeRun((int) Math.min(Trellis.PASS, left));
    }
    restart();
  }

  /** The soft bits that were compared with the decoded data: a sample of about one in 24. */
  public long channelBits() {
    return channelBits;
  }

  /** How many of those had the wrong sign. One that says nothing counts half. */
  public long channelErrors() {
    return channelErrors;
  }

  private long stepsHeld() {
    return (puncturing.place(received) - origin) / code.width() - margin;
  }

  private void restart() {
    received = 0;
    origin = -(long) margin * code.width();
    Arrays.fill(coded, (byte) 0);
  }

  private void decodeRun(int steps) {
    trellis.decode(coded, Trellis.roundUp(steps), margin, data);
    countErrors(Math.min(steps, CHECKED_STEPS) - MEMORY);
    int used = Trellis.PASS * code.width();
    System.arraycopy(coded, used, coded, 0, length - used);
    Arrays.fill(coded, length - used, length, (byte) 0);
    origin += used;
    listener.decoded(data, steps / Byte.SIZE);
  }

  private void countErrors(int steps) {
    int from = (margin + MEMORY) * code.width();
    int to = from + steps * code.width();
    long sent = puncturing.sentOf(origin + to) - puncturing.sentOf(origin + from);
    long silent = sent;
    for (int i = from; i < to; i++) {
      silent -= coded[i] == 0 ? 0 : 1;
    }
    channelBits += sent;
    channelErrors +=
        code.disagreements(Bits.get(data, 0, MEMORY), data, MEMORY, steps, coded, from)
            + silent / 2;
  }
}
