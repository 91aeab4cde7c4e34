package blocklock.dsp.standard.lte;

import static blocklock.dsp.standard.lte.FrameFormat.BLOCK_SIZE;
import static blocklock.dsp.standard.lte.FrameFormat.FRAME_SAMPLES;
import static blocklock.dsp.standard.lte.FrameFormat.RATE_HZ;
import static blocklock.dsp.standard.lte.FrameFormat.SPACING_HZ;
import static blocklock.dsp.standard.lte.Sequences.SECTORS;
import static blocklock.dsp.standard.lte.Sequences.SYNC_CELLS;

import blocklock.dsp.acquire.MatchedBlocks;
import blocklock.dsp.acquire.MatchedBlocks.Known;
import blocklock.dsp.acquire.MatchedBlocks.Spectrum;
import blocklock.dsp.acquire.SequenceDetector;
import blocklock.dsp.acquire.SequenceMatch;
import blocklock.dsp.acquire.Thresholds;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.KnownCells;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Finds cells by their synchronization signals, one at a time. Each one's signals are cancelled
 * before the next is looked for, so that it hides no weaker cell and gives no ghosts. The secondary
 * signal is read without the primary one's channel, which two cells may share.
 */
final class CellSearch {
  static final double RANGE_HZ = 150e3;

  /** Cheap tuners are up to 100 ppm off. */
  private static final double CLOCK_ERROR = 110e-6;

  /** The matches of one search whose secondary signal is read. The true one is among the first. */
  private static final int MOST_MATCHES = 6;

  /** A second cell under a primary signal is looked for this many samples either side of it. */
  private static final int SHARED_REACH = 8;

  /** The chance that noise passes as a secondary signal, for each of 10^4 that are tried. */
  private static final double FALSE_ALARM_RATE = 1e-8;

  /** Cells of one carrier differ by their Doppler shifts, which is less than a weak one's error. */
  private static final double SAME_OFFSET_HZ = 1000;

  private static final List<KnownCells> PRIMARIES =
      IntStream.range(0, SECTORS).mapToObj(Sequences::primary).toList();

  /** By twice the cell's identity, plus the half of the frame. */
  private static final List<KnownCells> SECONDARIES =
      IntStream.range(0, 2 * SECTORS * Sequences.GROUPS)
          .mapToObj(i -> Sequences.secondary(i / 2, i % 2))
          .toList();

  /**
   * What looks like a cell, until its broadcast channel proves it.
   *
   * @param frameStartSeconds when the first frame begins that starts in the samples
   * @param power that of its secondary signal, where the samples have 1
   */
  record Candidate(
      int id,
      FrameFormat format,
      double offsetHz,
      double frameStartSeconds,
      double clockPpm,
      double power) {}

  /** A secondary signal beside a match whose first occurrence lies in half {@code firstHalf}. */
  private record Reading(
      SequenceMatch match, int id, FrameFormat format, int firstHalf, double strength) {
    Known secondary() {
      return new Known(
          format.secondaryShift(),
          List.of(SECONDARIES.get(2 * id + firstHalf), SECONDARIES.get(2 * id + 1 - firstHalf)));
    }

    /** The reference signals in a block of each half frame. */
    Known references(int port, int slot, int block) {
      Cell cell = new Cell(id, format, port + 1);
      return new Known(
          format.bodyStart(slot, block) - format.primaryStart(),
          IntStream.of(firstHalf, 1 - firstHalf)
              .mapToObj(half -> cell.references(port, slot + half * FrameFormat.SLOTS / 2, block))
              .toList());
    }
  }

  private final SequenceDetector detector;
  private final MatchedBlocks blocks;
  private final List<Reading> found = new ArrayList<>();

  /** The samples are at {@link FrameFormat#RATE_HZ}, and are written to. */
  CellSearch(Iq samples) {
    detector = new SequenceDetector(samples, BLOCK_SIZE, FRAME_SAMPLES / 2, CLOCK_ERROR);
    blocks = new MatchedBlocks(samples, BLOCK_SIZE, FrameFormat.SHORTEST_GUARD);
  }

  /** The clearest cell that has not been given yet. */
  Optional<Candidate> next() {
    // All cells in view share a carrier, so the first one's offset serves for the rest.
    List<SequenceMatch> matches =
        found.isEmpty()
            ? detector.search(PRIMARIES, 0, RANGE_HZ / SPACING_HZ)
            : detector.search(PRIMARIES, found.get(0).match().offset(), 0);
    List<Reading> readings = new ArrayList<>();
    for (SequenceMatch match : matches.subList(0, Math.min(MOST_MATCHES, matches.size()))) {
      FrameFormat.ALL.forEach(format -> read(match, format, 1, readings));
    }
    for (Reading earlier : found) {
      read(earlier.match(), earlier.format(), SHARED_REACH, readings);
    }
    return readings.stream().max(Comparator.comparingDouble(Reading::strength)).map(this::take);
  }

