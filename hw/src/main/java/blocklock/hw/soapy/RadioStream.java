package blocklock.hw.soapy;

import blocklock.hw.DriverHungException;
import blocklock.hw.RadioSettings;
import blocklock.hw.SampleCodec;
import blocklock.hw.SampleFormat;
import blocklock.hw.StallWatch;
import com.sun.jna.Memory;
import com.sun.jna.Pointer;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;

/**
 * A radio's stream in its native format, with the native memory that its calls need. Whoever uses
 * the buffer or the calls holds this object's monitor and has seen that it is not {@link #closed}.
 */
final class RadioStream {
  private static final List<String> FORMATS = List.of("CF32", "CS16", "CS8", "CU8", "CF64");
  private static final long TIMEOUT_US = StallWatch.WAIT_MILLISECONDS * 1000L;
  private static final int MOST_SAMPLES = 1 << 17; // a HackRF's buffer
  private static final int CLOSE_SECONDS = 3;

  // The calls' arguments lie at these offsets, and the samples after them.
  private static final int BUFFER_LIST = 0;
  private static final int FLAGS = 8;
  private static final int TIME_NS = 16;
  private static final int CHANNEL_MASK = 24;
  private static final int SAMPLES = 64;

  final RadioChannel radio;
  final SampleCodec codec;
  final ByteBuffer samples;

  /** The radio's full scale as the codec sees it: a sixteenth, for 12 bits in 16. */
  final float fullScale;

  /** The most samples that the driver moves at once. */
  final long transferUnit;

  /** The most samples that {@link #samples} holds. */
  final int capacity;

  private final Pointer stream;
  private final Memory memory;
  private final long deviceAddress;
  private final long streamAddress;
  private final long base;
  private final int bytesPerSample;
  private final DriverThread driver;
  private final Runnable readCall = this::callRead;
  private final Runnable writeCall = this::callWrite;

  // A call's arguments and results, which pass between this object's user and the driver's thread.
  private int callCount;
  private int callResult;
  private int status;
  private long timeNs;
  private String explanation = "";

  private long moved;
  private boolean active;
  private boolean hasStatus = true;
  private volatile boolean closed;

  static RadioStream open(
      String arguments, int direction, RadioSettings settings, Consumer<String> warnings)
      throws IOException {
    RadioChannel radio = RadioChannel.open(arguments, direction, settings, warnings);
    try {
      return new RadioStream(radio, settings.streamArguments());
    } catch (IOException | RuntimeException refused) {
      radio.close();
      throw refused;
    }
  }

  private RadioStream(RadioChannel radio, Map<String, String> askedArguments) throws IOException {
    this.radio = radio;
    SoapyApi api = radio.api;
    Results results = new Results(api);
    double[] nativeScale = {0};
    String nativeName =
        results.string(
            api.getNativeStreamFormat(radio.device, radio.direction, radio.channel, nativeScale));
    List<String> offered =
        results.strings(n -> api.getStreamFormats(radio.device, radio.direction, radio.channel, n));
    // Packed formats such as CS12 are left to the driver to unpack.
    boolean useNative =
        FORMATS.contains(nativeName) && offered.contains(nativeName) && nativeScale[0] > 0;
    String name = useNative ? nativeName : "CF32";
    SampleFormat format = SampleFormat.parse(name);
    codec = new SampleCodec(format);
    bytesPerSample = format.bytesPerSample();
    double codecScale = format.clips() ? 1L << (8 * format.component().bytes() - 1) : 1;
    // Drivers say 127 or 128, 32767 or 32768, for the same thing.
    boolean narrower = useNative && nativeScale[0] < 0.99 * codecScale;
    fullScale = narrower ? (float) (nativeScale[0] / codecScale) : 1;

    Map<String, String> arguments = shortBuffers(results);
    arguments.putAll(askedArguments);
    stream = setUp(name, arguments, results);
    transferUnit = Math.max(1, api.getStreamMTU(radio.device, stream));
    capacity = (int) Math.min(transferUnit, MOST_SAMPLES);
    memory = new Memory(SAMPLES + (long) capacity * bytesPerSample);
    memory.clear();
    samples = memory.getByteBuffer(SAMPLES, memory.size() - SAMPLES);
    base = Pointer.nativeValue(memory);
    deviceAddress = Pointer.nativeValue(radio.device);
    streamAddress = Pointer.nativeValue(stream);
    driver = new DriverThread();
  }

  /**
   * The RTL-SDR driver hands over nothing until a buffer is full, which at its default size and 240
   * kS/s takes over half a second. So ask for buffers of 4 ms, and more of them.
   */
  private Map<String, String> shortBuffers(Results results) throws IOException {
    List<String> known =
        results.keys(
            n -> radio.api.getStreamArgsInfo(radio.device, radio.direction, radio.channel, n));
    Map<String, String> arguments = new HashMap<>();
    if (known.contains("bufflen")) {
      long usbPackets = (long) Math.ceil(radio.rateHz * 0.004 * bytesPerSample / 512);
      arguments.putAll(
          Map.of("bufflen", Long.toString(usbPackets * 512), "buffers", "256", "asyncBuffs", "64"));
      arguments.keySet().retainAll(known);
    }
    return arguments;
  }

