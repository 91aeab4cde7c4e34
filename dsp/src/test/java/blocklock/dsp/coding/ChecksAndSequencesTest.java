package blocklock.dsp.coding;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class ChecksAndSequencesTest {
  private static final byte[] DIGITS = "123456789".getBytes(US_ASCII);

  @Test
  void crcsHaveTheirCataloguedCheckValues() {
    assertThat(Crc.CCITT.of(DIGITS, 0, 72)).isEqualTo(0xD64E);
    assertThat(new Crc(8, 0x1D, 0xFF, 0xFF).of(DIGITS, 0, 72)).isEqualTo(0x4B);
    assertThat(new Crc(32, 0x04C11DB7, -1, -1).of(DIGITS, 0, 72)).isEqualTo(0xFC891918);
    assertThat(new Crc(3, 0x3, 0, 0x7).of(DIGITS, 0, 72)).isEqualTo(0x4);
  }

  @Test
  void aCrcNeedNotStartAtAByte() {
    byte[] shifted = new byte[12];
    for (int i = 0; i < DIGITS.length; i++) {
      Bits.put(shifted, 3 + 8 * i, 8, DIGITS[i]);
    }
    Crc.CCITT.append(shifted, 3, 72);
    assertThat(Bits.get(shifted, 75, 16)).isEqualTo(0xD64E);
    assertThat(Crc.CCITT.holds(shifted, 3, 72)).isTrue();
    shifted[4] ^= 1;
    assertThat(Crc.CCITT.holds(shifted, 3, 72)).isFalse();
  }

  @Test
  void theDabScramblerStartsAsItsStandardPrints() {
    assertThat(new ShiftRegister(-1, 9, 5).nextBytes(2)).containsExactly(0x07, 0xBE);
  }
}
