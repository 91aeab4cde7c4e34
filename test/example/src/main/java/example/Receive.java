package example;

import blocklock.config.WaveformFiles;
import blocklock.hw.file.RecordingOptions;
import blocklock.hw.file.Recordings;
import blocklock.receiver.pipeline.Receiver;
import java.io.IOException;
import java.util.List;

/** Receives the recording {@code args[0]} with the waveform {@code args[1]}. */
public final class Receive {
  private Receive() {}

  public static void main(String[] args) throws IOException {
    var file = WaveformFiles.load(args[1], List.of());
    var source = Recordings.open(args[0], RecordingOptions.DEFAULTS, System.err::println);
    var status =
        Receiver.of(file.waveform(), file.receiver())
            .output(block -> System.out.printf("block at sample %.0f%n", block.startSample))
            .build(source)
            .run();
    System.out.printf("%d blocks, MER %.1f dB%n", status.blocks(), status.merDb());
  }
}
