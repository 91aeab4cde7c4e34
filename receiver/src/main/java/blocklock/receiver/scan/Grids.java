package blocklock.receiver.scan;

import blocklock.dsp.scan.Candidate;
import blocklock.dsp.waveform.Waveform.Guard;
import java.util.List;
import java.util.Optional;

/** The timing of each standard's blocks, by which a candidate is given a standard's name. */
final class Grids {
  /** A sampling clock's error, as a share. */
  private static final double TOLERANCE = 2e-3;

  /** Guards are shares of the block. */
  private record Grid(String standard, double spacingHz, List<Double> guards) {}

  private static final List<Double> DVBT_GUARDS = List.of(1 / 4.0, 1 / 8.0, 1 / 16.0, 1 / 32.0);

  private static final List<Grid> ALL =
      List.of(
          new Grid("lte", 15e3, List.of(1 / 14.0, 1 / 4.0)),
          new Grid("wifi", 312.5e3, List.of(1 / 4.0)),
          new Grid("dab", 1e3, List.of(504 / 2048.0)),
          new Grid("drm", 12e3 / 288, List.of(1 / 9.0)),
          new Grid("drm", 12e3 / 256, List.of(1 / 4.0)),
          new Grid("drm", 12e3 / 176, List.of(4 / 11.0)),
          new Grid("drm", 12e3 / 112, List.of(11 / 14.0)),
          dvbt(6, 2048),
          dvbt(7, 2048),
          dvbt(8, 2048),
          dvbt(6, 8192),
          dvbt(7, 8192),
          dvbt(8, 8192));

  private Grids() {}

  static Optional<String> standardOf(Candidate found, double rateHz) {
    return ALL.stream().filter(grid -> fits(found, grid, rateHz)).map(Grid::standard).findFirst();
  }

  private static boolean fits(Candidate found, Grid grid, double rateHz) {
    double block = rateHz / grid.spacingHz();
    double slack = 0.35 + TOLERANCE * block;
    return found.guard() == Guard.CP
        && Math.abs(found.blockSize() - block) < slack
        && grid.guards().stream()
            .anyMatch(guard -> Math.abs(found.period() - block * (1 + guard)) < slack);
  }

  private static Grid dvbt(int megahertz, int size) {
    return new Grid("dvbt", megahertz * 8e6 / 7 / size, DVBT_GUARDS);
  }
}
