package blocklock.dsp.standard.drm;

import blocklock.dsp.acquire.ToneDetector;
import blocklock.dsp.demodulate.Block;
import blocklock.dsp.demodulate.BlockSink;
import blocklock.dsp.demodulate.Signal;
import blocklock.dsp.standard.Survey;
import blocklock.dsp.waveform.FramePlan;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.Stream;

/**
 * Finds a station anywhere in view by the three tones that every mode has. It then tries each mode
 * on the carriers that every bandwidth has, until the FAC tells the rest.
 */
final class StationSearch {
  /** Two of the three tones also fit three places of the mirrored pattern, which come later. */
  private static final int MOST_PLACES = 6;

  /** A station this near the tuned centre is the one that was meant, even beside a stronger. */
  private static final double NEAR_HZ = 5000;

  /** The tones place the signal to a few hertz, so no other whole carrier needs trying. */
  private static final double RANGE_HZ = 15;

  /** The commonest first. */
  private static final List<Mode> MODES = List.of(Mode.B, Mode.A, Mode.C, Mode.D);

  private record Place(double referenceHz, boolean inverted, double strength) {}

  /** What a FAC block said, and when the super frame that it belongs to began. */
  private record Reading(int layout, double superFrameSeconds, double cfoHz, double clockPpm) {
    boolean agreesWith(Reading other) {
      double frames = (superFrameSeconds - other.superFrameSeconds) / Mode.FRAME_SECONDS;
      return layout == other.layout && Math.round(frames) % Mode.SUPER_FRAME == 0;
    }
  }

  private final Survey survey;

  StationSearch(Survey survey) {
    this.survey = survey;
  }

  Optional<Station> find() {
    for (Place place : places()) {
      for (Mode mode : MODES) {
        Grid core = new Grid(mode, Grid.CORE, place.inverted());
        Optional<Reading> reading = firstConfirmed(read(core, place));
        if (reading.isPresent()) {
          return Optional.of(station(core, reading.get()));
        }
      }
    }
    return Optional.empty();
  }

  private List<Place> places() {
    ToneDetector detector = new ToneDetector(survey.samples(survey.rateHz(), 0), survey.rateHz());
    // In real-valued samples a signal is as strong as its mirror image, which lies further off.
    Comparator<Place> strongest =
        Comparator.comparingDouble(
            place -> place.strength() * (Math.abs(place.referenceHz()) / survey.rateHz() / 2 - 1));
    return Stream.concat(places(detector, 1), places(detector, -1))
        .sorted(strongest)
        .limit(2 * MOST_PLACES)
        .sorted(Comparator.comparing(place -> Math.abs(place.referenceHz()) > NEAR_HZ))
        .limit(MOST_PLACES)
        .toList();
  }

  private static Stream<Place> places(ToneDetector detector, int direction) {
    return detector.search(direction * 750, direction * 2250, direction * 3000).stream()
        .map(match -> new Place(match.offsetHz(), direction < 0, match.strength()));
  }

  private List<Reading> read(Grid core, Place place) {
    List<Reading> readings = new ArrayList<>();
    Fac fac = new Fac(core);
    double blockSeconds = Mode.FRAME_SECONDS / core.mode.frameBlocks;
    survey.receive(
        new Signal(
            core.frame(),
            place.referenceHz() + core.centreHz(),
            RANGE_HZ,
            OptionalDouble.empty(),
            0,
            true),
        new BlockSink() {
          @Override
          public void accept(Block block) {
            if (fac.add(block) && fac.isValid()) {
              int blocks = fac.frame() * core.mode.frameBlocks + block.numberInFrame;
              double start = survey.secondsAt(block.startSample) - blocks * blockSeconds;
              readings.add(
                  new Reading(fac.layout(), start, block.cfoHz - core.centreHz(), block.clockPpm));
            }
          }

          @Override
          public void lockChanged(boolean locked, long sample) {
            fac.clear();
          }
        });
    return readings;
  }

  /** A wrong block is valid once in 700, and then agrees with another once in 144. */
  private static Optional<Reading> firstConfirmed(List<Reading> readings) {
    return readings.stream()
        .filter(reading -> readings.stream().filter(reading::agreesWith).count() >= 2)
        .findFirst();
  }

  private Station station(Grid core, Reading reading) {
    int layout = reading.layout();
    Grid whole = new Grid(core.mode, Fac.occupancy(layout), core.inverted);
    Grid grid = whole.widthHz() <= survey.rateHz() ? whole : core;
    FramePlan plan = grid.superFrame(Fac.sdc(layout), Fac.msc(layout));
    double start = reading.superFrameSeconds();
    start += start < 0 ? Mode.SUPER_FRAME * Mode.FRAME_SECONDS : 0;
    double offsetHz = reading.cfoHz() + grid.centreHz();
    return new Station(
        grid,
        layout,
        new Signal(plan, offsetHz, RANGE_HZ, OptionalDouble.of(start), reading.clockPpm(), true));
  }
}
