package blocklock.dsp.standard.dab;

import static org.assertj.core.api.Assertions.assertThat;

import blocklock.dsp.coding.Bits;
import blocklock.dsp.coding.Crc;
import blocklock.dsp.standard.PacketSink;
import blocklock.dsp.standard.dab.DabTransmitter.Stream;
import java.util.Arrays;
import java.util.List;

/** An ETI frame, taken apart. */
@SuppressWarnings("ArrayRecordComponent") // never compared
record ReceivedFrame(byte[] bytes) {
  static PacketSink into(List<ReceivedFrame> frames) {
    return (bytes, from, count) ->
        frames.add(new ReceivedFrame(Arrays.copyOfRange(bytes, from, from + count)));
  }

  boolean marked() {
    return bytes[0] != (byte) 0xFF;
  }

  /** Checks the frame's own form, and its place in the count. */
  void assertNumbered(int count) {
    int main = 12 + 4 * (bytes[5] & 127);
    int end = 8 + 4 * Bits.get(bytes, 53, 11);
    assertThat(bytes).hasSize(6144);
    assertThat(Bits.get(bytes, 8, 24)).isEqualTo(count % 2 == 0 ? 0xF8C549 : 0x073AB6);
    assertThat(bytes[4] & 0xFF).isEqualTo(count % 250);
    assertThat(Bits.get(bytes, 48, 5)).isEqualTo(count % 8 * 4 + 1);
    assertThat(Crc.CCITT.holds(bytes, 32, 8 * (main - 6))).isTrue();
    assertThat(Crc.CCITT.holds(bytes, 8 * main, 8 * (end - main))).isTrue();
  }

  void assertCarries(DabTransmitter sent, int frame) {
    List<Stream> streams = sent.streams(frame);
    assertThat(bytes[5] & 127).as("streams of frame %d", frame).isEqualTo(streams.size());
    int at = 12 + 4 * streams.size() + 96;
    for (int i = 0; i < streams.size(); i++) {
      Stream stream = streams.get(i);
      byte[] data = stream.data(frame);
      assertThat(Bits.get(bytes, 64 + 32 * i, 32))
          .isEqualTo(
              stream.id() << 26
                  | stream.start() << 16
                  | stream.protection().type() << 10
                  | (data.length / 8));
      assertThat(Arrays.copyOfRange(bytes, at, at + data.length))
          .as("frame %d", frame)
          .isEqualTo(data);
      at += data.length;
    }
  }

  void assertWhole(DabTransmitter sent, int frame) {
    assertThat(marked()).isFalse();
    assertNumbered(sent.count(frame));
    assertCarries(sent, frame);
    int main = 12 + 4 * (bytes[5] & 127);
    assertThat(Arrays.copyOfRange(bytes, main, main + 96)).isEqualTo(sent.fic(frame));
  }
}
