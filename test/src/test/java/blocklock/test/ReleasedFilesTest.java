package blocklock.test;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import blocklock.config.WaveformFile;
import blocklock.config.WaveformFiles;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.simulate.Impairments;
import blocklock.dsp.simulate.Transmission;
import blocklock.dsp.waveform.ReceiverSettings;
import blocklock.dsp.waveform.ReceiverSettings.ChannelMethod;
import blocklock.dsp.waveform.ReceiverSettings.EqualizerMethod;
import blocklock.dsp.waveform.ReceiverSettings.SyncMethod;
import blocklock.dsp.waveform.Waveform;
import blocklock.hw.SampleSource;
import blocklock.hw.file.RecordingOptions;
import blocklock.hw.file.Recordings;
import blocklock.receiver.output.BitOutput;
import blocklock.receiver.pipeline.Receiver;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

/** What users stored with release 0.1.0 still opens whole, and means the same. */
class ReleasedFilesTest {
  private static final Path RELEASED = Path.of("src/test/resources/released/0.1.0");
  private static final Path RECORDINGS = RELEASED.resolve("recordings");

  @TempDir Path folder;

  static List<String> waveforms() throws IOException {
    try (Stream<Path> files = Files.list(RELEASED.resolve("waveforms"))) {
      List<String> names =
          files
              .map(path -> path.getFileName().toString())
              .filter(name -> name.endsWith(".toml"))
              .map(name -> name.replace(".toml", ""))
              .sorted()
              .toList();
      assertThat(names).hasSize(23);
      return names;
    }
  }

  @ParameterizedTest
  @MethodSource("waveforms")
  void aWaveformFileDescribesTheSameSignal(String name) throws IOException {
    Waveform waveform = load(name).waveform();
    double rate = waveform.rate() * (waveform.shaped() ? 2 : 1);
    Iq sent = new Transmission(waveform, Impairments.NONE, rate, 80, 1).readAll();
    Iq kept = samples(RELEASED.resolve("waveforms/" + name + ".cf32"), 127);
    // Whether a pulse's very last tap counts depends on the processor's vector width, as it did
    // then.
    double tolerance = waveform.shaped() ? 1e-2 : 1e-3;
    for (int i = 0; i < kept.length(); i++) {
      int at = (int) ((long) i * sent.length() / kept.length());
      assertThat(Math.hypot(sent.re[at] - kept.re[i], sent.im[at] - kept.im[i]))
          .isLessThan(tolerance);
    }
  }

  @Test
  void theKeysThatLeaveTheSignalAloneKeepTheirMeaning() throws IOException {
    WaveformFile file = load("keys-single-carrier");
    assertThat(file.description()).isEqualTo("Every key of a shaped single carrier");
    assertThat(file.waveform().rate()).isEqualTo(250e3);
    assertThat(file.payloadOrDefault().frameBlocks()).isEqualTo(4);
    assertThat(file.receiver())
        .isEqualTo(
            new ReceiverSettings(
                SyncMethod.UML_MULTIPATH,
                ChannelMethod.PERIODIC_MODULATION,
                EqualizerMethod.DFE,
                0,
                48));
    assertThat(load("keys-padded").receiver())
        .isEqualTo(
            new ReceiverSettings(
                SyncMethod.RANK_ZP, ChannelMethod.SUBSPACE, EqualizerMethod.ZF, 2, 40));
  }

  /** One waveform sends data on carrier 0, some of which release 0.1.0 removed as DC. */
  @ParameterizedTest
  @CsvSource({
    "keys-single-carrier, 0",
    "keys-padded, 0",
    "keys-training, 0",
    "keys-pilot-grid, 40",
    "keys-frame, 0"
  })
  void aRecordingGivesTheBitsThatWereSent(String name, int wrongBytesThen) throws IOException {
    WaveformFile file = load(name);
    Path bits = folder.resolve("bits.bin");
    try (var output = new BitOutput(bits.toString(), file.waveform().constellation())) {
      Receiver.of(file.waveform(), file.receiver())
          .output(output)
          .build(open(RECORDINGS.resolve(name + ".sigmf-meta")))
          .run();
    }
    byte[] sent = Files.readAllBytes(RECORDINGS.resolve(name + ".bits"));
    byte[] received = Files.readAllBytes(bits);
    assertThat(received).hasSameSizeAs(sent);
    assertThat(IntStream.range(0, sent.length).filter(i -> received[i] != sent[i]).count())
        .isLessThanOrEqualTo(wrongBytesThen);
  }

