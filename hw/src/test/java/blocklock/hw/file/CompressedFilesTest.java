package blocklock.hw.file;

import static blocklock.hw.file.Replay.join;
import static blocklock.hw.file.Replay.ramp;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import blocklock.hw.BadInputException;
import blocklock.hw.SampleFormat;
import blocklock.hw.SampleSource;
import com.sun.management.ThreadMXBean;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.util.Arrays;
import java.util.Collections;
import java.util.HexFormat;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.FutureTask;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.apache.commons.compress.compressors.CompressorStreamFactory;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(value = 120, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
class CompressedFilesTest {
  @TempDir Path folder;

  private static byte[] pack(String extension, byte[]... parts) throws IOException {
    String name = Map.of("zst", "zstd", "bz2", "bzip2").getOrDefault(extension, extension);
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (OutputStream out =
        new CompressorStreamFactory().createCompressorOutputStream(name, packed)) {
      out.write(join(parts));
    }
    return packed.toByteArray();
  }

  private Path write(String name, byte[]... parts) throws IOException {
    return Files.write(folder.resolve(name), join(parts));
  }

  @ParameterizedTest
  @ValueSource(strings = {"gz", "xz", "zst", "bz2"})
  void joinedStreamsAreReadWholeWithWhatTheInnerNameSays(String kind) throws IOException {
    Path file =
        write("g_433.92M_250k.cs16." + kind, pack(kind, ramp(0, 700)), pack(kind, ramp(700, 900)));
    Replay replay = Replay.of(file).isRamp(0, 900);
    assertThat(replay.info().rateHz()).hasValue(250e3);
    assertThat(replay.warnings()).isEmpty();
    Replay.of(file, Replay.options(0.003, 0, false)).isRamp(750, 900);
  }

  @ParameterizedTest
  @ValueSource(strings = {"gz", "xz", "zst", "bz2"})
  void aStreamThatBreaksOffGivesWhatItHasAndOneWarning(String kind) throws IOException {
    byte[] second = pack(kind, ramp(700, 900));
    Path file = write("a.cs16." + kind, pack(kind, ramp(0, 700)), Arrays.copyOf(second, 30));
    Replay replay = Replay.of(file);
    assertThat(replay.re().size()).isBetween(700, 899);
    replay.isRamp(0, replay.re().size());
    assertThat(replay.warnings()).singleElement().asString().contains("truncated");
  }

  @ParameterizedTest
  @ValueSource(strings = {"gz", "xz", "bz2"})
  void aChangedByteIsAnErrorAndNotOtherSamples(String kind) throws IOException {
    byte[] noise = new byte[4000];
    new Random(1).nextBytes(noise);
    byte[] packed = pack(kind, noise);
    packed[packed.length / 2] ^= 1;
    assertThatThrownBy(() -> Replay.of(write("a.cs16." + kind, packed)))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining("damaged");
  }

  @Test
  void aWindowBeyondTheLimitIsRefused() {
    // A frame that asks for 2^30 bytes, with one raw block of four.
    byte[] frame = HexFormat.of().parseHex("28b52ffd00a021000001000200");
    assertThatThrownBy(() -> Replay.of(write("a.cs16.zst", frame)))
        .hasMessageContaining("over 128 MiB");
  }

  @Test
  void headersInsideAreReadAndTheBytesCountForMoreThanTheName() throws IOException {
    byte[] samples = ramp(0, 100);
    byte[] uff = OtherProgramsFilesTest.uff(5000, "Count='200'");
    Replay.of(write("A.UFF.XZ", pack("xz", uff, samples))).isRamp(0, 100);
    Replay.of(write("a.bin", pack("zst", OtherProgramsFilesTest.sdriq(16), samples)))
        .isRamp(0, 100);
    byte[] npy = NpyTest.header("'<i2'", "False", "(100, 2)");
    Replay.of(write("a.npy.zst", pack("gz", npy, samples))).isRamp(0, 100);
    assertThatThrownBy(() -> Replay.of(write("a.cs16.gz", samples))).hasMessageContaining("rename");
  }

  @Test
  void sigmfIsReadFromCompressedSamplesAndFromACompressedArchive() throws Exception {
    byte[] samples = ramp(0, 3000);
    String sum = HexFormat.of().formatHex(MessageDigest.getInstance("SHA-512").digest(samples));
    byte[] meta =
        "{\"global\": {\"core:datatype\": \"ci16_le\", \"core:sha512\": \"%s\"}}"
            .formatted(sum)
            .getBytes(UTF_8);
    ByteArrayOutputStream archive = new ByteArrayOutputStream();
    try (TarArchiveOutputStream tar = new TarArchiveOutputStream(archive)) {
      for (byte[] content : new byte[][] {samples, meta}) {
        TarArchiveEntry entry =
            new TarArchiveEntry("b/b.sigmf-" + (content == meta ? "meta" : "data"));
        entry.setSize(content.length);
        tar.putArchiveEntry(entry);
        tar.write(content);
        tar.closeArchiveEntry();
      }
    }
    for (Path file :
        new Path[] {
          write("a.sigmf-meta", meta),
          write("a.sigmf-data.zst", pack("zst", samples)),
          write("b.sigmf.xz", pack("xz", archive.toByteArray())),
          write("b.tgz", pack("gz", archive.toByteArray()))
        }) {
      Replay replay = Replay.of(file, Replay.options(0, 0, true)).isRamp(0, 3000);
      assertThat(replay.notes()).singleElement().asString().contains("checksum matches");
      assertThat(replay.warnings()).isEmpty();
    }
  }

  @Test
  void aPipeWithAFormatIsUnpackedToo() throws Exception {
    Path pipe = folder.resolve("pipe");
    assertThat(new ProcessBuilder("mkfifo", pipe.toString()).start().waitFor()).isZero();
    FutureTask<Path> writing = new FutureTask<>(() -> Files.write(pipe, pack("gz", ramp(0, 900))));
    new Thread(writing).start();
    Replay.of(pipe, RecordingOptions.DEFAULTS.withFormat(SampleFormat.CS16)).isRamp(0, 900);
    writing.get();
  }

  @ParameterizedTest
  @ValueSource(strings = {"gz", "zst"})
  void memoryDoesNotGrowWithWhatIsUnpacked(String kind) throws IOException {
    byte[] member = pack(kind, new byte[1 << 22]);
    Path file = write("a.cf32." + kind, Collections.nCopies(16, member).toArray(byte[][]::new));
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    float[] re = new float[4096];
    float[] im = new float[4096];
    try (SampleSource source =
        Recordings.open(file.toString(), RecordingOptions.DEFAULTS, w -> {})) {
      long samples = source.read(re, im, re.length);
      long before = threads.getCurrentThreadAllocatedBytes();
      for (int count; (count = source.read(re, im, re.length)) != SampleSource.END; ) {
        samples += count;
      }
      assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(1 << 20);
      assertThat(samples).isEqualTo((64 << 20) / 8);
    }
  }
}
