package blocklock.dsp.standard.lte;

import blocklock.dsp.demodulate.Block;
import java.util.LinkedHashMap;
import java.util.Map;

/** What has been decoded from one cell. Its decoder writes to it, and any thread may read. */
final class CellLog {
  private final Cell cell;
  private double power;
  private long good;
  private long bad;
  private int mib;
  private int frameNumber;
  private double frameStartSample;
  private double cfoHz;
  private double clockPpm;

  CellLog(Cell cell) {
    this.cell = cell;
  }

  /** Takes the power of the cell's synchronization signal over that of the band, from a search. */
  synchronized void found(double newPower) {
    power = newPower;
  }

  /** Counts a frame that held this block, and takes the offsets from the latest {@code block}. */
  synchronized void good(int newMib, int number, double startSample, Block block) {
    good++;
    mib = newMib;
    frameNumber = number;
    frameStartSample = startSample;
    cfoHz = block.cfoHz;
    clockPpm = block.clockPpm;
  }

  synchronized void bad() {
    bad++;
  }

  synchronized boolean proved() {
    return good > 0;
  }

  synchronized double power() {
    return power;
  }

  /** Only for a cell that is {@link #proved}. */
  synchronized Map<String, Object> describe() {
    Map<String, Object> values = new LinkedHashMap<>();
    values.put("cell_id", cell.id());
    values.put("duplex", cell.format().tdd() ? "tdd" : "fdd");
    values.put("prefix", cell.format().extendedPrefix() ? "extended" : "normal");
    values.put("resource_blocks", Mib.resourceBlocks(mib));
    values.put("bandwidth_hz", Math.round(Mib.bandwidthHz(mib)));
    values.put("ports", cell.ports());
    values.put("phich_duration", Mib.phichDuration(mib));
    values.put("phich_resource", Mib.phichResource(mib));
    values.put("mibs_good", good);
    values.put("mibs_bad", bad);
    values.put("frame_number", frameNumber);
    values.put("frame_start_sample", Math.round(frameStartSample));
    values.put("cfo_hz", Math.round(cfoHz));
    values.put("clock_ppm", tenths(clockPpm));
    values.put("sync_power_db", tenths(10 * Math.log10(power)));
    return values;
  }

  private static double tenths(double value) {
    return Math.round(10 * value) / 10.0;
  }
}
