package blocklock.receiver.page;

import blocklock.dsp.simulate.Impairments;
import blocklock.dsp.simulate.Impairments.Echo;
import blocklock.dsp.simulate.Transmission;
import blocklock.dsp.waveform.Waveform;
import blocklock.hw.Range;
import blocklock.hw.SampleSource;
import blocklock.hw.Tunable;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.DoubleConsumer;

/** The controls of each kind of source. */
public final class Controls {
  static final String FREQUENCY = "frequency";

  private Controls() {}

  /** Frequency and gain for a radio, and none for any other source. */
  public static List<Control> of(SampleSource source) {
    if (!(source instanceof Tunable radio)) {
      return List.of();
    }
    Range gains = radio.gainRangeDb();
    double gainStep = gains.maximum() <= gains.minimum() ? 0 : Math.max(0.1, gains.step());
    return List.of(
        new Control(
            FREQUENCY,
            "Frequency",
            "MHz",
            new Range(0, 0, 0),
            () -> radio.frequencyHz().orElse(Double.NaN) / 1e6,
            megahertz -> radio.setFrequencyHz(Math.rint(megahertz * 1e6))),
        new Control(
            "gain",
            "Gain",
            "dB",
            new Range(gains.minimum(), gains.maximum(), gainStep),
            () -> radio.gainDb().orElse(Double.NaN),
            radio::setGainDb));
  }

  /** The noise, carrier offset and echo of a simulated link, which began as {@code link}. */
  public static List<Control> of(Transmission transmission, Impairments link, Waveform waveform) {
    double offsetStep = Math.pow(10, Math.floor(Math.log10(waveform.rate())) - 4);
    double mostOffset = offsetStep * Math.rint(0.05 * waveform.rate() / offsetStep);
    int guard = waveform.toleratedSpread();
    int mostDelay = Math.min(Impairments.MAX_PATH_DELAY, Math.max(2, 2 * guard));
    Echo first = link.echo().gain() > 0 ? link.echo() : new Echo(Math.max(1, guard / 2), 0, 60);
    AtomicReference<Echo> echo = new AtomicReference<>(first);
    DoubleConsumer setGain =
        gain ->
            transmission.setEcho(
                echo.updateAndGet(e -> new Echo(e.delay(), gain, e.phaseDegrees())));
    DoubleConsumer setDelay =
        delay ->
            transmission.setEcho(
                echo.updateAndGet(
                    e -> new Echo((int) Math.round(delay), e.gain(), e.phaseDegrees())));
    Range offsets = new Range(-mostOffset, mostOffset, offsetStep);
    return List.of(
        slider("snr", "SNR", "dB", new Range(-20, 50, 0.5), link.snrDb(), transmission::setSnrDb),
        slider("offset", "Carrier offset", "Hz", offsets, link.cfoHz(), transmission::setCfoHz),
        slider("echo", "Echo amplitude", "", new Range(0, 1, 0.01), first.gain(), setGain),
        slider(
            "delay", "Echo delay", "samples", new Range(1, mostDelay, 1), first.delay(), setDelay));
  }

  private static Control slider(
      String name, String label, String unit, Range range, double first, DoubleConsumer change) {
    AtomicReference<Double> current = new AtomicReference<>(first);
    Control.Setter setter =
        value -> {
          if (!range.contains(value)) {
            throw new IllegalArgumentException(
                String.format(
                    Locale.ROOT,
                    "%s must be from %.0f to %.0f",
                    name,
                    range.minimum(),
                    range.maximum()));
          }
          change.accept(value);
          current.set(value);
        };
    return new Control(name, label, unit, range, current::get, setter);
  }
}
