package blocklock.dsp.standard.dab;

import blocklock.dsp.demodulate.Signal;
import blocklock.dsp.standard.Decoder;
import blocklock.dsp.standard.PacketSink;
import blocklock.dsp.standard.Standard;
import blocklock.dsp.standard.Survey;
import blocklock.dsp.waveform.FramePlan;
import blocklock.dsp.waveform.PhaseReference;
import blocklock.dsp.waveform.Waveform;
import blocklock.dsp.waveform.Waveform.CarrierRange;
import blocklock.dsp.waveform.Waveform.Frame;
import java.util.List;
import java.util.Map;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** DAB and DAB+ in mode I. One decoder serves the whole reception, and so counts through gaps. */
public final class Dab implements Standard {
  private static final double RANGE_HZ = 100e3;

  /** Noise exceeds this in one stretch of 160,000, and then costs only time. */
  private static final double LEAST_SIGNIFICANCE = 12;

  private static final Waveform GRID =
      Waveform.builder(2048, 504)
          .scheme(Waveform.Scheme.OFDM)
          .rate(2.048e6)
          .carriers(List.of(new CarrierRange(-768, -1), new CarrierRange(1, 768)))
          .differential(true)
          .frame(new Frame(76, 2656, PhaseReference.DAB))
          .build();

  private final PacketSink sink;
  private volatile @Nullable EnsembleDecoder decoder;

  /** The sink gets ETI-NI frames of 6144 bytes. */
  public Dab(PacketSink sink) {
    this.sink = sink;
  }

  @Override
  public String name() {
    return "dab";
  }

  @Override
  public Waveform outline() {
    return GRID;
  }

  @Override
  public double reachHz() {
    return 768e3 + RANGE_HZ;
  }

  @Override
  public int mostSymbols() {
    return EnsembleDecoder.CARRIERS;
  }

  /** Two frames and a FIC. */
  @Override
  public double surveySeconds() {
    return 0.2;
  }

  /** It takes a good FIB to tell DAB from another signal on its grid. */
  @Override
  public List<Signal> identify(Survey survey) {
    if (survey.guardSignificance(GRID) < LEAST_SIGNIFICANCE) {
      return List.of();
    }
    Signal signal = new Signal(FramePlan.of(GRID), 0, RANGE_HZ, OptionalDouble.empty());
    EnsembleDecoder trial = new EnsembleDecoder(PacketSink.NONE);
    survey.receive(signal, trial);
    return trial.report().goodFibs() > 0 ? List.of(signal) : List.of();
  }

  @Override
  public Decoder decoder(Signal signal) {
    EnsembleDecoder own = decoder;
    if (own == null) {
      own = new EnsembleDecoder(sink);
      decoder = own;
    }
    return own;
  }

  @Override
  public Map<String, Object> decoded() {
    EnsembleDecoder own = decoder;
    return (own == null ? new Report(new Ensemble()) : own.report()).values();
  }
}
