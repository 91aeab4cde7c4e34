package blocklock.receiver.cli;

import blocklock.config.WaveformFile;
import blocklock.dsp.simulate.ErrorCounter;
import blocklock.dsp.simulate.Impairments;
import blocklock.dsp.simulate.Transmission;
import blocklock.dsp.waveform.ReceiverSettings.ChannelMethod;
import blocklock.dsp.waveform.Waveform;
import blocklock.hw.Quantities;
import blocklock.receiver.identify.Target;
import blocklock.receiver.page.Controls;
import blocklock.receiver.pipeline.PacedSource;
import blocklock.receiver.pipeline.ReceiverBuilder;
import blocklock.receiver.transmit.RoughLink;
import blocklock.receiver.transmit.SimulatedSource;
import java.io.IOException;
import java.io.PrintStream;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "demo",
    description = "Receive a simulated transmitter through a rough channel. Needs nothing.")
final class DemoCommand implements Callable<Integer> {
  private static final double SECONDS = 4;

  /** The most samples that the demo takes unless told, so that wide waveforms finish as soon. */
  private static final double MOST_SAMPLES = 2e7;

  @Mixin WaveformOptions waveformOptions = new WaveformOptions();

  @Option(
      names = "--rate",
      paramLabel = "HZ",
      converter = HertzConverter.class,
      description = "Of the simulated radio. Default: the waveform's, or 2.4 times it if shaped.")
  @Nullable Double rateHz;

  @Mixin OutputOptions outputs = new OutputOptions();
  @Mixin PageOptions page = new PageOptions();
  @Mixin ReceiverOptions receiver = new ReceiverOptions();
  @Mixin ChannelOptions channel = new ChannelOptions();

  @Override
  public Integer call() throws IOException {
    Target target = receiver.tuned(waveformOptions.sendableOr("sc-link"));
    WaveformFile file = target.file();
    if (outputs.payload != null) {
      throw new IllegalArgumentException("demo sends random data; send a file with 'tx --payload'");
    }

    outputs.check(target);
    outputs.check("demo:", page);
    Waveform waveform = file.waveform();
    double rate = rateHz != null ? rateHz : RoughLink.rateHz(waveform);
    Impairments link = channel.applyTo(RoughLink.of(waveform, rate));
    Transmission transmission =
        new Transmission(waveform, link, rate, Transmission.ENDLESS, channel.seed);
    ReceiverBuilder builder = receiver.builder(target);
    if (receiver.durationSeconds == null && !page.serves()) {
      builder.durationSeconds(Math.min(SECONDS, MOST_SAMPLES / rate));
    }
    // The truth goes to the error counter, which is one more output. The receiver never sees it.
    ErrorCounter errors = new ErrorCounter(transmission.truth());
    if (file.receiver().channel() != ChannelMethod.NONE) {
      builder.output(block -> errors.accept(block.startSample, block.symbols));
    }
    PrintStream out = outputs.takesStandardOutput() ? System.err : System.out;
    out.println(describe(file, link, rate));
    PacedSource source = new PacedSource(new SimulatedSource(transmission), rate, false);
    return new Reception(target, builder, outputs, page)
        .run(
            source,
            new DemoTable(out, errors, waveform.constellation().bitsPerSymbol()),
            () -> Controls.of(transmission, link, waveform));
  }

  private static String describe(WaveformFile file, Impairments link, double rate) {
    return String.format(
        Locale.ROOT,
        "Sending %s at %s through multipath and DC: SNR %.0f dB, carrier %+.0f Hz, clock %+.0f ppm.%nThe receiver is told none of this, and there is no preamble.%n",
        Failures.printable(file.name()),
        Quantities.formatRate(rate),
        link.snrDb(),
        link.cfoHz(),
        link.clockPpm());
  }
}
