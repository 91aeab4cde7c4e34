package blocklock.receiver.cli;

import blocklock.config.WaveformFile;
import blocklock.hw.SampleSource;
import blocklock.receiver.page.Controls;
import blocklock.receiver.pipeline.ReceiverBuilder;
import java.io.IOException;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(name = "rx", description = "Receive from a recording, a pipe, a radio or the network.")
final class RxCommand implements Callable<Integer> {
  @Mixin WaveformOptions waveform = new WaveformOptions();
  @Mixin OutputOptions outputs = new OutputOptions();
  @Mixin PageOptions page = new PageOptions();
  @Mixin ReceiverOptions receiver = new ReceiverOptions();
  @Mixin SourceOptions source = new SourceOptions();

  @Override
  public Integer call() throws IOException {
    WaveformFile file = waveform.load();
    ReceiverBuilder builder = receiver.builder(file);
    outputs.check(source.name, page);
    try (SampleSource samples = receiver.open(source, file)) {
      return new Reception(file, builder, outputs, page)
          .run(samples, new StatusLine(samples.info()), () -> Controls.of(samples));
    }
  }
}
