package blocklock.hw.soapy;

import java.util.Arrays;

/** The drivers whose answers cannot all be taken at their word. docs/hardware.md says how. */
enum Driver {
  /** States its tuner's range even when direct sampling goes round the tuner. */
  RTL_SDR("RTLSDR"),

  /** Moves only whole buffers, ignores the end of a burst, and echoes gains. */
  HACKRF("HackRF"),

  /** Echoes gains, and any rate, though the radio has only those that are listed. */
  AIRSPY("Airspy"),

  /** Lists the rates of its present clock, but changes the clock for any other. */
  USRP_B2XX("b200"),

  OTHER("");

  private final String key;

  Driver(String key) {
    this.key = key;
  }

  /** By {@code getDriverKey}, which a remote radio passes on from its own driver. */
  static Driver of(String key) {
    return Arrays.stream(values())
        .filter(driver -> driver.key.equalsIgnoreCase(key))
        .findFirst()
        .orElse(OTHER);
  }

  /** Whether it reports a gain of its own for a stage that it has never written to the radio. */
  boolean echoesGains() {
    return this == HACKRF || this == AIRSPY;
  }
}
