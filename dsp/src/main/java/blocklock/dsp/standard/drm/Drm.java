package blocklock.dsp.standard.drm;

import blocklock.dsp.demodulate.Signal;
import blocklock.dsp.standard.Decoder;
import blocklock.dsp.standard.Standard;
import blocklock.dsp.standard.Survey;
import blocklock.dsp.waveform.Waveform;
import blocklock.dsp.waveform.Waveform.CarrierRange;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Digital Radio Mondiale in modes A to D: every cell equalized, and the FAC and SDC decoded. */
public final class Drm implements Standard {
  /** Five frames hold four whole FAC blocks, of which two must agree. */
  private static final double SURVEY_SECONDS = 5 * Mode.FRAME_SECONDS;

  private static final int WIDEST = Mode.OCCUPANCIES - 1;

  private final StationLog log = new StationLog();
  private volatile @Nullable Station latest;

  @Override
  public String name() {
    return "drm";
  }

  /** The rate of the widest signal, with the 4.3 kHz of carriers that the narrowest has. */
  @Override
  public Waveform outline() {
    return new Grid(Mode.B, WIDEST, false)
        .waveform().toBuilder().carriers(List.of(new CarrierRange(-45, 45))).build();
  }

  /** A station is looked for anywhere in the stream. */
  @Override
  public double reachHz() {
    return Double.POSITIVE_INFINITY;
  }

  @Override
  public int mostSymbols() {
    return new Grid(Mode.A, WIDEST, false).frame().mostData();
  }

  @Override
  public double surveySeconds() {
    return SURVEY_SECONDS;
  }

  @Override
  public List<Signal> identify(Survey survey) {
    Station station = new StationSearch(survey).find().orElse(null);
    latest = station;
    return station == null ? List.of() : List.of(station.signal());
  }

  @Override
  public Decoder decoder(Signal signal) {
    Station station = latest;
    if (station == null || !station.signal().equals(signal)) {
      throw new IllegalArgumentException("the last survey found no such station");
    }
    return new StationDecoder(station, log);
  }

  @Override
  public Map<String, Object> decoded() {
    return log.describe();
  }
}
