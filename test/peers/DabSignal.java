package blocklock.dsp.standard.dab;

import blocklock.dsp.simulate.Impairments;
import blocklock.dsp.simulate.Transmission;
import blocklock.dsp.standard.PacketSink;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.stream.IntStream;

/** {@code DabSignal FILE FRAMES} writes a full ensemble as cf32, from the tests' transmitter. */
final class DabSignal {
  private static final int CHUNK = 1 << 16;

  private DabSignal() {}

  public static void main(String[] args) throws IOException {
    // Six sub-channels of 192 kbit/s at protection level 3-A fill all 864 capacity units.
    var streams =
        IntStream.range(0, 6)
            .mapToObj(i -> DabTransmitter.Stream.equal(i + 1, 144 * i, 0, 2, 144))
            .toList();
    var waveform = new Dab(PacketSink.NONE).outline();
    Impairments link =
        Impairments.builder()
            .snrDb(15)
            .cfoHz(2100)
            .clockPpm(20)
            .echo(new Impairments.Echo(100, 0.4, 90))
            .amplitude(0.2)
            .build();
    long blocks = 76 * Long.parseLong(args[1]);
    var air =
        new Transmission(
            waveform, link, waveform.rate(), blocks, 1, new DabTransmitter(0, streams));
    float[] re = new float[CHUNK];
    float[] im = new float[CHUNK];
    ByteBuffer bytes = ByteBuffer.allocate(8 * CHUNK).order(ByteOrder.LITTLE_ENDIAN);
    try (var file =
        FileChannel.open(
            Path.of(args[0]), StandardOpenOption.CREATE_NEW, StandardOpenOption.WRITE)) {
      for (int count; (count = air.read(re, im, CHUNK)) > 0; bytes.clear()) {
        for (int i = 0; i < count; i++) {
          bytes.putFloat(re[i]).putFloat(im[i]);
        }
        for (bytes.flip(); bytes.hasRemaining(); ) {
          file.write(bytes);
        }
      }
    }
  }
}
