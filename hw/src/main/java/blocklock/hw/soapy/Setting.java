package blocklock.hw.soapy;

import java.util.List;

/**
 * One of a driver's own settings, as it describes it.
 *
 * @param isSwitch whether it is on or off
 * @param options the values that it takes; empty if they are not listed
 */
record Setting(String key, boolean isSwitch, List<String> options) {}
