package blocklock.hw.file;

import static blocklock.hw.file.Replay.ramp;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import blocklock.hw.BadInputException;
import blocklock.hw.SampleFormat;
import blocklock.hw.SampleSink;
import blocklock.hw.SampleSource;
import com.sun.management.ThreadMXBean;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.FutureTask;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(60)
class RawFilesTest {
  private static final RecordingHeader HEADER = RecordingHeader.of(1000, "");
  private final float[] re = new float[4096];
  private final float[] im = new float[4096];
  @TempDir Path folder;

  @ParameterizedTest
  @CsvSource({
    "gqrx_20260101_120000_915000000_1800000_fc.raw,cf32,1.8e6,915e6",
    "g001_433.92M_250k.cu8,cu8,250e3,433.92e6",
    "G2_868MHz_2Msps.CS16,cs16,2e6,868e6",
    "a_915M_2.4M.cfile,cf32,2.4e6,915e6",
    "baseband_7100000Hz_12-00-00_01-01-2026.wav,,0,7.1e6",
    "SDRSharp_20260101_120000Z_98000000Hz_IQ.wav,,0,98e6",
    "dvbt_2k.cf32,cf32,0,0",
    "dab_2.048MHz.dat,,0,0",
    "take_2.cs8,cs8,0,0"
  })
  void namesGiveWhatTheirProgramsPutThere(
      String name, String format, double rateHz, double frequencyHz) {
    assertThat(FileNames.read(name))
        .isEqualTo(
            Clues.of(Optional.ofNullable(format).map(SampleFormat::parse), rateHz, frequencyHz));
  }

  @Test
  void aTornLastSampleGivesOneWarningAndTheNameANote() throws IOException {
    Path path =
        Files.write(folder.resolve("g1_915M_250k.cs16"), Replay.join(ramp(0, 50), new byte[3]));
    Replay replay = Replay.of(path).isRamp(0, 50);
    assertThat(replay.warnings()).singleElement().asString().contains("truncated");
    assertThat(replay.notes()).singleElement().asString().contains("cs16", "250 kS/s", "915 MHz");
    assertThatThrownBy(() -> Replay.of(path, Replay.options(1, 0, false)))
        .hasMessageContaining("--start");
  }

  @ParameterizedTest
  @ValueSource(strings = {"cf32", "cf64", "cs16", "ci16_be", "cs8", "cu8"})
  void samplesThatLookLikeAnotherFormatAreNamed(String truth) throws IOException {
    Path path = folder.resolve("noise.bin");
    Random random = new Random(1);
    for (double level : new double[] {0.04, 0.3}) {
      for (int i = 0; i < re.length; i++) {
        re[i] = (float) random.nextGaussian(0, level);
        im[i] = (float) random.nextGaussian(0, level);
      }
      try (SampleSink sink =
          Recordings.create(path.toString(), SampleFormat.find(truth), HEADER, true)) {
        sink.write(re, im, 0, re.length);
      }
      assertThatThrownBy(() -> Replay.of(path))
          .isInstanceOf(BadInputException.class)
          .hasMessageContainingAll("--format", "looks like " + truth);
      for (String claim : List.of("cf32", "cs16", "cs8", "cu8")) {
        assertThat(
                Replay.of(path, RecordingOptions.DEFAULTS.withFormat(SampleFormat.parse(claim)))
                    .warnings())
            .hasSize(claim.equals(truth) ? 0 : 1)
            .allMatch(warning -> warning.endsWith("--format " + truth));
      }
    }
  }

  @Test
  void nothingIsOverwrittenUnlessAsked() throws IOException {
    for (String name : List.of("a.cs16", "b.sigmf-meta", "c.sigmf-data")) {
      Path path = Files.writeString(folder.resolve(name), "precious");
      assertThatThrownBy(() -> Recordings.create(path.toString(), Optional.empty(), HEADER, false))
          .isInstanceOf(BadInputException.class)
          .hasMessageContaining("--force");
      assertThat(path).hasContent("precious");
    }
    assertThat(folder.toFile().list()).hasSize(3);
  }

  private Path fifo(String name) throws Exception {
    Path path = folder.resolve(name);
    assertThat(new ProcessBuilder("mkfifo", path.toString()).start().waitFor()).isZero();
    return path;
  }

  @Test
  void aPipeGivesWhatIsAtHandAndClosingEndsAWaitingRead() throws Exception {
    Path path = fifo("pipe.cs16");
    List<String> warnings = new ArrayList<>();
    try (RandomAccessFile writer = new RandomAccessFile(path.toFile(), "rw")) {
      SampleSource source =
          Recordings.open(path.toString(), RecordingOptions.DEFAULTS, warnings::add, note -> {});
      byte[] bytes = ramp(1, 4);
      writer.write(bytes, 0, 7);
      assertThat(source.read(re, im, 100)).isEqualTo(1);
      writer.write(bytes, 7, 5);
      assertThat(source.read(re, im, 100)).isEqualTo(2);
      assertThat(im[0] * 32768).isEqualTo(-2);
      FutureTask<Integer> waiting = new FutureTask<>(() -> source.read(re, im, 100));
      new Thread(waiting).start();
      Thread.sleep(100);
      assertThat(waiting).isNotDone();
      source.close();
      assertThat(waiting.get()).isEqualTo(SampleSource.END);
    }
    assertThat(warnings).isEmpty();
  }

  @Test
  void aPipedWavIsRecognizedAndCanBeStartedLate() throws Exception {
    Path path = fifo("pipe");
    byte[] start =
        AudioFiles.wav("RIFF", AudioFiles.STEREO_16, AudioFiles.header("data", 0x7ffff000));
    FutureTask<Path> writer =
        new FutureTask<>(() -> Files.write(path, Replay.join(start, ramp(0, 30_000))));
    new Thread(writer).start();
    assertThat(Replay.of(path, Replay.options(20, 0, false)).isRamp(20_000, 30_000).warnings())
        .isEmpty();
    writer.get();
  }

  @Test
  void copyingAllocatesNothingOnceStarted() throws IOException {
    Path path = Files.write(folder.resolve("long.cf32"), new byte[1 << 24]);
    ThreadMXBean thread = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    try (SampleSource source =
            Recordings.open(path.toString(), RecordingOptions.DEFAULTS, text -> {});
        SampleSink sink =
            Recordings.create(folder.resolve("copy").toString(), Optional.empty(), HEADER, false)) {
      long before = 0;
      for (int i = 0; i < 2000; i++) {
        before = i == 500 ? thread.getCurrentThreadAllocatedBytes() : before;
        sink.write(re, im, 0, source.read(re, im, 1024));
      }
      // Even one object for each refill of the buffer would be more.
      assertThat(thread.getCurrentThreadAllocatedBytes() - before).isLessThan(1400);
    }
    assertThat(folder.resolve("copy.sigmf-data")).hasSize(2000 * 1024 * 8);
  }
}
