package blocklock.dsp.standard.dvbt;

import static org.assertj.core.api.Assertions.assertThat;

import blocklock.dsp.coding.Bits;
import blocklock.dsp.coding.ReedSolomon;
import blocklock.dsp.coding.ShiftRegister;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OuterDecoderTest {
  private static final int PACKETS = 200;

  private final Random random = new Random(1);
  private final byte[] stream = stream();
  private final List<Integer> numbers = new ArrayList<>();
  private int marked;
  private final OuterDecoder decoder = new OuterDecoder(this::check);

  private static byte[] packet(int number) {
    byte[] packet = new byte[188];
    new Random(number).nextBytes(packet);
    Bits.put(packet, 0, 32, 0x47 << 24 | number);
    return packet;
  }

  private static byte[] stream() {
    byte[] stream = new byte[204 * (PACKETS + 11)];
    ShiftRegister scrambler = new ShiftRegister(0, 14, 15);
    for (int number = 0; number < PACKETS; number++) {
      byte[] word = Arrays.copyOf(packet(number), 204);
      if (number % 8 == 0) {
        scrambler.restart(0b000_0000_1010_1001);
        word[0] = (byte) 0xB8;
      }
      byte[] noise = scrambler.nextBytes(188);
      for (int i = 1; i < 188; i++) {
        word[i] ^= noise[i - 1];
      }
      new ReedSolomon().encode(word);
      for (int i = 0; i < 204; i++) {
        stream[204 * (number + i % 12) + i] = word[i];
      }
    }
    return Arrays.copyOf(stream, 204 * PACKETS);
  }

  private void check(byte[] bytes, int offset, int count) {
    byte[] packet = Arrays.copyOfRange(bytes, offset, offset + count);
    assertThat(packet[0]).isEqualTo((byte) 0x47);
    if (packet[1] < 0) {
      marked++;
    } else {
      numbers.add(Bits.get(packet, 8, 24));
      assertThat(packet).isEqualTo(packet(Bits.get(packet, 8, 24)));
    }
  }

  private void feed(int from, int to) {
    decoder.accept(Arrays.copyOfRange(stream, from, to), to - from);
  }

  @Test
  void everyWholePacketComesOutFromAnyStartAndThroughABurstOf84Bytes() {
    for (int i = 20_000; i < 20_084; i++) {
      stream[i] ^= (byte) (1 << random.nextInt(8));
    }
    feed(3 * 204 - 77, stream.length);
    decoder.finish();
    assertThat(numbers).isEqualTo(IntStream.range(3, PACKETS - 11).boxed().toList());
    assertThat(marked).isZero();
    assertThat(decoder.correctedBits()).isEqualTo(84);
  }

  @Test
  void erasedPacketsAreMarkedAndCounted() {
    Arrays.fill(stream, 204 * 50, 204 * 90, (byte) 0);
    feed(0, stream.length);
    decoder.finish();
    assertThat(decoder.bad()).isEqualTo(marked).isEqualTo(40 + 11);
    assertThat(decoder.good()).isEqualTo(PACKETS - 11 - marked);
  }

  /** A loss of whole packets leaves the sync bytes in place, and moves only the scrambler. */
  @ParameterizedTest
  @ValueSource(ints = {1, 100, 204, 3 * 204, 7 * 204, 8 * 204})
  void bytesLostWithoutNoticeGiveNoWrongPacket(int lost) {
    feed(0, 20_000);
    feed(20_000 + lost, stream.length);
    decoder.finish();
    assertThat(numbers).isSorted().hasSizeGreaterThanOrEqualTo(PACKETS - 11 - 13 - lost / 204);
  }

  @Test
  void noWrongPacketIsUnmarkedWhereHalfOfThemFail() {
    for (int trial = 0; trial < 40; trial++) {
      byte[] noisy = stream.clone();
      for (int i = 0; i < noisy.length; i++) {
        noisy[i] ^= (byte) (random.nextDouble() < 0.04 ? random.nextInt(256) : 0);
      }
      decoder.accept(noisy, noisy.length - 204 * (trial % 8));
    }
    assertThat(numbers).hasSizeBetween(2000, 5000);
  }
}
