package blocklock.receiver.cli;

import blocklock.config.WaveformFile;
import blocklock.dsp.simulate.DataBlocks;
import blocklock.dsp.simulate.DataSource;
import blocklock.dsp.simulate.Impairments;
import blocklock.dsp.simulate.Transmission;
import blocklock.dsp.waveform.BlockSchedule;
import blocklock.dsp.waveform.Waveform;
import blocklock.hw.BadInputException;
import blocklock.hw.Quantities;
import blocklock.hw.SampleSink;
import blocklock.receiver.identify.Target;
import blocklock.receiver.transmit.PayloadSource;
import blocklock.receiver.transmit.Sender;
import blocklock.receiver.transmit.SignalSize;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(
    name = "tx",
    abbreviateSynopsis = true,
    description = "Transmit random data or a file, optionally through a simulated channel.")
final class TxCommand implements Callable<Integer> {
  private static final int FEWEST_DEFAULT_BLOCKS = 512;

  @Mixin DestinationOptions destination = new DestinationOptions();
  @Mixin WaveformOptions waveformOptions = new WaveformOptions();

  @Option(
      names = "--blocks",
      paramLabel = "N",
      description = "How many blocks. Default: the payload's, else a second's and at least 512.")
  @Nullable Long blocks;

  @Option(names = "--duration", paramLabel = "SECONDS", description = "How long, to the sample.")
  @Nullable Double durationSeconds;

  @Option(names = "--forever", description = "Go on until Ctrl-C or a closed pipe.")
  boolean forever;

  @Option(
      names = "--payload",
      paramLabel = "FILE",
      description = "Send this file, again and again if there is time.")
  @Nullable Path payloadPath;

  @Option(names = "--repeat", paramLabel = "N", description = "Send the payload N times.")
  @Nullable Integer repeats;

  @Option(
      names = "--bits",
      paramLabel = "FILE",
      description = "Save the bits that were sent, packed as rx packs them; - is standard output.")
  @Nullable Path bitsPath;

  @Option(names = "--force", description = "Replace files that exist.")
  boolean force;

  @Option(names = "--json", description = "Print the summary as one JSON object.")
  boolean json;

  @Mixin ChannelOptions channel = new ChannelOptions();

  @Override
  public Integer call() throws IOException {
    checkLength();
    checkOutputs();
    Target sent = waveformOptions.toSend();
    WaveformFile file = sent.file();
    if (payloadPath == null) {
      return send(sent, Transmission.randomData(file.waveform(), channel.seed), 0);
    }
    try (PayloadSource payload = new PayloadSource(payloadPath, file.payloadOrDefault())) {
      return send(sent, payload, payload.blocks());
    }
  }

  private int send(Target sent, DataSource data, long payloadBlocks) throws IOException {
    WaveformFile file = sent.file();
    Waveform waveform = file.waveform();
    destination.radio.pass(SignalSize.bandwidthHz(waveform));
    double rate = destination.rateHz(waveform.rate() * (waveform.shaped() ? 2 : 1));
    Impairments link = link(waveform, rate);
    Transmission transmission =
        new Transmission(
            waveform, link, rate, blockCount(waveform, payloadBlocks), channel.seed, data);
    long limit = durationSeconds == null ? Long.MAX_VALUE : Math.round(durationSeconds * rate);
    long needed = DataBlocks.blocksToCarry(waveform, payloadBlocks);
    double neededSeconds = transmission.truth().startSample(needed) / rate;
    if (needed > 0
        && ((blocks != null && blocks < needed) || (double) limit < neededSeconds * rate)) {
      throw new BadInputException(
          String.format(
              Locale.ROOT,
              "the payload takes %d blocks, or %.3f s; raise --blocks or --duration, or leave it out",
              needed,
              neededSeconds + 0.0005));
    }
    if (rate < SignalSize.bandwidthHz(waveform)) {
      String width = Quantities.formatHertz(Math.rint(SignalSize.bandwidthHz(waveform)));
      Failures.warn("the signal is " + width + " wide and does not fit; raise --rate");
    }
    Sender sender = new Sender(transmission);
    try (StopSignal stop = new StopSignal()) {
      try (SampleSink sink = destination.open(rate, sent, force);
          OutputStream bits = openBits()) {
        sender.send(sink, bits, limit, stop::requested);
      } catch (IOException e) {
        // A reader that has had enough is no failure.
        if (!Failures.isClosedPipe(e)) {
          throw e;
        }
      }
      if (sender.blocks() < needed) {
        Failures.warn(
            "stopped after " + sender.blocks() + " of the payload's " + needed + " blocks");
      }
      report(file, sender, rate, link.amplitude());
      return stop.finish(ExitStatus.DONE);
    }
  }

