package blocklock.dsp.standard.lte;

import blocklock.dsp.demodulate.Signal;
import blocklock.dsp.standard.Decoder;
import blocklock.dsp.standard.Standard;
import blocklock.dsp.standard.Survey;
import blocklock.dsp.standard.lte.CellSearch.Candidate;
import blocklock.dsp.waveform.Waveform;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalDouble;

/** The LTE downlink: its cells, and the master information block of each in every frame. */
public final class Lte implements Standard {
  /** Eight frames hold one whole period of the broadcast channel, wherever they begin. */
  private static final double SURVEY_SECONDS = 0.08;

  private static final int MOST_CELLS = 8;

  /** Candidates come clearest first, and the repeating parts of any cell give faint false ones. */
  private static final int MOST_FAILURES = 2;

  /** The commonest first. */
  private static final int[] PORTS = {2, 4, 1};

  private record Found(Signal signal, Cell cell, double power, double sourceRateHz) {}

  private volatile List<Found> latest = List.of();
  private final Map<Cell, CellLog> logs = new LinkedHashMap<>();

  @Override
  public String name() {
    return "lte";
  }

  @Override
  public Waveform outline() {
    return FrameFormat.ALL.get(0).grid();
  }

  @Override
  public double reachHz() {
    return CellSearch.RANGE_HZ + (FrameFormat.CARRIERS + 1) * FrameFormat.SPACING_HZ / 2;
  }

  @Override
  public int mostSymbols() {
    return FrameFormat.CARRIERS;
  }

  @Override
  public double surveySeconds() {
    return SURVEY_SECONDS;
  }

  @Override
  public List<Signal> identify(Survey survey) {
    CellSearch search = new CellSearch(survey.samples(FrameFormat.RATE_HZ, 0));
    List<Found> cells = new ArrayList<>();
    for (int failures = 0; failures < MOST_FAILURES && cells.size() < MOST_CELLS; ) {
      Optional<Candidate> candidate = search.next();
      if (candidate.isEmpty()) {
        break;
      }
      Optional<Found> proved = prove(candidate.get(), survey);
      proved.ifPresent(cells::add);
      failures += proved.isPresent() ? 0 : 1;
    }
    cells.sort(Comparator.comparingDouble(Found::power).reversed());
    latest = List.copyOf(cells);
    return cells.stream().map(Found::signal).toList();
  }

  /** The number of ports is told only by the mask on the CRC, so each is tried. */
  private static Optional<Found> prove(Candidate candidate, Survey survey) {
    for (int ports : PORTS) {
      Cell cell = new Cell(candidate.id(), candidate.format(), ports);
      Signal signal =
          new Signal(
              cell.plan(),
              candidate.offsetHz(),
              0,
              OptionalDouble.of(candidate.frameStartSeconds()),
              candidate.clockPpm());
      CellLog trial = new CellLog(cell);
      survey.receive(signal, new BroadcastDecoder(cell, survey.sourceRateHz(), trial));
      if (trial.proved()) {
        return Optional.of(new Found(signal, cell, candidate.power(), survey.sourceRateHz()));
      }
    }
    return Optional.empty();
  }

  @Override
  public synchronized Decoder decoder(Signal signal) {
    Found found =
        latest.stream()
            .filter(each -> each.signal().equals(signal))
            .findFirst()
            .orElseThrow(() -> new IllegalArgumentException("the last survey found no such cell"));
    CellLog log = logs.computeIfAbsent(found.cell(), CellLog::new);
    log.found(found.power());
    return new BroadcastDecoder(found.cell(), found.sourceRateHz(), log);
  }

  @Override
  public synchronized Map<String, Object> decoded() {
    return Map.of(
        "cells",
        logs.values().stream()
            .filter(CellLog::proved)
            .sorted(Comparator.comparingDouble(CellLog::power).reversed())
            .map(CellLog::describe)
            .toList());
  }
}
