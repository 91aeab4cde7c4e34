package blocklock.dsp.standard.wifi;

import blocklock.dsp.standard.PacketSink;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/** Writes frames as a classic little-endian pcap, each behind a radiotap header. */
final class PcapWriter {
  private static final int RECORD_HEADER = 16;
  private static final int RADIOTAP = 10;

  /** Where a frame lies in {@link #record}. */
  static final int FRAME = RECORD_HEADER + RADIOTAP;

  private static final int MAGIC = 0xA1B2C3D4;
  private static final int SNAPSHOT_LENGTH = 65535;
  private static final int LINK_RADIOTAP = 127;
  private static final int FLAGS_AND_RATE = 0b110;
  private static final int ENDS_IN_FCS = 0x10;
  private static final int FAILED_FCS = 0x40;
  private static final int MICROSECONDS = 1_000_000;

  private final PacketSink sink;
  private final byte[] record = new byte[FRAME + SignalField.LONGEST_FRAME];
  private final ByteBuffer fields = ByteBuffer.wrap(record).order(ByteOrder.LITTLE_ENDIAN);

  /** Writes the file's header at once, so that a capture with no frame is valid too. */
  PcapWriter(PacketSink sink) {
    this.sink = sink;
    fields.putInt(MAGIC).putShort((short) 2).putShort((short) 4).putLong(0);
    fields.putInt(SNAPSHOT_LENGTH).putInt(LINK_RADIOTAP);
    sink.accept(record, 0, fields.position());
  }

  /** Where to put the next frame, from {@link #FRAME} on. */
  byte[] record() {
    return record;
  }

  /** Writes that frame, whose {@code length} includes the FCS. */
  void write(double seconds, Rate rate, int length, boolean good) {
    long time = Math.round(seconds * MICROSECONDS);
    fields.clear();
    fields.putInt((int) (time / MICROSECONDS)).putInt((int) (time % MICROSECONDS));
    fields.putInt(RADIOTAP + length).putInt(RADIOTAP + length);
    fields.putShort((short) 0).putShort((short) RADIOTAP).putInt(FLAGS_AND_RATE);
    fields.put((byte) (good ? ENDS_IN_FCS : ENDS_IN_FCS | FAILED_FCS));
    fields.put((byte) (2 * rate.megabits()));
    sink.accept(record, 0, FRAME + length);
  }
}
