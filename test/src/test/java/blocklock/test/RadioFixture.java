package blocklock.test;

import blocklock.hw.RadioSettings;
import blocklock.hw.SampleFormat;
import blocklock.hw.soapy.SoapySource;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** A test radio that hears {@link Capture#ramp}, opened in this process. */
@Timeout(value = 60, threadMode = Timeout.ThreadMode.SEPARATE_THREAD)
abstract class RadioFixture {
  static final RadioSettings PLAIN = RadioSettings.of(1e6, 100e6, 20.0);

  final List<String> warnings = new CopyOnWriteArrayList<>();
  @TempDir Path folder;
  TestRadio radio;

  @BeforeAll
  static void installRadio() throws Exception {
    TestRadio.install();
  }

  @BeforeEach
  void writeRamp() throws IOException {
    radio = new TestRadio(folder.resolve("account"));
    Files.write(
        folder.resolve("ramp"),
        Capture.bytes(Capture.ramp(Capture.RAMP_PERIOD), SampleFormat.CF32));
  }

  SoapySource open(String keys, RadioSettings settings) throws IOException {
    String arguments = radio.arguments("file=" + folder.resolve("ramp") + "," + keys);
    return new SoapySource(arguments, settings, warnings::add);
  }

  Capture capture(String keys, RadioSettings settings, int count) throws IOException {
    try (SoapySource source = open(keys, settings)) {
      source.start();
      return Capture.of(source, count);
    }
  }
}
