package blocklock.receiver.cli;

import blocklock.hw.BadInputException;
import blocklock.hw.RadioSettings;
import blocklock.hw.SampleFormat;
import blocklock.hw.SampleSink;
import blocklock.hw.file.RecordingHeader;
import blocklock.hw.file.Recordings;
import blocklock.hw.net.ZmqSink;
import blocklock.hw.soapy.SoapySink;
import blocklock.receiver.identify.Stored;
import blocklock.receiver.identify.Target;
import java.io.IOException;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Where a command's samples go. */
final class DestinationOptions {
  @Parameters(
      index = "0",
      paramLabel = "DEST",
      description =
          "A SigMF name; a raw file such as a.cs16; - for standard output; soapy:driver=hackrf;"
              + " zmq:tcp://HOST:PORT.")
  String name = "";

  @Option(
      names = "--rate",
      paramLabel = "HZ",
      converter = HertzConverter.class,
      description = "Sample rate. Default: the waveform's, or twice that with shaped pulses.")
  @Nullable Double rateHz;

  @Option(
      names = "--freq",
      paramLabel = "HZ",
      converter = HertzConverter.class,
      description = "Centre frequency, for a radio or for SigMF metadata.")
  @Nullable Double frequencyHz;

  @Option(
      names = "--format",
      paramLabel = "FORMAT",
      description = "cf32, cf64, cs16, cs8, cu8 or a SigMF datatype. Default: by name, else cf32.")
  @Nullable String format;

  @Option(names = "--channel", paramLabel = "N", description = "A radio's channel. Default: 0.")
  int channel;

  @Mixin RadioOptions radio = new RadioOptions();

  private @Nullable SoapySink transmitter;

  /** The rate at which samples must be made. A radio has the last word, so this opens it. */
  double rateHz(double preferredHz) throws IOException {
    if (name.startsWith("rtltcp:")) {
      throw new BadInputException("rtl_tcp only receives: transmit with a soapy: radio");
    }
    if (format != null && (isRadio() || isZmq())) {
      throw new BadInputException("--format does not apply to " + name + ": leave it out");
    }
    if (isRadio()) {
      return transmitter(preferredHz).rateHz();
    }
    radio.requireUnused(name);
    if (channel != 0) {
      throw new BadInputException("--channel does not apply to " + name + ": leave it out");
    }
    return rateHz == null ? preferredHz : rateHz;
  }

  boolean isStandardOutput() {
    return name.equals("-");
  }

  /** Whether samples may be cut off at full scale. Only floats are known to be safe. */
  boolean clips() {
    if (isRadio() || isZmq()) {
      return isRadio();
    }
    String extension = name.replaceFirst("(?s)^.*\\.(?=[^./]*$)|^.*", "").toLowerCase(Locale.ROOT);
    return chosenFormat()
        .or(() -> SampleFormat.find(extension))
        .map(SampleFormat::clips)
        .orElse(!extension.isEmpty() && !extension.startsWith("sigmf"));
  }

  SampleSink open(double sampleRateHz, Target sent, boolean overwrite) throws IOException {
    if (isRadio()) {
      return transmitter(sampleRateHz);
    }
    if (isZmq()) {
      SampleSink publisher = ZmqSink.waiting(address(), Failures::warn);
      Failures.note("Sending on " + address() + " once a ZMQ SUB Source connects.");
      return publisher;
    }
    if (chosenFormat().filter(SampleFormat::real).isPresent()) {
      Failures.warn("a real format keeps I alone; put the signal above 0 Hz with --cfo");
    }
    RecordingHeader header =
        new RecordingHeader(
            OptionalDouble.of(sampleRateHz),
            frequencyHz == null ? OptionalDouble.empty() : OptionalDouble.of(frequencyHz),
            Optional.empty(),
            "",
            "Blocklock waveform " + sent.name(),
            new Stored(sent, true).json());
    return Recordings.create(name, chosenFormat(), header, overwrite);
  }

  private SoapySink transmitter(double preferredHz) throws IOException {
    if (transmitter == null) {
      RadioSettings settings = radio.settings(rateHz, preferredHz, frequencyHz, channel);
      transmitter = new SoapySink(address(), settings, Failures::warn);
    }
    return transmitter;
  }

  private boolean isRadio() {
    return name.startsWith("soapy:");
  }

  private boolean isZmq() {
    return name.startsWith("zmq:");
  }

  private String address() {
    return name.substring(name.indexOf(':') + 1);
  }

  private Optional<SampleFormat> chosenFormat() {
    return Optional.ofNullable(format).map(SampleFormat::parse);
  }
}