  @ParameterizedTest
  @CsvSource({"payload.sigmf-meta, sc-link", "payload-dvbt-2k.cs8, dvbt-2k"})
  void aFileThatWasSentArrives(String recording, String builtIn) throws Exception {
    Path file = folder.resolve("payload.txt");
    Program.run("rx", RECORDINGS.resolve(recording), "-w", builtIn, "--payload", file).expect(0);
    assertThat(file).hasSameBinaryContentAs(RECORDINGS.resolve("payload.txt"));
  }

  @Test
  void aRecordedStreamHoldsItsSourcesSamplesRateAndFrequency() throws IOException {
    Iq sent = samples(RECORDINGS.resolve("sent.sigmf-meta"), 10442);
    Iq recorded = samples(RECORDINGS.resolve("recorded.sigmf-meta"), 10442);
    assertThat(recorded.re).isEqualTo(sent.re);
    assertThat(recorded.im).isEqualTo(sent.im);
    try (SampleSource source = open(RECORDINGS.resolve("recorded.sigmf-meta"))) {
      assertThat(source.info().rateHz()).hasValue(1e6);
      assertThat(source.info().frequencyHz()).hasValue(433.92e6);
    }
  }

  @Test
  void anOutputFolderOpensAndIsWrittenInTheSameForm() throws Exception {
    Path then = RELEASED.resolve("out");
    Program.run("rx", RECORDINGS.resolve("recorded.sigmf-meta"), "-w", "ofdm-cp", "--out", folder)
        .expect(0);
    assertThat(folder.resolve("bits.bin")).hasSameBinaryContentAs(then.resolve("bits.bin"));

    // A better estimator may move the symbols, but by less than the noise, which is at -21.6 dB.
    Iq symbols = samples(then.resolve("symbols.sigmf-meta"), 128 * 48);
    Iq moved = samples(folder.resolve("symbols.sigmf-meta"), 128 * 48);
    for (int i = 0; i < moved.length(); i++) {
      moved.set(i, moved.re[i] - symbols.re[i], moved.im[i] - symbols.im[i]);
    }
    assertThat(moved.meanPower(0, moved.length())).isLessThan(0.005);

    List<String> table = Files.readAllLines(then.resolve("blocks.csv"));
    List<String> tableNow = Files.readAllLines(folder.resolve("blocks.csv"));
    assertThat(tableNow).hasSameSizeAs(table).startsWith(table.get(0));
    for (int line = 1; line < table.size(); line++) {
      assertThat(startSample(tableNow.get(line)))
          .isCloseTo(startSample(table.get(line)), within(1L));
    }

    JsonNode summary = new ObjectMapper().readTree(then.resolve("summary.json").toFile());
    JsonNode summaryNow = new ObjectMapper().readTree(folder.resolve("summary.json").toFile());
    for (var field : summary.properties()) {
      assertThat(summaryNow.path(field.getKey()).getNodeType())
          .as(field.getKey())
          .isEqualTo(field.getValue().getNodeType());
    }
  }

  private static long startSample(String line) {
    return Long.parseLong(line.substring(0, line.indexOf(',')));
  }

  private static WaveformFile load(String name) throws IOException {
    return WaveformFiles.load(
        RELEASED.resolve("waveforms/" + name + ".toml").toString(), List.of());
  }

  private static SampleSource open(Path recording) throws IOException {
    return Recordings.open(
        recording.toString(),
        RecordingOptions.DEFAULTS,
        warning -> {
          throw new AssertionError(warning);
        },
        note -> {});
  }

  /** Fails unless the recording holds just so many. */
  private static Iq samples(Path recording, int count) throws IOException {
    try (SampleSource source = open(recording)) {
      assertThat(source.info().sampleCount()).hasValue(count);
      return Capture.of(source, count).samples();
    }
  }
}
