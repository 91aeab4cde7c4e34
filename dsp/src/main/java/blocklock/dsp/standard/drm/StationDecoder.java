package blocklock.dsp.standard.drm;

import blocklock.dsp.demodulate.Block;
import blocklock.dsp.standard.Decoder;
import org.jspecify.annotations.Nullable;

/** Decodes a station's FAC and SDC, and notices when the FAC contradicts the plan. */
final class StationDecoder implements Decoder {
  private static final int NONE = -1;

  private final Station station;
  private final StationLog log;
  private final Fac fac;

  /** Null if the stream holds only a part of the SDC's carriers. */
  private final @Nullable Sdc sdc;

  /** What the last valid FAC block said instead of the plan. */
  private int contradiction = NONE;

  private boolean planFits = true;

  StationDecoder(Station station, StationLog log) {
    this.station = station;
    this.log = log;
    fac = new Fac(station.grid());
    sdc = station.grid().isCore() ? null : new Sdc(station.grid(), station.signal().plan());
  }

  @Override
  public void accept(Block block) {
    if (sdc != null && sdc.add(block)) {
      if (sdc.isValid()) {
        log.goodSdc(sdc);
      } else {
        log.badSdc();
      }
    }
    if (fac.add(block)) {
      judgeFac(block);
    }
  }

  /** One block that contradicts the plan may have passed its CRC by chance. Two alike have not. */
  private void judgeFac(Block last) {
    if (!fac.isValid()) {
      log.badFac();
      return;
    }
    int expectedFrame = last.numberInFrame / station.grid().mode.frameBlocks;
    int slip = Math.floorMod(fac.frame() - expectedFrame, Mode.SUPER_FRAME);
    if (slip == 0 && fac.layout() == station.layout()) {
      contradiction = NONE;
      log.goodFac(station.grid(), fac, last.cfoHz - station.grid().centreHz());
      return;
    }
    int said = fac.layout() * Mode.SUPER_FRAME + slip;
    planFits &= said != contradiction;
    contradiction = said;
    log.badFac();
  }

  @Override
  public void lockChanged(boolean locked, long sample) {
    fac.clear();
    if (sdc != null) {
      sdc.clear();
    }
    log.interrupt();
  }

  @Override
  public boolean planFits() {
    return planFits;
  }
}
