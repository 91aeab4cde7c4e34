package blocklock.dsp.standard.drm;

import blocklock.dsp.coding.Bits;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** What has been decoded in a reception. Its decoders write to it, and any thread may read. */
final class StationLog {
  private static final int LABEL = 1;
  private static final int TIME = 8;
  private static final int AUDIO = 9;
  private static final int LANGUAGE_AND_COUNTRY = 12;

  private static final int[] BANDWIDTHS_HZ = {4500, 5000, 9000, 10_000, 18_000, 20_000};
  private static final LocalDate MODIFIED_JULIAN_EPOCH = LocalDate.of(1858, 11, 17);
  private static final int MINUTES_A_DAY = 24 * 60;

  private final Service[] services = {new Service(), new Service(), new Service(), new Service()};
  private final Sdc.Entities entities = this::takeEntity;
  private @Nullable Grid grid;
  private int layout;
  private boolean longInterleaving;
  private double cfoHz;
  private long facsGood;
  private long facsBad;
  private long sdcsGood;
  private long sdcsBad;

  /** The station's clock, from the start of the modified Julian calendar; -1 if not sent. */
  private long minutes = -1;

  /** Takes a FAC block that fits the plan, and where the reference frequency then lay. */
  synchronized void goodFac(Grid received, Fac fac, double referenceHz) {
    facsGood++;
    grid = received;
    layout = fac.layout();
    longInterleaving = fac.longInterleaving();
    cfoHz = referenceHz;
    services[fac.shortId()].announce(fac.serviceId(), fac.serviceTraits());
  }

  synchronized void badFac() {
    facsBad++;
  }

  synchronized void goodSdc(Sdc sdc) {
    sdcsGood++;
    sdc.read(entities);
  }

  synchronized void badSdc() {
    sdcsBad++;
  }

  synchronized void interrupt() {
    for (Service service : services) {
      service.interrupt();
    }
  }

  private void takeEntity(
      int type, boolean version, int firstBits, byte[] bytes, int from, int length) {
    Service service = services[firstBits >> 2];
    if (type == LABEL) {
      service.offerLabel(bytes, from, length);
    } else if (type == LANGUAGE_AND_COUNTRY && length >= 5) {
      service.offerCountry(bytes, from + 3);
    } else if (type == AUDIO && length >= 2 && !version) {
      // With its version flag set, it would describe the next configuration.
      service.offerAudio(bytes, from);
    } else if (type == TIME && length >= 3) {
      int time = firstBits << 24 | Bits.get(bytes, Byte.SIZE * from, 24);
      int hour = time >> 6 & 0x1F;
      int minute = time & 0x3F;
      if (hour < 24 && minute < 60) {
        minutes = (long) (time >> 11) * MINUTES_A_DAY + 60L * hour + minute;
      }
    }
  }

  synchronized Map<String, Object> describe() {
    Map<String, Object> values = new LinkedHashMap<>();
    values.put("mode", grid == null ? "" : grid.mode.name());
    if (grid != null) {
      values.put("spectrum_occupancy", Fac.occupancy(layout));
      values.put("bandwidth_hz", BANDWIDTHS_HZ[Fac.occupancy(layout)]);
      values.put("whole_band", !grid.isCore());
      values.put("inverted", grid.inverted);
      values.put("cfo_hz", Math.round(10 * cfoHz) / 10.0);
      values.put("msc_constellation", Fac.msc(layout).key());
      values.put("hierarchical", Fac.hierarchical(layout));
      values.put("sdc_constellation", Fac.sdc(layout).key());
      values.put("interleaving", longInterleaving ? "long" : "short");
    }
    values.put("facs_good", facsGood);
    values.put("facs_bad", facsBad);
    values.put("sdcs_good", sdcsGood);
    values.put("sdcs_bad", sdcsBad);
    if (minutes >= 0) {
      LocalDateTime time = MODIFIED_JULIAN_EPOCH.atStartOfDay().plusMinutes(minutes);
      values.put("time", time + "Z");
    }
    values.put(
        "services",
        Arrays.stream(services).filter(Service::isKnown).map(Service::describe).toList());
    return values;
  }
}
