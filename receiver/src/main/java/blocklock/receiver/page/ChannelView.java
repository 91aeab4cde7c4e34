package blocklock.receiver.page;

import blocklock.dsp.kernel.Fft;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.Waveform;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.IntStream;

/**
 * The channel by frequency and by delay. A differential receiver estimates no phases, but the size
 * of its products is each carrier's power, whose transform is the impulse response's
 * autocorrelation.
 */
final class ChannelView {
  /** Bins where the pulse leaves less than this hold more noise than channel. */
  private static final double FAINTEST = 0.1;

  /** The sets of products that each carrier's power is averaged over. */
  private static final int MEMORY = 8;

  final InsightProbe.Grid grid;
  private final boolean differential;
  private final double rateHz;
  private final int guard;
  private final int[] dataBins;
  private final boolean[] used;
  private final int oversampling;
  private final Iq response;
  private final Fft fft;
  private final int lowest;
  private final int highest;
  private final boolean fillsBand;
  private int updates;

  ChannelView(InsightProbe.Grid grid) {
    this.grid = grid;
    Waveform waveform = grid.plan().waveform();
    float[] weights = grid.weights();
    differential = weights.length == 0;
    oversampling = grid.oversampling();
    rateHz = waveform.rate() * oversampling;
    guard = waveform.toleratedSpread();
    dataBins = grid.plan().block(1).data();
    int size = differential ? waveform.blockSize() : weights.length;
    used = new boolean[size];
    for (int bin = 0; bin < weights.length; bin++) {
      used[bin] = weights[bin] > FAINTEST;
    }
    for (int i = 0; differential && i < dataBins.length; i++) {
      used[dataBins[i]] = true;
    }
    var carriers = usedBins().map(bin -> BlockLayout.carrier(bin, size)).summaryStatistics();
    lowest = carriers.getMin();
    highest = carriers.getMax();
    fillsBand = carriers.getCount() == size;
    response = new Iq(size);
    fft = Fft.of(size);
  }

  boolean known() {
    return updates > 0;
  }

  void setResponse(Iq estimate) {
    estimate.copyTo(0, response, 0, response.length());
    updates = 1;
  }

  /** Takes the differential products of whole blocks. */
  void addProducts(Iq products) {
    for (int first = 0; first + dataBins.length <= products.length(); first += dataBins.length) {
      updates = Math.min(MEMORY, updates + 1);
      for (int i = 0; i < dataBins.length; i++) {
        float power = (float) Math.sqrt(products.power(first + i));
        response.re[dataBins[i]] += (power - response.re[dataBins[i]]) / updates;
      }
    }
  }

  Map<String, Object> view() {
    return known()
        ? Map.of(
            "autocorrelation",
            differential,
            "guarded",
            grid.plan().waveform().multitone() == null,
            "guardMicros",
            1e6 * guard * oversampling / rateHz,
            "frequency",
            byFrequency(),
            "impulse",
            byDelay())
        : Map.of();
  }

  /** In decibels over the mean, against hertz. */
  private Map<String, Object> byFrequency() {
    double mean = usedBins().mapToDouble(this::power).average().orElseThrow();
    double[] db = new double[highest - lowest + 1];
    for (int i = 0; i < db.length; i++) {
      int bin = Math.floorMod(lowest + i, used.length);
      db[i] = used[bin] ? Numbers.decibels(power(bin) / mean) : Double.NaN;
    }
    double spacingHz = rateHz / used.length;
    return Numbers.curve(lowest * spacingHz, spacingHz, db, true);
  }

  /** In decibels under the strongest path, against microseconds. */
  private Map<String, Object> byDelay() {
    int size = used.length;
    Iq taps = new Iq(size);
    int source = Math.floorMod(lowest, size);
    for (int carrier = lowest; carrier <= highest; carrier++) {
      // A band's edges and holes would ring: taper the one, and fill the other from next door.
      int bin = Math.floorMod(carrier, size);
      source = used[bin] || !(differential || response.power(bin) == 0) ? bin : source;
      double sine = Math.sin(Math.PI * (carrier - lowest + 1) / (highest - lowest + 2));
      double taper = fillsBand && !differential ? 1 : sine * sine;
      taps.set(bin, taper * response.re[source], taper * response.im[source]);
    }
    fft.inverse(taps, taps);
    double peak = IntStream.range(0, size).mapToDouble(taps::power).max().orElseThrow();
    int margin = (guard / 4 + 2) * oversampling;
    int first = differential ? 0 : -Math.min(margin, size / 4);
    double[] db = new double[Math.min(size, guard * oversampling + margin - first + 1)];
    Arrays.setAll(db, i -> Numbers.decibels(taps.power(Math.floorMod(first + i, size)) / peak));
    return Numbers.curve(1e6 * first / rateHz, 1e6 / rateHz, db, false);
  }

  private double power(int bin) {
    return differential ? response.re[bin] : response.power(bin);
  }

  private IntStream usedBins() {
    return IntStream.range(0, used.length).filter(bin -> used[bin]);
  }
}
