package blocklock.test;

import static org.assertj.core.api.Assertions.assertThat;

import blocklock.dsp.demodulate.Block;
import blocklock.dsp.demodulate.BlockReceiver;
import blocklock.dsp.demodulate.Demodulator;
import blocklock.dsp.frontend.FrontEnd;
import blocklock.dsp.frontend.Tuning;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.standard.wifi.Wifi;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;

/** Wi-Fi received through the front end and the chain, with all that came out. */
final class WifiCapture {
  @SuppressWarnings("ArrayRecordComponent") // compared by its parts
  record Frame(long microseconds, int megabits, boolean marked, byte[] bytes) {}

  final ByteArrayOutputStream pcap = new ByteArrayOutputStream();
  final List<Block> blocks = new ArrayList<>();
  final Wifi wifi = new Wifi(pcap::write);
  final BlockReceiver receiver;
  private final Tuning tuning;

  WifiCapture(double rateHz, double offsetHz) {
    tuning = new Tuning(wifi.outline(), rateHz, offsetHz);
    receiver =
        wifi.receiver(
            tuning,
            Demodulator.Options.PLAIN,
            block -> {
              blocks.add(new Block(block.count));
              block.copyTo(blocks.get(blocks.size() - 1), false);
            });
  }

  static WifiCapture of(Iq samples) {
    return new WifiCapture(20e6, 0).receive(samples, 4096);
  }

  WifiCapture receive(Iq samples, int chunk) {
    FrontEnd frontEnd = new FrontEnd(tuning, FrontEnd.Options.PLAIN, chunk);
    Iq piece = new Iq(chunk + FrontEnd.HEADROOM);
    for (int from = 0; from < samples.length(); from += chunk) {
      int count = Math.min(chunk, samples.length() - from);
      samples.copyTo(from, piece, 0, count);
      receiver.accept(piece, frontEnd.process(piece, count, from + count == samples.length()));
    }
    receiver.finish();
    return this;
  }

  long count(String key) {
    return (Long) wifi.decoded().get(key);
  }

  /** The frames that are not marked as bad. */
  List<byte[]> good() {
    return frames().stream().filter(frame -> !frame.marked()).map(Frame::bytes).toList();
  }

  List<Frame> frames() {
    ByteBuffer file = ByteBuffer.wrap(pcap.toByteArray()).order(ByteOrder.LITTLE_ENDIAN);
    assertThat(file.getInt(0)).isEqualTo(0xA1B2C3D4);
    List<Frame> frames = new ArrayList<>();
    for (file.position(24); file.hasRemaining(); ) {
      long time = file.getInt() * 1_000_000L + file.getInt();
      byte[] bytes = new byte[file.getInt() - 10];
      file.position(file.position() + 12);
      boolean marked = (file.get() & 0x40) != 0;
      frames.add(new Frame(time, file.get() / 2, marked, bytes));
      file.get(bytes);
    }
    return frames;
  }
}
