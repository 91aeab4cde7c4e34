package blocklock.config;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import blocklock.dsp.waveform.Constellation;
import blocklock.dsp.waveform.ReceiverSettings.SyncMethod;
import blocklock.dsp.waveform.Waveform;
import blocklock.dsp.waveform.Waveform.Guard;
import blocklock.dsp.waveform.Waveform.Pilot;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class WaveformFilesTest {
  private static final String TEXT =
      """
      block_size = 20  # 20 µs
      guard = "ZP"
      guard_length = 4.0
      constellation = " 16QAM"
      pilots = [[0, 3, 1, -0.5]]
      [receiver]
      sync = "Rank_ZP"
      """;

  @TempDir Path folder;

  private WaveformFile load(byte[] bytes) throws IOException {
    return WaveformFiles.load(Files.write(folder.resolve("w.toml"), bytes).toString(), List.of());
  }

  @ParameterizedTest
  @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE", "windows-1252"})
  void aFileReadsTheSameHoweverItWasSaved(String charset) throws IOException {
    Waveform expected =
        Waveform.builder(20, 4)
            .guard(Guard.ZP)
            .constellation(Constellation.QAM16)
            .pilots(List.of(new Pilot(0, 3, 1, -0.5)))
            .build();
    for (String mark : charset.startsWith("UTF") ? List.of("", "\uFEFF") : List.of("")) {
      for (String newline : List.of("\n", "\r\n", "\r")) {
        WaveformFile file = load((mark + TEXT.replace("\n", newline)).getBytes(charset));
        assertThat(file.waveform()).isEqualTo(expected);
        assertThat(file.receiver().sync()).isEqualTo(SyncMethod.RANK_ZP);
      }
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '`',
      textBlock =
          """
          guard_length | gaurd_length | w line 3: unknown key 'gaurd_length'; did you mean 'guard_length'?
          sync | synk | w line 7: unknown key 'receiver.synk'; did you mean 'receiver.sync'?
          [receiver] | [reciever] | w line 6: unknown key 'reciever'; did you mean 'receiver'?
          [receiver] | # | w line 7: unknown key 'sync'; did you mean 'receiver.sync'?
          sync | rate | did you mean 'rate'? It belongs above the first [table].
          = 20 | = 2000000000 | w line 1: block_size must be from 4 to 32768, not 2000000000
          = 20 | = 99999999999 | w line 1: block_size is far too large
          4.0 | 4.5 | w line 3: guard_length must be a whole number, not 4.5
          "ZP" | ZP | w line 2: not valid TOML at 'guard = ZP'
          "ZP" | "none" | w line 2: guard must be one of cp, zp, not "none"
          "ZP" | "cp" | w line 7: receiver.sync = "rank-zp" needs guard = "zp"
          [[0, 3, 1, -0.5]] | [0, 3, 1, 0] | w line 5: pilots must be a list of lists
          block_size | # | w: block_size is missing
          """)
  void aMistakeGetsItsLineAndItsCure(String right, String wrong, String message) {
    assertThatThrownBy(() -> WaveformFiles.parse("w", TEXT.replace(right, wrong), List.of()))
        .isInstanceOf(WaveformFileException.class)
        .hasMessageContaining(message);
  }

  @Test
  void quotedNumbersAndNoBreakSpacesAreRead() throws IOException {
    byte[] bytes = TEXT.replace(" = 20", "\u00A0= \"24\"").getBytes(StandardCharsets.UTF_8);
    assertThat(load(bytes).waveform().blockSize()).isEqualTo(24);
  }

  @Test
  void aDescriptionInALegacyCodePageIsNotGuessedAt() {
    byte[] bytes = ("description = \"café\"\n" + TEXT).getBytes(StandardCharsets.ISO_8859_1);
    assertThatThrownBy(() -> load(bytes)).hasMessageContaining("line 1: this line is not UTF-8");
  }

  @Test
  void overridesTakeBareTextAndCanRemoveATable() throws IOException {
    var overrides =
        List.of("constellation=64qam", "guard_length = 1/8", "periodic_modulation=", "rate=2e6");
    Waveform waveform = WaveformFiles.load("SC-PM", overrides).waveform();
    assertThat(waveform.constellation()).isEqualTo(Constellation.QAM64);
    assertThat(waveform.guardLengths()).containsExactly(4);
    assertThat(waveform.periodicModulation()).isNull();
    assertThat(waveform.rate()).isEqualTo(2e6);
  }

  @Test
  void aWaveformWithoutPilotsCanStillBeSent() throws IOException {
    assertThat(WaveformFiles.loadForSending("sc-cp", List.of("pilots=")).waveform().pilots())
        .isEmpty();
  }

  @Test
  void whatIsNoWaveformFileIsRefusedAtOnce() {
    assertThatThrownBy(() -> load(new byte[(1 << 20) + 1])).hasMessageContaining("1 MiB");
    assertThatThrownBy(() -> load(new byte[100])).hasMessageContaining("not text");
    assertThatThrownBy(() -> WaveformFiles.parse("w", "a=" + "[".repeat(100_000), List.of()))
        .hasMessageContaining("nested too deeply");
    assertThatThrownBy(() -> WaveformFiles.load("dab1", List.of()))
        .hasMessageContaining("did you mean dab-1?");
  }
}
