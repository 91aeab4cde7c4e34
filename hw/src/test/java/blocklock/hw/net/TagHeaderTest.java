package blocklock.hw.net;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.HexFormat;
import java.util.List;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.ByteRange;
import org.junit.jupiter.api.Test;

class TagHeaderTest {
  /** First sample 258, one tag. */
  private static final String START = "f05f01" + "0201000000000000" + "0100000000000000";

  private static final String TAG_OFFSET = "0300000000000000";

  private static ByteBuffer bytes(String hex) {
    return ByteBuffer.wrap(HexFormat.of().parseHex(hex));
  }

  @Test
  void deepNestingIsWalkedToTheSamples() {
    String nested = "07".repeat(100_000) + "06".repeat(100_001);
    ByteBuffer message = bytes(START + TAG_OFFSET + "02000161" + nested + "01" + "11".repeat(16));
    assertThat(TagHeader.skip(message)).isEqualTo(258);
    assertThat(message.remaining()).isEqualTo(16);
  }

  @Test
  void samplesThatBeginLikeAHeaderAreLeftAlone() {
    ByteBuffer message = bytes("f05f01" + "3f".repeat(61));
    assertThat(TagHeader.skip(message)).isEqualTo(TagHeader.ABSENT);
    assertThat(message.position()).isZero();
  }

  @Property(seed = "1", tries = 300)
  void anyTagIsEitherWalkedOrLeftAlone(@ForAll List<@ByteRange(min = -1, max = 14) Byte> tag) {
    ByteBuffer message = ByteBuffer.allocate(27 + tag.size()).put(bytes(START + TAG_OFFSET));
    tag.forEach(message::put);
    long index = TagHeader.skip(message.flip());
    assertThat(index).isEqualTo(message.position() == 0 ? TagHeader.ABSENT : 258);
  }
}
