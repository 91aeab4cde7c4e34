package blocklock.test;

import static org.assertj.core.api.Assertions.assertThat;

import blocklock.dsp.kernel.Iq;
import blocklock.hw.SampleSource;
import blocklock.hw.file.RecordingOptions;
import blocklock.hw.file.Recordings;
import java.io.File;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Arrays that NumPy itself saved. */
class NumpyTest {
  private static final String PYTHON = "/usr/bin/python3";

  @Test
  void everyLayoutGivesTheSameSamples(@TempDir Path folder) throws Exception {
    Prerequisite.require("python3-numpy", PYTHON, "-c", "import numpy");
    Program.run(new ProcessBuilder(PYTHON, "src/test/python/arrays.py", folder.toString()))
        .expect(0);
    File[] files = folder.toFile().listFiles();
    assertThat(files).hasSize(16);
    for (File file : files) {
      try (SampleSource source =
          Recordings.open(file.toString(), RecordingOptions.DEFAULTS, note -> {})) {
        assertThat(source.info().sampleCount()).as(file.getName()).hasValue(3000);
        Iq samples = Capture.of(source, 3000).samples();
        for (int n = 1; n < 3000; n++) {
          assertThat(samples.re[n] * 32768).as(file.getName()).isEqualTo(n);
          assertThat(samples.im[n] * 32768).as(file.getName()).isEqualTo(-n);
        }
      }
    }
  }
}