  private Impairments link(Waveform waveform, double rate) {
    Impairments link = channel.applyTo(Impairments.NONE);
    return channel.amplitude == null && destination.clips() && rate > 0
        ? link.toBuilder().amplitude(SignalSize.safeAmplitude(waveform, link, rate)).build()
        : link;
  }

  private long blockCount(Waveform waveform, long payloadBlocks) {
    if (blocks != null) {
      return blocks;
    }
    if (forever || durationSeconds != null) {
      return Transmission.ENDLESS;
    }
    if (payloadPath != null) {
      return DataBlocks.blocksToCarry(waveform, payloadBlocks * (repeats == null ? 1 : repeats));
    }
    BlockSchedule schedule = new BlockSchedule(waveform);
    double wanted = Math.max(FEWEST_DEFAULT_BLOCKS, waveform.rate() / schedule.period());
    return Math.round(wanted / schedule.cycleBlocks() + 0.499) * schedule.cycleBlocks();
  }

  private void checkLength() throws BadInputException {
    if (count(blocks != null, durationSeconds != null, forever, repeats != null) > 1) {
      throw new BadInputException("give only one of --blocks, --duration, --repeat and --forever");
    }
    if (durationSeconds != null && !(durationSeconds > 0 && durationSeconds <= 1e9)) {
      throw new BadInputException("--duration must be above 0 and at most 1e9 seconds");
    }
    if (repeats != null && (repeats < 1 || repeats > 1_000_000 || payloadPath == null)) {
      throw new BadInputException("--repeat needs --payload, and a count from 1 to 1000000");
    }
    if (channel.trailSamples != null && (forever || durationSeconds != null)) {
      throw new BadInputException("--trail follows the last block; give the length as --blocks");
    }
  }

  /** Before anything is created, so that a refusal leaves every file as it was. */
  private void checkOutputs() throws IOException {
    if (count(destination.isStandardOutput(), bitsToStandardOutput(), json) > 1) {
      throw new BadInputException("only one of DEST, --bits and --json can use standard output");
    }
    String stem = destination.name.replaceFirst("(?i)\\.sigmf(-data|-meta)?$", "");
    for (String name : List.of(destination.name, stem + ".sigmf-data", stem + ".sigmf-meta")) {
      Path written = Path.of(name);
      if (same(written, payloadPath) || same(written, bitsPath) || same(bitsPath, payloadPath)) {
        throw new BadInputException("DEST, --payload and --bits must be different files");
      }
    }
    if (bitsPath != null && !bitsToStandardOutput()) {
      if (Files.isRegularFile(bitsPath) && !force) {
        throw new BadInputException(bitsPath + " exists; choose another name, or pass --force");
      }
      if (Files.isDirectory(bitsPath) || !Files.isDirectory(bitsPath.resolveSibling("."))) {
        throw new BadInputException(
            "--bits " + bitsPath + " must be a file in a folder that exists");
      }
    }
  }

  private boolean bitsToStandardOutput() {
    return String.valueOf(bitsPath).equals("-");
  }

  private @Nullable OutputStream openBits() throws IOException {
    if (bitsPath == null) {
      return null;
    }
    return bitsToStandardOutput()
        ? new FileOutputStream(FileDescriptor.out)
        : Files.newOutputStream(bitsPath);
  }

  private void report(WaveformFile file, Sender sender, double rate, double amplitude) {
    long clipped = destination.clips() ? sender.samplesPastFullScale() : 0;
    if (clipped > 0) {
      Failures.warn(clipped + " samples clipped at full scale; set --amplitude below " + amplitude);
    }
    if (json) {
      System.out.println(
          JsonNodeFactory.instance
              .objectNode()
              .put("waveform", file.name())
              .put("blocks", sender.blocks())
              .put("symbols_per_block", sender.symbolsPerBlock())
              .put("samples", sender.samples())
              .put("rate", rate)
              .put("seconds", sender.samples() / rate)
              .put("amplitude", amplitude)
              .put("clipped_samples", clipped)
              .put("seed", channel.seed));
    } else {
      Failures.note(
          String.format(
              Locale.ROOT,
              "Sent %d blocks of %s: %d samples at %s, %.3f s",
              sender.blocks(),
              file.name(),
              sender.samples(),
              Quantities.formatRate(rate),
              sender.samples() / rate));
    }
  }

  private static long count(Boolean... flags) {
    return Stream.of(flags).filter(flag -> flag).count();
  }

  private static boolean same(@Nullable Path one, @Nullable Path other) throws IOException {
    if (one == null || other == null) {
      return false;
    }
    return (Files.exists(one) && Files.exists(other))
        ? Files.isSameFile(one, other)
        : one.toAbsolutePath().normalize().equals(other.toAbsolutePath().normalize());
  }
}