  private Pointer setUp(String format, Map<String, String> arguments, Results results)
      throws IOException {
    SoapyApi api = radio.api;
    try (Memory kwargs = new Memory(Results.KWARGS_BYTES)) {
      kwargs.clear();
      arguments.forEach((key, value) -> api.SoapySDRKwargs_set(kwargs, key, value));
      long[] channels = {radio.channel};
      Pointer made = api.setupStream(radio.device, radio.direction, format, channels, 1, kwargs);
      api.SoapySDRKwargs_clear(kwargs);
      results.check("set up a stream from " + radio.description);
      return made;
    }
  }

  boolean closed() {
    return closed;
  }

  synchronized void activate() throws IOException {
    if (!active && !closed) {
      call(() -> callResult = radio.api.activateStream(radio.device, stream, 0, 0, 0));
      if (callResult != 0) {
        throw new IOException(radio.description + " would not start: " + explain(callResult));
      }
      active = true;
      radio.streamStarted();
    }
  }

  /** Reads to the start of {@link #samples}; returns a count or an error code. */
  int read(int count) throws IOException {
    prepare(0, 0);
    return move(readCall, withinBuffer(count));
  }

  /** Writes from index {@code from} of {@link #samples}; returns a count or an error code. */
  int write(int from, int count, int flags) throws IOException {
    int length = withinBuffer(count);
    prepare(from, length == count ? flags : 0);
    return move(writeCall, length);
  }

  /** The HackRF's driver loses count of a call that spans two buffers and fails at the second. */
  private int withinBuffer(int count) {
    return radio.driver == Driver.HACKRF
        ? (int) Math.min(count, transferUnit - moved % transferUnit)
        : count;
  }

  private int move(Runnable call, int count) throws IOException {
    callCount = count;
    call(call);
    moved += Math.max(0, callResult);
    return callResult;
  }

  private void call(Runnable call) throws DriverHungException {
    if (!driver.run(call)) {
      throw new DriverHungException(
          "the driver of %s has hung for %d s: unplug the radio, plug it in and run again"
              .formatted(radio.description, StallWatch.PATIENCE_SECONDS));
    }
  }

  private void callRead() {
    callResult =
        StreamCalls.readStream(
            deviceAddress,
            streamAddress,
            base,
            callCount,
            base + FLAGS,
            base + TIME_NS,
            TIMEOUT_US);
    boolean stamped = (memory.getInt(FLAGS) & StreamCalls.HAS_TIME) != 0;
    timeNs = stamped ? memory.getLong(TIME_NS) : LossCounter.NO_TIME;
    status = callResult > 0 ? callStatus() : 0;
  }

  private void callWrite() {
    callResult =
        StreamCalls.writeStream(
            deviceAddress, streamAddress, base, callCount, base + FLAGS, 0, TIMEOUT_US);
    status = callResult > 0 ? callStatus() : 0;
  }

  private int callStatus() {
    if (!hasStatus) {
      return 0;
    }
    prepare(0, 0);
    int code =
        StreamCalls.readStreamStatus(
            deviceAddress, streamAddress, base + CHANNEL_MASK, base + FLAGS, base + TIME_NS, 0);
    hasStatus = code != StreamCalls.NOT_SUPPORTED;
    return code;
  }

  /** What the driver reported beside the stream after the last read or write: a code, or 0. */
  int status() {
    return status;
  }

  /** The time of the last read's first sample, or {@link LossCounter#NO_TIME}. */
  long timeNs() {
    return timeNs;
  }

  /** The failure of a stream that has moved nothing for too long. */
  IOException stalled(int lastCode) throws DriverHungException {
    return new IOException(
        "%s has moved no samples for %d s (%s): check its cable and power"
            .formatted(radio.description, StallWatch.PATIENCE_SECONDS, explain(lastCode)));
  }

  /** Frees everything on a thread of its own, as a driver whose radio is gone may never return. */
  void close() {
    closed = true;
    Thread freeing = new Thread(this::free, "radio-close");
    freeing.setDaemon(true);
    freeing.start();
    try {
      freeing.join(TimeUnit.SECONDS.toMillis(CLOSE_SECONDS));
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    }
  }

  private synchronized void free() {
    // What a hung call may still use is never freed.
    if (!driver.stopped()) {
      driver.stop();
      if (active) {
        radio.api.deactivateStream(radio.device, stream, 0, 0);
      }
      radio.api.closeStream(radio.device, stream);
      radio.close();
      memory.close();
    }
  }

  private void prepare(int from, int flags) {
    memory.setLong(BUFFER_LIST, base + SAMPLES + (long) from * bytesPerSample);
    memory.setInt(FLAGS, flags);
  }

  /** The last error is kept for each thread, so the driver's thread is asked. */
  private String explain(int code) throws DriverHungException {
    call(() -> explanation = radio.api.lastError());
    return explanation.isEmpty()
        ? radio.api.SoapySDR_errToStr(code < 0 ? code : StreamCalls.TIMEOUT)
        : explanation;
  }
}
