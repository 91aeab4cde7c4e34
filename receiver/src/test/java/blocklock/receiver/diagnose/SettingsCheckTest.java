package blocklock.receiver.diagnose;

import static org.assertj.core.api.Assertions.assertThat;

import blocklock.config.WaveformFile;
import blocklock.config.WaveformFiles;
import blocklock.dsp.simulate.Impairments;
import blocklock.dsp.simulate.Transmission;
import blocklock.dsp.waveform.Waveform;
import blocklock.receiver.pipeline.Receiver;
import blocklock.receiver.pipeline.ReceiverBuilder;
import blocklock.receiver.transmit.SimulatedSource;
import java.io.IOException;
import java.util.List;
import java.util.Objects;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SettingsCheckTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          ofdm-cp | qpsk  | qpsk  | false | 30 |
          ofdm-cp | 64qam | 64qam | false | 19 |
          sc-pm   | qpsk  | qpsk  | false | 8  |
          sc-pm   | qpsk  | qpsk  | false | -20 |
          ofdm-cp | 16qam | qpsk  | false | 30 | the symbols are 16qam and not qpsk; add --set constellation=16qam
          ofdm-cp | qpsk  | 64qam | false | 30 | the symbols are qpsk and not 64qam; add --set constellation=qpsk
          sc-pm   | 16qam | qpsk  | false | 30 | the symbols are 16qam and not qpsk; add --set constellation=16qam
          sc-ddst | bpsk  | bpsk  | true  | 25 | the spectrum is mirrored; add --swap-iq
          dvbt-2k | 64qam | 16qam | true  | 30 | the spectrum is mirrored, and the symbols are 64qam and not 16qam; add --swap-iq and add --set constellation=64qam
          """)
  void whatDoesNotFitIsNamedAndNothingElse(
      String name, String sent, String told, boolean mirrored, double snrDb, String advice)
      throws IOException {
    Waveform waveform = WaveformFiles.load(name, List.of("constellation=" + sent)).waveform();
    WaveformFile file = WaveformFiles.load(name, List.of("constellation=" + told));
    Impairments link = Impairments.builder().snrDb(snrDb).swapIq(mirrored).build();
    int blocks = waveform.blockSize() > 1000 ? 40 : 600;
    var source = new SimulatedSource(new Transmission(waveform, link, waveform.rate(), blocks, 1));
    ReceiverBuilder builder = Receiver.of(file.waveform(), file.receiver());
    SettingsCheck check = new SettingsCheck(builder, source.info());
    Receiver receiver = builder.build(source);
    receiver.run();
    check.finish(receiver, false);
    assertThat(check.advice()).isEqualTo(Objects.requireNonNullElse(advice, ""));
  }
}
