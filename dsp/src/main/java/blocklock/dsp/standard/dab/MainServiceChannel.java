package blocklock.dsp.standard.dab;

import blocklock.dsp.standard.PacketSink;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Holds the latest CIFs, undoes their time interleaving (12), and gives an ETI frame for each
 * logical frame. The FIBs wait with their CIF, so they leave in step with the audio.
 */
final class MainServiceChannel {
  /** A logical frame is spread over this many CIFs. */
  static final int DEPTH = 16;

  private final FrameDecoder decoder;
  private final Report report;
  private final PacketSink sink;
  private final EtiFrame eti = new EtiFrame();
  private final byte[] soft = new byte[Cif.BITS];

  /** The FIBs of a transmission frame's four CIFs come before the first of them. */
  private final Cif[] ring = new Cif[DEPTH + 3];

  private long opened;
  private long closed;

  /** What turns the number of a CIF into its count. */
  private int countOffset;

  MainServiceChannel(FrameDecoder decoder, Report report, PacketSink sink) {
    this.decoder = decoder;
    this.report = report;
    this.sink = sink;
    Arrays.setAll(ring, i -> new Cif());
  }

  /** Begins the next CIF, with nothing received. */
  Cif open(Organization organization) {
    Cif cif = cif(opened++);
    Arrays.fill(cif.fic, (byte) 0);
    Arrays.fill(cif.soft, (byte) 0);
    cif.organization = organization;
    cif.whole = false;
    return cif;
  }

  /** Says which count the next CIF to be opened has. */
  void nextCount(int count) {
    countOffset = Math.floorMod(count - opened, Ensemble.COUNTS);
  }

  /** The oldest CIF that is open. */
  Cif filling() {
    return cif(closed);
  }

  /** Ends that CIF, which completes the logical frame that began 15 before it. */
  void close() {
    if (++closed >= DEPTH) {
      decode(closed - DEPTH);
    }
  }

  void closeAll() {
    while (closed < opened) {
      close();
    }
  }

  /** Drops the logical frames that are not whole. */
  void restart() {
    opened = 0;
    closed = 0;
  }

  private Cif cif(long number) {
    return ring[(int) (number % ring.length)];
  }

  /**
   * ETI has one mark for a whole frame, and players drop what is marked. So a weakly protected
   * sub-channel that fails by itself does not mark it, and one that fails in a gap does.
   */
  private void decode(long frame) {
    int streams = 0;
    for (int id = 0; id < Subchannel.IDS; id++) {
      streams += coding(frame, id) == null ? 0 : 1;
    }
    eti.begin(streams, cif(frame).fic);
    int failed = 0;
    for (int id = 0; id < Subchannel.IDS; id++) {
      Subchannel subchannel = coding(frame, id);
      if (subchannel != null) {
        deinterleave(frame, subchannel);
        boolean sound =
            decoder.decode(soft, 0, subchannel.protection(), eti.bytes(), eti.add(subchannel));
        report.countSubchannel(id, sound);
        failed += sound ? 0 : 1;
      }
    }
    int missing = 0;
    for (int delay = 0; delay < DEPTH; delay++) {
      missing += cif(frame + delay).whole ? 0 : 1;
    }
    boolean damaged = failed == streams || (failed > 0 && missing > 0) || missing > DEPTH / 4;
    eti.finish((int) ((frame + countOffset) % Ensemble.COUNTS), damaged);
    report.countFrame(!damaged);
    sink.accept(eti.bytes(), 0, EtiFrame.BYTES);
  }

  /**
   * How a logical frame of a sub-channel is coded, if it has one. A sub-channel that shrinks or
   * ends does so 15 logical frames before its capacity does, so that all its bits are still sent.
   */
  private @Nullable Subchannel coding(long frame, int id) {
    Subchannel first = cif(frame).organization.get(id);
    Subchannel last = cif(frame + DEPTH - 1).organization.get(id);
    if (first == null || last == null) {
      return null;
    }
    return last.units() < first.units() ? last : first;
  }

  /** Each bit is delayed by its place in a group of 16, with the bits of that place reversed. */
  private void deinterleave(long frame, Subchannel subchannel) {
    int bits = subchannel.units() * Protection.UNIT_BITS;
    for (int place = 0; place < DEPTH; place++) {
      Cif cif = cif(frame + (Integer.reverse(place) >>> 28));
      Subchannel there = cif.organization.get(subchannel.id());
      boolean fits = there != null && there.units() >= subchannel.units();
      int from = (there != null && fits ? there : subchannel).start() * Protection.UNIT_BITS;
      for (int i = place; i < bits; i += DEPTH) {
        soft[i] = cif.soft[from + i];
      }
    }
  }
}
