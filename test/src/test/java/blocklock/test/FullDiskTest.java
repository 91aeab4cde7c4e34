package blocklock.test;

import static org.assertj.core.api.Assertions.assertThat;

import blocklock.dsp.demodulate.Block;
import blocklock.dsp.waveform.BitMap;
import blocklock.dsp.waveform.Constellation;
import blocklock.receiver.output.OutputFolder;
import blocklock.receiver.output.PacketOutput;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Blocks of differing sizes, and packets, when the disk fills in the middle of one. */
class FullDiskTest {
  private static final int LIMIT_KIB = 101;
  private static final int PACKET_BYTES = 188;

  @TempDir Path folder;

  /** Writes until each output fails. A limit on the size of files takes a process of its own. */
  public static final class Writer {
    public static void main(String[] args) throws IOException {
      Block block = new Block(64);
      OutputFolder blocks = new OutputFolder(Path.of(args[0]), BitMap.THREE_GPP, "");
      try (blocks) {
        for (int i = 0; ; i++) {
          block.numberInFrame = i % 3;
          block.count = 61 - 19 * (i % 3);
          block.constellation = i % 3 == 0 ? Constellation.QAM64 : Constellation.QPSK;
          blocks.accept(block);
        }
      } catch (IOException full) {
        System.out.println(blocks.blocks());
      }
      try (PacketOutput packets = new PacketOutput(args[0] + "/a.ts")) {
        while (true) {
          packets.acceptPacket(new byte[PACKET_BYTES + 1], 1, PACKET_BYTES);
        }
      } catch (IOException full) {
        System.err.println(full.getMessage());
      }
    }
  }

  @Test
  void everyFileEndsOnAWholeBlockOrPacket() throws Exception {
    ProcessBuilder command = Program.command(folder);
    command
        .command()
        .replaceAll(word -> word.endsWith(".cli.Main") ? Writer.class.getName() : word);
    command
        .command()
        .addAll(0, List.of("bash", "-c", "ulimit -f " + LIMIT_KIB + "; exec \"$@\"", "limited"));
    Program.Result result = Program.run(command).expect(0);

    List<String> table = Files.readAllLines(folder.resolve("blocks.csv"));
    assertThat(table.get(0))
        .isEqualTo("start_sample,cfo_hz,mer_db,clock_ppm,number_in_frame,symbols,bits_per_symbol");
    assertThat(table.get(2)).endsWith(",1,42,2");
    assertThat(table).hasSize(1 + Integer.parseInt(result.output().strip()));
    long symbols = 0;
    long bits = 0;
    for (String line : table.subList(1, table.size())) {
      String[] columns = line.split(",", -1);
      symbols += Long.parseLong(columns[5]);
      bits += Long.parseLong(columns[5]) * Long.parseLong(columns[6]);
    }
    assertThat(8 * symbols).isBetween(LIMIT_KIB * 1024L - 8 * 61, LIMIT_KIB * 1024L);
    assertThat(folder.resolve("symbols.sigmf-data")).hasSize(8 * symbols);
    assertThat(folder.resolve("bits.bin")).hasSize((bits + 7) / 8);

    assertThat(folder.resolve("a.ts")).hasSize(LIMIT_KIB * 1024L / PACKET_BYTES * PACKET_BYTES);
    assertThat(result.errors()).contains("cannot write", "a.ts");
  }
}
