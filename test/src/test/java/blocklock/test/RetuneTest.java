package blocklock.test;

import static org.assertj.core.api.Assertions.assertThat;

import blocklock.config.WaveformFile;
import blocklock.config.WaveformFiles;
import blocklock.hw.RadioSettings;
import blocklock.hw.soapy.SoapySource;
import blocklock.receiver.output.Recorder;
import blocklock.receiver.pipeline.Receiver;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.FutureTask;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.Test;

class RetuneTest extends RadioFixture {
  @Test
  void aRecordingStartsACaptureWhereTheRadioWasRetuned() throws Exception {
    Path path = folder.resolve("a.sigmf-meta");
    WaveformFile file = WaveformFiles.load("ofdm-cp", List.of("rate=20e3"));
    long gaps;
    Semaphore recorded = new Semaphore(0);
    try (SoapySource source = open("", RadioSettings.of(20e3, 100e6, 20.0));
        Recorder recorder = new Recorder(path, source.info(), 20e3)) {
      Receiver receiver =
          Receiver.of(file.waveform(), file.receiver())
              .tap(recorder)
              .tap((samples, count, lost) -> recorded.release(count))
              .build(source);
      FutureTask<Void> running =
          new FutureTask<>(
              () -> {
                receiver.run();
                return null;
              });
      new Thread(running).start();
      recorded.acquire(2000);
      source.setFrequencyHz(433e6);
      source.setGainDb(20); // marks in the account how many samples had come by now
      recorded.acquire((int) movedByLastGain());
      receiver.stop();
      running.get();
      gaps = receiver.status().gaps();
    }
    JsonNode captures = new ObjectMapper().readTree(path.toFile()).get("captures");
    // On a busy machine the ring may overflow, and each gap starts a capture too.
    List<Double> frequencies =
        captures.findValues("core:frequency").stream().map(JsonNode::asDouble).toList();
    assertThat(frequencies)
        .isSorted()
        .containsOnly(100e6, 433e6)
        .hasSizeLessThanOrEqualTo(2 + (int) gaps);
    JsonNode retuned = captures.get(frequencies.indexOf(433e6));
    assertThat(retuned.get("core:sample_start").asLong()).isBetween(2000L, movedByLastGain());
  }

  private long movedByLastGain() throws IOException {
    return radio.events("LNA").get(1).moved();
  }
}
