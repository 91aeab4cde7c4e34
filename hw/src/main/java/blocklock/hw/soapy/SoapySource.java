package blocklock.hw.soapy;

import blocklock.hw.RadioSettings;
import blocklock.hw.Range;
import blocklock.hw.SampleSource;
import blocklock.hw.StallWatch;
import blocklock.hw.StreamInfo;
import blocklock.hw.Tunable;
import java.io.IOException;
import java.util.List;
import java.util.OptionalDouble;
import java.util.OptionalLong;
import java.util.function.Consumer;

/** A radio that receives. */
public final class SoapySource implements SampleSource, Tunable {
  /** Some drivers wait until a request is full, so none asks for more than this ahead. */
  private static final long READ_AHEAD_NS = 1_000_000;

  /** Keeps a radio whose clock runs slow from seeming to build up a backlog. */
  private static final double CLOCK_SLACK = 1.01;

  private final RadioStream stream;
  private final RadioChannel radio;
  private final StreamInfo info;
  private final LossCounter losses;
  private final StallWatch watch = new StallWatch();
  private long lost;

  /** Samples that the driver has delivered and no read has taken yet. */
  private int held;

  /** When the last sample that was read had arrived, at the latest. */
  private long caughtUpToNs;

  /** Opens the radio that {@code arguments} pick, such as {@code driver=rtlsdr,serial=1}. */
  public SoapySource(String arguments, RadioSettings settings, Consumer<String> warnings)
      throws IOException {
    stream = RadioStream.open(arguments, SoapyApi.RX, settings, warnings);
    radio = stream.radio;
    info =
        new StreamInfo(
            radio.description,
            OptionalDouble.of(radio.rateHz),
            radio.frequencyHz(),
            0,
            OptionalLong.empty(),
            /* live= */ true,
            /* real= */ false,
            /* clips= */ true);
    losses = new LossCounter(radio.rateHz, stream.transferUnit);
  }

  @Override
  public StreamInfo info() {
    return info;
  }

  @Override
  public void start() throws IOException {
    stream.activate();
    caughtUpToNs = System.nanoTime();
  }

  @Override
  public int read(float[] re, float[] im, int max) throws IOException {
    lost = 0;
    synchronized (stream) {
      if (stream.closed()) {
        return END;
      }
      if (held == 0) {
        held = fetch(max);
      }
      int count = Math.min(max, held);
      held -= count;
      stream.codec.decode(stream.samples, re, im, 0, count);
      if (stream.fullScale != 1) {
        float scale = 1 / stream.fullScale;
        for (int i = 0; i < count; i++) {
          re[i] *= scale;
          im[i] *= scale;
        }
      }
      return count;
    }
  }

  /** Returns how many samples came from the driver. */
  private int fetch(int max) throws IOException {
    long backlogNs = System.nanoTime() - caughtUpToNs;
    double atHand = Math.ceil(Math.max(backlogNs, READ_AHEAD_NS) * radio.rateHz / 1e9);
    // If a buffer arrives while another is half read, the HackRF's driver puts it in the wrong
    // place of its queue, and later delivers stale samples without a word.
    double wanted = radio.driver == Driver.HACKRF ? stream.capacity : Math.min(max, atHand);
    int count = stream.read((int) Math.min(wanted, stream.capacity));
    long nowNs = System.nanoTime();
    if (count <= 0) {
      caughtUpToNs = nowNs;
      noteFailure(count);
      return 0;
    }
    watch.progress();
    if (stream.status() == StreamCalls.OVERFLOW) {
      losses.suspect();
    }
    lost = losses.before(count, stream.timeNs());
    long readNs = (long) (count * CLOCK_SLACK * 1e9 / radio.rateHz);
    caughtUpToNs = lost == 0 ? Math.min(nowNs, caughtUpToNs + readNs) : nowNs;
    stream.samples.clear();
    return count;
  }

  private void noteFailure(int code) throws IOException {
    if (code == StreamCalls.OVERFLOW) {
      losses.overflow();
    } else if (code < 0 && code != StreamCalls.TIMEOUT) {
      losses.suspect();
    }
    if (watch.stalled()) {
      throw stream.stalled(code);
    }
  }

  @Override
  public long lostBeforeLastRead() {
    return lost;
  }

  @Override
  public OptionalDouble frequencyHz() {
    return radio.frequencyHz();
  }

  @Override
  public void setFrequencyHz(double frequencyHz) throws IOException {
    radio.setFrequencyHz(frequencyHz);
  }

  @Override
  public List<Range> frequencyRangesHz() {
    return radio.offered.frequenciesHz();
  }

  @Override
  public OptionalDouble gainDb() {
    return radio.gainDb();
  }

  @Override
  public void setGainDb(double gainDb) throws IOException {
    radio.setGainDb(gainDb);
  }

  @Override
  public Range gainRangeDb() {
    return radio.offered.gainDb();
  }

  @Override
  public void close() {
    stream.close();
  }
}
