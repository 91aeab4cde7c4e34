package blocklock.dsp.acquire;

import blocklock.dsp.channel.Spectra;
import blocklock.dsp.frontend.Cursor;
import blocklock.dsp.frontend.History;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.BlockSchedule;
import blocklock.dsp.waveform.FramePlan;
import blocklock.dsp.waveform.Waveform;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * Finds where an OFDM grid lies, given the timing of its guard: the whole carriers of its offset,
 * the place in its frame, and then what is left of the errors of carrier and clock.
 */
final class GridSearch {
  /** Zero padding says nothing of the carrier, so this many fractions of a spacing are tried. */
  private static final int FRACTIONS = 8;

  private static final int CANDIDATES = 3;
  private static final int SEARCHED_BLOCKS = 96;

  /** Places within this share of the pilots' score of the best are told apart by their values. */
  private static final double CLOSE = 0.02;

  /** Where nothing else differs, the nearest place is the likeliest. Right values score near 1. */
  private static final double NEARER = 0.2;

  /**
   * @param start where the window of a cycle's first block lies, less that block's prefix
   * @param carriers the carrier offset, in spacings
   * @param first the number in the frame of the first block in the excerpt
   */
  record Candidate(int start, double carriers, int first, double score) {}

  private final Excerpt excerpt;
  private final FramePlan plan;
  private final Waveform waveform;
  private final Spectra spectra;
  private final CarrierMask mask;
  private final PilotSearch search;
  private final PilotSigns signs;
  private final PilotDrift drift;
  private final Cursor synced = new Cursor();

  GridSearch(BlockLayout layout, Excerpt excerpt, int capacity) {
    this.excerpt = excerpt;
    plan = layout.plan();
    waveform = layout.waveform();
    spectra = new Spectra(waveform, capacity);
    mask = new CarrierMask(layout);
    search = new PilotSearch(layout);
    signs = new PilotSigns(layout);
    drift = new PilotDrift(layout, plan.schedule().period());
  }

  /** The excerpt's blocks, as the last call left them. */
  Spectra spectra() {
    return spectra;
  }

  /** The likeliest places of the grid, best first, within this many carriers on either side. */
  List<Candidate> candidates(History history, int start, int range) {
    synced.set(excerpt.origin);
    List<Candidate> candidates = new ArrayList<>();
    BlockSchedule schedule = plan.schedule();
    // Guards that differ by a sample look alike, so any of a list may be the first.
    int rotations = waveform.frame() == null ? schedule.cycleBlocks() : 1;
    for (int rotation = 0; rotation < rotations; rotation++) {
      int rotated = Math.floorMod(start + schedule.start(rotation), schedule.cycleLength());
      for (int fraction = 0; fraction < (waveform.cyclicPrefix() ? 1 : FRACTIONS); fraction++) {
        load(history, rotated, (double) fraction / FRACTIONS);
        if (!enoughBlocks()) {
          return List.of();
        }
        rank(candidates, rotated, (double) fraction / FRACTIONS, range);
      }
    }
    return candidates;
  }

  /** The one place of a grid whose carrier is known, and whose frame begins at {@code start}. */
  List<Candidate> known(History history, int start) {
    synced.set(excerpt.origin);
    load(history, start, 0);
    int first = plan.inFrame(spectra.firstNumber());
    return enoughBlocks() ? List.of(new Candidate(start, 0, first, 0)) : List.of();
  }

  /**
   * Reads the excerpt and its spectra as a candidate has them, with carrier and clock refined from
   * pilots that lie up to {@code longestLag} blocks apart. A clock that is known stays as it is.
   */
  void tune(History history, Candidate candidate, int longestLag, boolean clockKnown) {
    load(history, candidate.start(), candidate.carriers());
    drift.measure(spectra, candidate.first(), search.shortestLag(), longestLag);
    excerpt.retune(drift.frequency());
    if (!clockKnown && drift.stretch() != 0) {
      excerpt.stretch(drift.stretch());
    }
    reload(history, candidate.start());
  }

  /**
   * Whether the last tuning stayed near the fraction of a carrier that the prefix showed. Pilots
   * that are whole carriers off turn from block to block, and ask for another.
   */
  boolean agreesWithPrefix() {
    return !waveform.cyclicPrefix() || Math.abs(drift.frequency()) * waveform.blockSize() < 0.15;
  }

  private boolean enoughBlocks() {
    return spectra.count() >= Math.max(3, 2 * search.shortestLag());
  }

  private void load(History history, int start, double carriers) {
    excerpt.origin.set(synced);
    excerpt.retune(carriers / waveform.blockSize());
    reload(history, start);
  }

  private void reload(History history, int start) {
    excerpt.read(history);
    spectra.load(excerpt.samples, excerpt.count(), start);
  }

  private void rank(List<Candidate> candidates, int start, double fraction, int range) {
    mask.measure(spectra);
    search.measure(
        spectra, Math.min(spectra.count(), Math.max(SEARCHED_BLOCKS, 4 * plan.patternBlocks())));
    int cycle = plan.schedule().cycleBlocks();
    List<Candidate> places = new ArrayList<>();
    double best = Double.NEGATIVE_INFINITY;
    double mostFromPilots = 0;
    for (int shift = -range; shift <= range; shift++) {
      double masked = mask.score(shift) * Math.min(1, (double) SEARCHED_BLOCKS / spectra.count());
      for (int first = Math.floorMod(spectra.firstNumber(), cycle);
          first < plan.frameBlocks();
          first += cycle) {
        double fromPilots = search.score(shift, first);
        places.add(new Candidate(start, shift + fraction, first, masked + fromPilots));
        best = Math.max(best, masked + fromPilots);
        mostFromPilots = Math.max(mostFromPilots, fromPilots);
      }
    }
    double pilotsInBlock = (double) waveform.pilots().size() / waveform.pilotPeriod();
    for (Candidate place : places) {
      double score = place.score();
      if (score >= best - CLOSE * mostFromPilots) {
        int shift = (int) Math.round(place.carriers() - fraction);
        double nearness = 1 - Math.abs(shift) / (range + 1.0);
        score += pilotsInBlock * (signs.score(spectra, shift, place.first()) + NEARER * nearness);
      }
      candidates.add(new Candidate(start, place.carriers(), place.first(), score));
    }
    candidates.sort(Comparator.comparingDouble(candidate -> -candidate.score()));
    candidates.subList(Math.min(CANDIDATES, candidates.size()), candidates.size()).clear();
  }
}
