package blocklock.dsp.standard.dab;

/** A common interleaved frame as it was received, with the FIBs that belong to it. */
final class Cif {
  static final int BITS = Subchannel.ALL_UNITS * Protection.UNIT_BITS;
  static final int FIC_BYTES = 3 * FigReader.FIB_BYTES;

  final byte[] fic = new byte[FIC_BYTES];

  /** 0 where nothing was received. */
  final byte[] soft = new byte[BITS];

  Organization organization = new Organization();
  boolean whole;
}