  private Candidate take(Reading reading) {
    Known primary = new Known(0, List.of(PRIMARIES.get(reading.id() % SECTORS)));
    SequenceMatch match = blocks.retune(reading.match(), List.of(primary, reading.secondary()));
    if (!found.isEmpty()) {
      double firstOffset = found.get(0).match().offset();
      if (Math.abs(match.offset() - firstOffset) * SPACING_HZ < SAME_OFFSET_HZ) {
        match = match.at(firstOffset);
      }
    }
    match = blocks.retuneAcross(match, referencePairs(reading));
    FrameFormat format = reading.format();
    found.add(new Reading(match, reading.id(), format, reading.firstHalf(), reading.strength()));
    blocks.cancel(match, primary);
    double power = blocks.cancel(match, reading.secondary());
    double start = match.start() - format.primaryStart() + reading.firstHalf() * match.period();
    start += start < 0 ? 2 * match.period() : 0;
    double ppm = 1e6 * (FRAME_SAMPLES / (2 * match.period()) - 1);
    return new Candidate(
        reading.id(), format, match.offset() * SPACING_HZ, start / RATE_HZ, ppm, power);
  }

  /**
   * The two reference blocks of each slot of subframes 0 and 5, for two ports. They measure an
   * error of up to 1.7 kHz, to about 50 Hz at -5 dB. A port that is not there adds only noise.
   */
  private static List<List<Known>> referencePairs(Reading reading) {
    List<List<Known>> pairs = new ArrayList<>();
    for (int port = 0; port < 2; port++) {
      for (int slot = 0; slot < 2; slot++) {
        int late = reading.format().lateReferenceBlock();
        pairs.add(List.of(reading.references(port, slot, 0), reading.references(port, slot, late)));
      }
    }
    return pairs;
  }

  /** Adds every new cell whose secondary signal shows within {@code reach} samples of its place. */
  private void read(SequenceMatch match, FrameFormat format, int reach, List<Reading> readings) {
    for (int delay = -reach; delay <= reach; delay++) {
      SequenceMatch moved = match.later(delay);
      List<Spectrum> spectra = blocks.spectra(moved, format.secondaryShift());
      if (spectra.isEmpty()) {
        continue;
      }
      double threshold = Thresholds.meanOfPowers(spectra.size(), FALSE_ALARM_RATE);
      List<Iq> cells = spectra.stream().map(CellSearch::syncCells).toList();
      for (int id = match.sequence(); id < SECONDARIES.size() / 2; id += SECTORS) {
        for (int firstHalf = 0; firstHalf < 2; firstHalf++) {
          double strength = 0;
          for (int i = 0; i < spectra.size(); i++) {
            int half = (firstHalf + spectra.get(i).occurrence()) % 2;
            strength += power(cells.get(i), SECONDARIES.get(2 * id + half)) / spectra.size();
          }
          if (strength > threshold && isNew(id)) {
            readings.add(new Reading(moved, id, format, firstHalf, strength));
          }
        }
      }
    }
  }

  private boolean isNew(int id) {
    return found.stream().noneMatch(reading -> reading.id() == id);
  }

  /** The cells of a synchronization signal, at a total energy of 1. */
  private static Iq syncCells(Spectrum spectrum) {
    int[] bins = PRIMARIES.get(0).indexes();
    double energy = IntStream.of(bins).mapToDouble(spectrum.bins()::power).sum();
    double scale = energy > 0 ? 1 / Math.sqrt(energy) : 0;
    Iq cells = new Iq(SYNC_CELLS);
    for (int i = 0; i < SYNC_CELLS; i++) {
      cells.set(i, scale * spectrum.bins().re[bins[i]], scale * spectrum.bins().im[bins[i]]);
    }
    return cells;
  }

  /** The power of the correlation with a real sequence: 1 on average in noise, and 62 at most. */
  private static double power(Iq cells, KnownCells sequence) {
    float[] signs = sequence.values().re;
    float re = 0;
    float im = 0;
    for (int i = 0; i < SYNC_CELLS; i++) {
      re += cells.re[i] * signs[i];
      im += cells.im[i] * signs[i];
    }
    return re * re + im * im;
  }
}
