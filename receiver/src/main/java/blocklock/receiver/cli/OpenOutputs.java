package blocklock.receiver.cli;

import blocklock.config.WaveformFile;
import blocklock.dsp.waveform.Waveform;
import blocklock.hw.SampleFormat;
import blocklock.hw.SampleSource;
import blocklock.hw.StreamInfo;
import blocklock.hw.file.RecordingHeader;
import blocklock.hw.file.Recordings;
import blocklock.hw.net.ZmqSink;
import blocklock.receiver.identify.Spool;
import blocklock.receiver.identify.Target;
import blocklock.receiver.output.BitOutput;
import blocklock.receiver.output.Output;
import blocklock.receiver.output.OutputFolder;
import blocklock.receiver.output.PacketOutput;
import blocklock.receiver.output.PayloadFile;
import blocklock.receiver.output.Recorder;
import blocklock.receiver.output.SoftBitOutput;
import blocklock.receiver.output.SymbolOutput;
import blocklock.receiver.pipeline.ReceiverBuilder;
import java.io.Closeable;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The outputs that the flags ask for, from opening to closing. */
final class OpenOutputs implements Closeable {
  private final OutputOptions options;
  private final ReceiverBuilder builder;
  private final List<Closeable> open = new ArrayList<>();
  @Nullable OutputFolder folder;
  @Nullable PayloadFile payload;

  /** The options must have been checked: what they name is replaced. */
  OpenOutputs(OutputOptions options, ReceiverBuilder builder) {
    this.options = options;
    this.builder = builder;
  }

  void openBlockOutputs(Target target) throws IOException {
    WaveformFile file = target.file();
    boolean standard = target.standard() != null;
    Waveform waveform = file.waveform();
    String symbols = options.symbols;

    // A socket is the likeliest to be refused, and so comes before any file is made.
    if (symbols != null && symbols.startsWith("zmq:")) {
      add(new SymbolOutput(ZmqSink.dropping(symbols.substring("zmq:".length()), Failures::warn)));
    }
    String description = "Symbols received by Blocklock with waveform " + file.name();
    if (options.folder != null) {
      folder =
          standard
              ? new OutputFolder(options.folder, waveform.bitMap(), description)
              : new OutputFolder(options.folder, waveform, description);
      add(folder);
    }
    if (symbols != null && !symbols.startsWith("zmq:")) {
      RecordingHeader header = RecordingHeader.of(waveform.rate(), description);
      add(
          new SymbolOutput(
              Recordings.create(symbols, Optional.of(SampleFormat.CF32), header, options.force)));
    }
    if (options.bits != null) {
      add(new BitOutput(options.bits, null, waveform.bitMap()));
    }
    if (options.llrs != null) {
      add(SoftBitOutput.toStream(options.llrs, waveform.bitMap()));
    }
    for (String name : options.packetStreams().values()) {
      add(new PacketOutput(name));
    }
    if (options.payload != null) {
      payload = PayloadFile.create(options.payload, file.payloadOrDefault(), options.force);
      add(SoftBitOutput.toPayload(payload, waveform));
    }
  }

  void openRecorder(SampleSource source, String waveform) throws IOException {
    if (options.record != null) {
      StreamInfo stream = source.info();
      Instant start = source instanceof Spool spool ? spool.startTime() : Instant.now();
      Recorder recorder =
          new Recorder(
              options.record, stream, builder.tuning(stream).sourceRateHz(), start, waveform);
      open.add(recorder);
      builder.tap(recorder);
    }
  }

  /** Closes them all, and throws the first failure. */
  @Override
  public void close() throws IOException {
    IOException failure = null;
    for (Closeable output : open) {
      try {
        output.close();
      } catch (IOException error) {
        failure = failure == null || Failures.isClosedPipe(failure) ? error : failure;
      }
    }
    open.clear();
    if (failure != null) {
      throw failure;
    }
  }

  private void add(Output output) {
    open.add(output);
    builder.output(output);
  }
}
