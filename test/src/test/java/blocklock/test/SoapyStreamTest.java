package blocklock.test;

import static blocklock.hw.SampleSource.UNKNOWN_LOSS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.entry;

import blocklock.dsp.kernel.Iq;
import blocklock.hw.RadioSettings;
import blocklock.hw.ReconnectingSource;
import blocklock.hw.SampleSource;
import blocklock.hw.Tunable;
import blocklock.hw.soapy.SoapySink;
import blocklock.hw.soapy.SoapySource;
import com.sun.management.ThreadMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Samples and faults, through the real SoapySDR library. */
class SoapyStreamTest extends RadioFixture {
  private final Iq buffer = new Iq(4096);

  @ParameterizedTest
  @CsvSource({
    "CS8, 128, CS8",
    "CS16, 32768, CS16",
    "CS16, 2048, CS16",
    "CF32, 1, CF32",
    "CS12, 2048, CF32"
  })
  void shortReadsInTheNativeFormatGiveEverySampleAtScale(String format, int scale, String used)
      throws IOException {
    Capture capture =
        capture("short=true,format=" + format + ",full_scale=" + scale, PLAIN, 20_000);
    assertThat(capture.gaps()).isEmpty();
    capture.assertIsTheRamp();
    assertThat(radio.last("format")).isEqualTo(used);
    assertThat(radio.account())
        .extracting(TestRadio.Event::name)
        .endsWith("activate", "deactivate", "close_stream", "close");
  }

  @Test
  void everyKindOfLossIsCountedAtItsPlace() throws IOException {
    String faults =
        "overflow@0.02:1000+status@0.03:500+silent@0.04:75+timeouts@0.05:0.05+errors@0.06:0.01";
    Capture capture = capture("short=true,faults=" + faults, PLAIN, 80_000);
    assertThat(capture.gaps())
        .containsExactly(
            entry(20_000, 1000L), entry(29_000, 500L), entry(38_500, 75L), entry(58_425, 10_000L));
    capture.assertIsTheRamp();
  }

  @ParameterizedTest
  @ValueSource(strings = {"time=none", "time=double,usb=true,short=true"})
  void withoutASoundClockOnlyAnnouncedLossesAreReportedAndWithNoCount(String keys)
      throws IOException {
    Capture capture = capture(keys + ",faults=overflow@0.03:1000+status@0.05:500", PLAIN, 80_000);
    assertThat(capture.gaps())
        .containsExactly(entry(30_000, UNKNOWN_LOSS), entry(49_000, UNKNOWN_LOSS));
  }

  @ParameterizedTest
  @CsvSource({"timeouts, TIMEOUT", "unplug, STREAM_ERROR"})
  void failingAtOnceAndForEverEndsWithoutABusyLoop(String fault, String code) throws IOException {
    AtomicInteger reads = new AtomicInteger();
    try (SoapySource source = open("faults=" + fault + "@0.001:inf", PLAIN)) {
      source.start();
      assertThatIOException()
          .isThrownBy(
              () -> {
                while (reads.incrementAndGet() < 1000) {
                  source.read(buffer.re, buffer.im, buffer.length());
                }
              })
          .withMessageContainingAll("Test radio", "no samples for 3 s", code);
    }
  }

  @Test
  void aRadioThatComesBackIsTunedAsItWasLeft() throws IOException {
    try (SampleSource source =
        ReconnectingSource.open(said -> open("faults=unplug@0.02:3.5", PLAIN), warnings::add)) {
      source.start();
      ((Tunable) source).setFrequencyHz(433e6);
      ((Tunable) source).setGainDb(7);
      assertThat(Capture.of(source, 40_000).gaps()).containsExactly(entry(20_000, UNKNOWN_LOSS));
      assertThat(radio.last("frequency")).isEqualTo("433000000");
      assertThat(((Tunable) source).gainDb()).hasValue(7);
    }
    assertThat(warnings).hasSize(2);
    assertThat(warnings.get(0)).endsWith("reconnecting");
    assertThat(radio.events("open")).hasSize(2).hasSameSizeAs(radio.events("close"));
  }

