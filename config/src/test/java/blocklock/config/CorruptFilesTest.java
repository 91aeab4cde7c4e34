package blocklock.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.simulate.Impairments;
import blocklock.dsp.simulate.Transmission;
import blocklock.dsp.waveform.Waveform;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import net.jqwik.api.Arbitraries;
import net.jqwik.api.Arbitrary;
import net.jqwik.api.Combinators;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.Provide;

class CorruptFilesTest {
  private static final byte[] PUNCTUATION = "[]{}\"'=,.#\\\n-+:_ 0e9".getBytes(UTF_8);

  @Provide
  Arbitrary<String> texts() {
    return Arbitraries.of("sc-link", "sc-ddst", "ofdm-cp", "ofdm-zp", "fmt", "dab-1", "lte-1.4")
        .map(WaveformFiles::builtInText);
  }

  @Provide
  Arbitrary<List<String>> overrides() {
    Arbitrary<String> values =
        Arbitraries.of(
            "",
            "0",
            "1",
            "-1",
            "4",
            "7",
            "0.5",
            "32768",
            "2147483647",
            "-2147483647",
            "1e300",
            "nan",
            "inf",
            "true",
            "zp",
            "ofdm",
            "none",
            "1/4",
            "1/0",
            "[]",
            "[1]",
            "[[1,2]]",
            "{}",
            "[[0,1,1,0]]",
            "[[-2147483647,2147483647]]",
            "[[]]",
            "1979-05-27",
            "\"",
            "{a=1}");
    Arbitrary<String> keys =
        Arbitraries.oneOf(Arbitraries.of(Keys.KNOWN), Arbitraries.of(Keys.TABLES));
    return Combinators.combine(keys, values).as((k, v) -> k + "=" + v).list().ofMaxSize(2);
  }

  @Property(tries = 500, seed = "1")
  void damagedBytesGiveAWaveformOrOneLine(@ForAll("texts") String text, @ForAll long seed) {
    Random random = new Random(seed);
    byte[] whole = text.getBytes(UTF_8);
    byte[] bytes =
        Arrays.copyOf(
            whole, random.nextBoolean() ? whole.length : 1 + random.nextInt(whole.length));
    for (int hits = random.nextInt(4); hits > 0; hits--) {
      bytes[random.nextInt(bytes.length)] =
          random.nextBoolean()
              ? (byte) random.nextInt()
              : PUNCTUATION[random.nextInt(PUNCTUATION.length)];
    }
    worksOrExplains(() -> WaveformFiles.parse("w", TextEncoding.decode(bytes, "w"), List.of()));
  }

  @Property(tries = 500, seed = "1")
  void anyOverridesGiveAWaveformOrOneLine(
      @ForAll("texts") String text, @ForAll("overrides") List<String> overrides) {
    worksOrExplains(() -> WaveformFiles.parse("w", text, overrides));
  }

  private static void worksOrExplains(Supplier<WaveformFile> loading) {
    Waveform waveform;
    try {
      waveform = loading.get().waveform();
    } catch (WaveformFileException refusal) {
      assertThat(refusal.getMessage()).hasLineCount(1).hasSizeLessThan(300);
      return;
    }
    Iq samples = new Transmission(waveform, Impairments.NONE, waveform.rate(), 2, 1).readAll();
    assertThat(samples.meanPower(0, samples.length())).isPositive().isFinite();
  }
}
