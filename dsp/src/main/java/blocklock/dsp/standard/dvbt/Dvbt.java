package blocklock.dsp.standard.dvbt;

import blocklock.dsp.demodulate.Signal;
import blocklock.dsp.standard.Decoder;
import blocklock.dsp.standard.PacketSink;
import blocklock.dsp.standard.Standard;
import blocklock.dsp.standard.Survey;
import blocklock.dsp.waveform.Constellation;
import blocklock.dsp.waveform.FramePlan;
import blocklock.dsp.waveform.Waveform;
import blocklock.dsp.waveform.Waveform.CarrierRange;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;

/** DVB-T: the guards give the mode, the guard and the bandwidth, and the TPS gives the rest. */
public final class Dvbt implements Standard {
  /** Transmitters may be 1/6 MHz off their channel's centre, and a tuner adds to that. */
  private static final double RANGE_HZ = 250e3;

  /**
   * Noise gives one of the 24 grids this significance once in 7000 stretches, and costs only time.
   */
  private static final double LEAST_SIGNIFICANCE = 12;

  /** A tone or a long echo can put a wrong grid first. */
  private static final int MOST_GRIDS = 3;

  private record Found(Grid grid, Tps tps) {}

  private final PacketSink sink;
  private final Report report = new Report();
  private final ServiceTable services = new ServiceTable();
  private volatile @Nullable Found found;

  /** The sink gets transport packets of 188 bytes. */
  public Dvbt(PacketSink sink) {
    this.sink = sink;
  }

  @Override
  public String name() {
    return "dvbt";
  }

  /** The rate of an 8 MHz channel, and as many carriers as a 6 MHz one is wide. */
  @Override
  public Waveform outline() {
    int edge = Mode.TWO_K.lastCarrier() / 2 * 6 / 8;
    Waveform widest = new Grid(Mode.TWO_K, 4, 8).plan(Constellation.QAM16).waveform();
    return widest.toBuilder()
        .carriers(List.of(new CarrierRange(-edge, edge)))
        .pilots(
            widest.pilots().stream().filter(pilot -> Math.abs(pilot.position()) <= edge).toList())
        .build();
  }

  @Override
  public double reachHz() {
    return 3.81e6 + RANGE_HZ;
  }

  @Override
  public int mostSymbols() {
    return Mode.EIGHT_K.dataCells();
  }

  /** Two TPS frames of the longest blocks, so that one is whole, and a little more. */
  @Override
  public double surveySeconds() {
    return 0.215;
  }

  @Override
  public List<Signal> identify(Survey survey) {
    record Candidate(Grid grid, double significance) {}
    List<Candidate> candidates =
        Grid.all().stream()
            .map(grid -> new Candidate(grid, survey.guardSignificance(grid.waveform())))
            .filter(candidate -> candidate.significance() > LEAST_SIGNIFICANCE)
            .sorted(Comparator.comparingDouble(Candidate::significance).reversed())
            .limit(MOST_GRIDS)
            .toList();
    for (Candidate candidate : candidates) {
      Optional<Tps> tps = readTps(survey, candidate.grid());
      if (tps.isPresent()) {
        return adopt(candidate.grid(), tps.get());
      }
    }
    return List.of();
  }

  @Override
  public Decoder decoder(Signal signal) {
    Found last = Objects.requireNonNull(found, "no signal has been identified");
    report.begin(last.grid(), last.tps());
    return new StreamDecoder(
        last.grid(),
        last.tps(),
        report,
        (packet, offset, count) -> {
          services.accept(packet);
          sink.accept(packet, offset, count);
        });
  }

  @Override
  public Map<String, Object> decoded() {
    Map<String, Object> values = report.values();
    values.put("services", services.services());
    return values;
  }

  private List<Signal> adopt(Grid grid, Tps tps) {
    if (tps.refusal().isPresent()) {
      report.begin(grid, tps);
      return List.of();
    }
    found = new Found(grid, tps);
    return List.of(signal(grid.plan(tps.constellation().orElseThrow())));
  }

  private static Optional<Tps> readTps(Survey survey, Grid grid) {
    TpsReader reader = new TpsReader(grid.mode());
    List<Tps> frames = new ArrayList<>();
    survey.receive(
        signal(grid.signallingPlan()),
        block -> {
          if (reader.accept(block)) {
            frames.add(new Tps(reader.parameters()));
          }
        });
    return frames.stream().findFirst();
  }

  private static Signal signal(FramePlan plan) {
    return new Signal(plan, 0, RANGE_HZ, OptionalDouble.empty());
  }
}
