package blocklock.test;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * A second of sc-pm for a live source to loop, slow enough for a busy machine.
 *
 * @param sentBlocks each block's bits, which are too many for a wrong block to match by chance
 */
record LiveSignal(Path file, Set<String> sentBlocks) {
  static final int RATE_HZ = 50_000;
  static final int SAMPLES_PER_BLOCK = 40;
  private static final int BITS_PER_BLOCK = 62;

  static LiveSignal make(Path folder) throws IOException, InterruptedException {
    Path file = folder.resolve("signal.cf32");
    Path bits = folder.resolve("sent.bin");
    Program.run(command("tx", file, "--bits", bits, "--snr", 30, "--amplitude", 0.2)).expect(0);
    return new LiveSignal(file, new HashSet<>(blocks(bits)));
  }

  /** A command with this signal's waveform, on the scalar kernels, which warm up seconds sooner. */
  static ProcessBuilder command(Object... arguments) {
    ProcessBuilder command = Program.command(arguments);
    command.command().add(1, "-Dblocklock.scalar=true");
    command.command().addAll(List.of("--waveform", "sc-pm", "--set", "rate=" + RATE_HZ));
    return command;
  }

  /** The first column of an output folder's table of blocks. */
  static List<Long> startSamples(Path out) throws IOException {
    return Files.readAllLines(out.resolve("blocks.csv")).stream()
        .skip(1)
        .map(line -> Long.parseLong(line.substring(0, line.indexOf(','))))
        .toList();
  }

  /** Fails unless most blocks that begin in this span of samples came out, and bit for bit. */
  void assertDecoded(Path out, long from, long to) throws IOException {
    List<Long> starts = startSamples(out);
    List<String> blocks = blocks(out.resolve("bits.bin"));
    assertThat(blocks).hasSameSizeAs(starts);
    int right = 0;
    for (int i = 0; i < starts.size(); i++) {
      right +=
          starts.get(i) >= from && starts.get(i) < to && sentBlocks.contains(blocks.get(i)) ? 1 : 0;
    }
    assertThat((double) right)
        .as("right blocks from sample %d to %d", from, to)
        .isGreaterThan(0.9 * (to - from) / SAMPLES_PER_BLOCK);
  }

  private static List<String> blocks(Path packedBits) throws IOException {
    StringBuilder bits = new StringBuilder();
    for (byte eight : Files.readAllBytes(packedBits)) {
      bits.append(Integer.toBinaryString(0x100 | (eight & 0xff)), 1, 9);
    }
    List<String> blocks = new ArrayList<>();
    for (int at = 0; at + BITS_PER_BLOCK <= bits.length(); at += BITS_PER_BLOCK) {
      blocks.add(bits.substring(at, at + BITS_PER_BLOCK));
    }
    return blocks;
  }
}
