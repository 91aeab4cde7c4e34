package blocklock.dsp.coding;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Random;
import org.junit.jupiter.api.Test;

class ReedSolomonTest {
  private final ReedSolomon code = new ReedSolomon();

  @Test
  void theGeneratorIsThatOfDvb() {
    byte[] word = new byte[17];
    word[0] = 1;
    code.encode(word);
    assertThat(word)
        .containsExactly(1, 59, 13, 104, 189, 68, 209, 30, 8, 163, 65, 41, 229, 98, 50, 36, 59);
  }

  @Test
  void upToEightBytesAreCorrectedAndMoreAreLeftAlone() {
    Random random = new Random(1);
    for (int trial = 0; trial < 3000; trial++) {
      byte[] sent = new byte[204];
      random.nextBytes(sent);
      code.encode(sent);
      byte[] spoilt = sent.clone();
      int errors = trial % 15;
      int bits = 0;
      for (int place : random.ints(0, 204).distinct().limit(errors).toArray()) {
        int error = 1 + random.nextInt(255);
        spoilt[place] ^= (byte) error;
        bits += Integer.bitCount(error);
      }
      byte[] word = spoilt.clone();
      int most = 7 + trial % 2;
      assertThat(code.correct(word, most)).isEqualTo(errors <= most ? errors : -1);
      assertThat(word).isEqualTo(errors <= most ? sent : spoilt);
      assertThat(code.correctedBits()).isEqualTo(errors <= most ? bits : 0);
    }
  }
}
