package blocklock.hw.soapy;

import blocklock.hw.BadInputException;
import blocklock.hw.RadioSettings;
import blocklock.hw.SampleSink;
import blocklock.hw.StallWatch;
import java.io.IOException;
import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/** A radio that transmits one burst, from the first write to the close. Writing keeps its pace. */
public final class SoapySink implements SampleSink {
  /** How long a driver is given, after the last sample was due, before it is stopped. */
  private static final long DRAIN_NS = TimeUnit.MILLISECONDS.toNanos(500);

  /** No driver holds more, so a longer wait would only be the radio's clock running fast. */
  private static final long LONGEST_QUEUE_NS = TimeUnit.SECONDS.toNanos(10);

  // A HackRF's buffers wait in its driver's queue, and then in libhackrf's USB transfers.
  private static final int HACKRF_BUFFER_SAMPLES = 131_072;
  private static final int HACKRF_QUEUE = 15;
  private static final int HACKRF_TRANSFERS = 4;

  private final RadioStream stream;
  private final Consumer<String> warnings;
  private final float[] scaledRe;
  private final float[] scaledIm;
  private final StallWatch watch = new StallWatch();
  private final long leadSamples;
  private final long tailSamples;
  private boolean started;
  private boolean sending;
  private long dueNs = System.nanoTime();
  private long underflows;

  /** Opens the radio that {@code arguments} pick. The settings must hold a frequency and a gain. */
  public SoapySink(String arguments, RadioSettings settings, Consumer<String> warnings)
      throws IOException {
    if (settings.frequencyHz() == null || !settings.hasGain()) {
      throw new BadInputException(
          "transmitting needs --freq and --gain: neither is guessed. It may also need a licence.");
    }
    this.warnings = warnings;
    stream = RadioStream.open(arguments, SoapyApi.TX, settings, warnings);
    scaledRe = new float[stream.capacity];
    scaledIm = new float[stream.capacity];
    if (stream.radio.driver == Driver.HACKRF) {
      // It starts on an empty queue, and takes a buffer for each transfer at once. Once it has
      // taken more silence than it can hold, the signal is out, whatever the clocks say.
      String queue = settings.streamArguments().getOrDefault("buffers", "");
      int buffers = queue.matches("[1-9]\\d{0,5}") ? Integer.parseInt(queue) : HACKRF_QUEUE;
      leadSamples = (long) HACKRF_TRANSFERS * HACKRF_BUFFER_SAMPLES;
      tailSamples = (buffers + HACKRF_TRANSFERS + 2L) * HACKRF_BUFFER_SAMPLES;
    } else {
      leadSamples = 0;
      tailSamples = stream.capacity;
    }
  }

  /** The rate that the radio really took, at which samples must be made. */
  public double rateHz() {
    return stream.radio.rateHz;
  }

  @Override
  public void write(float[] re, float[] im, int from, int count) throws IOException {
    if (!started) {
      started = true;
      sendSilence(leadSamples, 0);
      underflows = 0;
    }
    // A 12-bit converter wraps at its full scale, where the 16-bit codec would not saturate.
    float limit = stream.fullScale == 1 ? 1 : stream.fullScale - 0x1p-15f;
    for (int done = 0; done < count; done += stream.capacity) {
      int length = Math.min(stream.capacity, count - done);
      for (int i = 0; i < length; i++) {
        scaledRe[i] = Math.max(-limit, Math.min(limit, re[from + done + i] * stream.fullScale));
        scaledIm[i] = Math.max(-limit, Math.min(limit, im[from + done + i] * stream.fullScale));
      }
      send(length, 0);
      long nowNs = System.nanoTime();
      long queuedNs = Math.max(0, Math.min(LONGEST_QUEUE_NS, dueNs - nowNs));
      dueNs = nowNs + queuedNs + (long) (length * 1e9 / rateHz());
    }
  }

  /** The flags go with its last samples. */
  private void sendSilence(long count, int flags) throws IOException {
    Arrays.fill(scaledRe, 0);
    Arrays.fill(scaledIm, 0);
    for (long left = count; left > 0; left -= stream.capacity) {
      send((int) Math.min(left, stream.capacity), left > stream.capacity ? 0 : flags);
    }
  }

  private void send(int count, int flags) throws IOException {
    synchronized (stream) {
      if (stream.closed()) {
        throw new IOException(stream.radio.description + " is closed");
      }
      sending = false;
      stream.activate();
      stream.codec.encode(scaledRe, scaledIm, 0, count, stream.samples.clear());
      for (int sent = 0; sent < count; ) {
        int result = stream.write(sent, count - sent, flags);
        if (result > 0) {
          sent += result;
          watch.progress();
        } else if (watch.stalled()) {
          throw stream.stalled(result);
        }
        if (result == StreamCalls.UNDERFLOW || stream.status() == StreamCalls.UNDERFLOW) {
          underflows++;
        }
      }
      sending = flags != StreamCalls.END_BURST;
    }
  }

  @Override
  public void close() throws IOException {
    try {
      if (endBurst()) {
        TimeUnit.NANOSECONDS.sleep(Math.max(0, dueNs - System.nanoTime()) + DRAIN_NS);
        warnOfGaps();
      }
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    } finally {
      stream.close();
    }
  }

  /** Ends with silence, which pushes the last samples out of drivers that hold them. */
  private boolean endBurst() throws IOException {
    synchronized (stream) {
      boolean open = sending;
      if (open) {
        sendSilence(tailSamples, StreamCalls.END_BURST);
      }
      return open;
    }
  }

  private void warnOfGaps() {
    if (underflows > 0) {
      warnings.accept(
          "the radio ran out of samples %d times, leaving gaps: try a lower --rate"
              .formatted(underflows));
    }
  }
}