  @Test
  void aReadTakesABacklogWholeButWaitsForOnlyAMillisecondOfSamples() throws Exception {
    Iq large = new Iq(65_536);
    try (SoapySource source = open("mtu=131072", RadioSettings.of(240e3, 100e6, 20.0))) {
      source.start();
      Thread.sleep(20);
      assertThat(source.read(large.re, large.im, large.length())).isGreaterThanOrEqualTo(4800);
      int shortest = large.length();
      for (int i = 0; i < 200; i++) {
        shortest = Math.min(shortest, source.read(large.re, large.im, large.length()));
      }
      assertThat(shortest).isEqualTo(240);
    }
  }

  @Test
  void aDriverThatFillsWholeBuffersIsAskedForShortOnes() throws IOException {
    open("usb=true,format=CS8", RadioSettings.of(240e3, 100e6, 20.0)).close();
    assertThat(radio.last("mtu")).isEqualTo("1024");
  }

  @Test
  void readingAllocatesNothing() throws IOException {
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    try (SoapySource source = open("paced=false,faults=silent@0.1:9,repeat=0.1", PLAIN)) {
      source.start();
      Capture.of(source, 200_000);
      long before = threads.getCurrentThreadAllocatedBytes();
      int reads = 5000;
      for (int i = 0; i < reads; i++) {
        source.read(buffer.re, buffer.im, buffer.length());
      }
      assertThat(threads.getCurrentThreadAllocatedBytes() - before).isLessThan(reads);
    }
  }

  @Test
  void closingFromAnotherThreadEndsTheReading() throws IOException {
    for (int round = 0; round < 20; round++) {
      SoapySource source = open("", PLAIN);
      source.start();
      CompletableFuture<Void> closing =
          CompletableFuture.runAsync(
              source::close, CompletableFuture.delayedExecutor(round, TimeUnit.MILLISECONDS));
      while (source.read(buffer.re, buffer.im, buffer.length()) != SampleSource.END) {
        assertThat(source.info().live()).isTrue();
      }
      closing.join();
      source.close();
      assertThatIOException().isThrownBy(() -> source.setGainDb(10));
    }
    assertThat(radio.events("close")).hasSize(20);
  }

  @ParameterizedTest
  @ValueSource(strings = {"format=CS8", "format=CS16,full_scale=2048", "format=CF32"})
  void whatIsTransmittedIsReceived(String format) throws IOException {
    String keys = "short=true,cable=" + folder.resolve("cable") + "," + format;
    Iq ramp = Capture.ramp(20_000);
    try (SoapySink sink = transmitter(keys)) {
      sink.write(ramp.re, ramp.im, 0, 77);
      sink.write(ramp.re, ramp.im, 77, ramp.length() - 77);
    }
    capture(keys, PLAIN, ramp.length()).assertIsTheRamp();
    assertThat(folder.resolve("cable.end")).exists();
    assertThat(warnings).isEmpty();
  }

  @Test
  void aTransmitterClipsRatherThanWrapsAndReportsUnderflows() throws IOException {
    String keys = "full_scale=2048,cable=" + folder.resolve("cable");
    try (SoapySink sink = transmitter(keys + ",faults=underflow@0:1")) {
      sink.write(new float[] {1.5f, 1}, new float[] {-3, 0}, 0, 2);
    }
    assertThat(capture(keys, PLAIN, 2).samples().re).containsOnly(2047 / 2048f);
    assertThat(warnings.toString()).contains("ran out of samples 1 times");
  }

  @Test
  void anUnpluggedTransmitterFails() throws IOException {
    try (SoapySink sink = transmitter("faults=unplug@0.001:inf")) {
      assertThatIOException()
          .isThrownBy(() -> sink.write(buffer.re, buffer.im, 0, buffer.length()))
          .withMessageContaining("check its cable");
    }
  }

  private SoapySink transmitter(String keys) throws IOException {
    return new SoapySink(new TestRadio(folder.resolve("tx")).arguments(keys), PLAIN, warnings::add);
  }
}
