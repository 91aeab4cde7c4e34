package blocklock.hw;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;

class SampleCodecTest {
  @ParameterizedTest
  @CsvSource({
    "CF32,0000003f000080bf,0.5,-1",
    "cf32_be,3f000000bf800000,0.5,-1",
    "rf64_le,000000000000e03f,0.5,0",
    "cs16,00400080,0.5,-1",
    "Ci16_BE,40008000,0.5,-1",
    "cs8,4080,0.5,-1",
    "cu8,ff00,1,-1",
    "cu16_le,ffff0000,1,-1",
    "ru32_be,00000000,-1,0",
    "ci32_le,0000004000000080,0.5,-1",
    "ci24,000040000080,0.5,-1"
  })
  void knownBytesHaveKnownValues(String format, String hex, float i, float q) {
    SampleCodec codec = new SampleCodec(SampleFormat.parse(format));
    byte[] bytes = HexFormat.of().parseHex(hex);
    float[] re = {9};
    float[] im = {9};
    codec.decode(ByteBuffer.wrap(bytes), re, im, 0, 1);
    assertThat(new float[] {re[0], im[0]}).containsExactly(i, q);
    ByteBuffer again = ByteBuffer.allocate(bytes.length);
    codec.encode(re, im, 0, 1, again);
    assertThat(again.array()).isEqualTo(bytes);
  }

  @ParameterizedTest
  @EnumSource(SampleFormat.Component.class)
  void everyFormatComesBackWithinHalfAStep(SampleFormat.Component component) {
    int count = 5001;
    float[] re = new float[count + 3];
    float[] im = new float[count + 3];
    Random random = new Random(1);
    for (int i = 3; i < re.length; i++) {
      re[i] = random.nextFloat(-0.99f, 0.99f);
      im[i] = random.nextFloat(-0.99f, 0.99f);
    }
    for (int kind = 0; kind < 4; kind++) {
      SampleFormat format = new SampleFormat(component, kind % 2 == 0, kind < 2);
      assertThat(SampleFormat.parse(format.sigmfName())).isEqualTo(format);
      assertThat(SampleFormat.parse(format.toString())).isEqualTo(format);
      SampleCodec codec = new SampleCodec(format);
      ByteBuffer bytes = ByteBuffer.allocateDirect(count * format.bytesPerSample());
      float[] gotRe = new float[re.length];
      float[] gotIm = new float[re.length];
      codec.encode(re, im, 3, count, bytes);
      codec.decode(bytes.flip(), gotRe, gotIm, 3, count);
      float halfStep = (float) (1.01 * Math.pow(2, -8 * component.bytes()) + 6e-8);
      assertThat(gotRe).containsExactly(re, within(halfStep));
      assertThat(gotIm)
          .containsExactly(format.real() ? new float[re.length] : im, within(halfStep));
    }
  }

  @Test
  void allByteValuesAreScaledInOrder() {
    for (SampleFormat format : new SampleFormat[] {SampleFormat.CU8, SampleFormat.CS8}) {
      ByteBuffer bytes = ByteBuffer.allocate(512);
      for (int i = 0; i < 512; i++) {
        bytes.put((byte) (i / 2 - (format.equals(SampleFormat.CS8) ? 128 : 0)));
      }
      float[] re = new float[256];
      new SampleCodec(format).decode(bytes.flip(), re, new float[256], 0, 256);
      assertThat(re).isSorted().doesNotHaveDuplicates().startsWith(-1f);
    }
  }

  @Test
  void integersSaturateAndFloatsPassUnchanged() {
    float[] re = {7, Float.NaN};
    float[] im = {Float.NEGATIVE_INFINITY, -0f};
    ByteBuffer bytes = ByteBuffer.allocate(16);
    new SampleCodec(SampleFormat.CS16).encode(re, im, 0, 2, bytes);
    assertThat(HexFormat.of().formatHex(bytes.array(), 0, 8)).isEqualTo("ff7f008000000000");
    SampleCodec floats = new SampleCodec(SampleFormat.CF32);
    floats.encode(re, im, 0, 2, bytes.clear());
    float[] gotRe = new float[2];
    float[] gotIm = new float[2];
    floats.decode(bytes.flip(), gotRe, gotIm, 0, 2);
    assertThat(gotRe).isEqualTo(re);
    assertThat(gotIm).isEqualTo(im);
  }
}
