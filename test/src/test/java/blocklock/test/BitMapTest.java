package blocklock.test;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.FloatBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BitMapTest {
  /** EN 300 744, figure 9a: the level of 64-QAM's axis for its three bits. */
  private static final int[] LEVELS = {7, 5, 1, 3, -7, -5, -1, -3};

  @TempDir Path folder;

  private void run(String words) throws Exception {
    String[] all = (words + " -w dvbt-2k --set constellation=64qam").split(" ");
    Program.run(Program.command((Object[]) all).directory(folder.toFile())).expect(0);
  }

  private byte[] read(String name) throws Exception {
    return Files.readAllBytes(folder.resolve(name));
  }

  private FloatBuffer floats(String name) throws Exception {
    return ByteBuffer.wrap(read(name)).order(ByteOrder.LITTLE_ENDIAN).asFloatBuffer();
  }

  @Test
  void everyFileOfBitsFollowsTheMapOfDvbt() throws Exception {
    run("tx a --blocks 60 --bits sent");
    run("rx a.sigmf-meta --out out --bits bits --llrs llrs");
    byte[] bits = read("out/bits.bin");
    assertThat(bits).hasSizeGreaterThan(50 * 1134).isEqualTo(read("bits"));
    assertThat(read("sent")).startsWith(Arrays.copyOf(bits, 500));
    FloatBuffer llrs = floats("llrs");
    FloatBuffer symbols = floats("out/symbols.sigmf-data");
    for (int axis = 0; axis < 1400; axis++) {
      int label = 0;
      for (int k = 0, i = axis / 2 * 6 + axis % 2; k < 3; k++, i += 2) {
        int bit = bits[i / 8] >> (7 - i % 8) & 1;
        assertThat(llrs.get(i) < 0).isEqualTo(bit == 1);
        label = 2 * label + bit;
      }
      assertThat(symbols.get(axis) * Math.sqrt(42)).isCloseTo(LEVELS[label], within(1.0));
    }
  }
}
