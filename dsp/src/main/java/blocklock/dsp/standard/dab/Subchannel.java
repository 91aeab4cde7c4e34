package blocklock.dsp.standard.dab;

/**
 * A part of the main service channel.
 *
 * @param description its entry in FIG 0/1, by which a repeat is known without reading it
 * @param start its first capacity unit
 */
record Subchannel(int id, int description, int start, int units, Protection protection) {
  static final int IDS = 64;
  static final int ALL_UNITS = 864;

  boolean overlaps(Subchannel other) {
    return start < other.start + other.units && other.start < start + units;
  }
}
