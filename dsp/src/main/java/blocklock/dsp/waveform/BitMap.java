package blocklock.dsp.waveform;

/**
 * Which bits a point of a {@link Constellation} stands for in the files of bits that are written.
 * Labels inside the program, and so the payload, always follow 3GPP.
 */
public enum BitMap {
  /** 3GPP TS 36.211 section 7.1. */
  THREE_GPP("3gpp"),

  /** ETSI EN 300 744 section 4.3.5: the same signs, and every other bit inverted. */
  DVB("dvb");

  private final String key;

  BitMap(String key) {
    this.key = key;
  }

  /** The name in waveform files. */
  public String key() {
    return key;
  }

  /** The bits in which this map's labels differ from the constellation's own. */
  public int inverted(Constellation constellation) {
    return this == DVB ? ((1 << constellation.bitsPerSymbol()) - 1) >> 2 : 0;
  }
}
