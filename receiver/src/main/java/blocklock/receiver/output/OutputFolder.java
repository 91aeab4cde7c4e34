package blocklock.receiver.output;

import blocklock.dsp.demodulate.Block;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.BlockSchedule;
import blocklock.dsp.waveform.Waveform;
import blocklock.hw.SampleFormat;
import blocklock.hw.file.RecordingHeader;
import blocklock.hw.file.SigmfWriter;
import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The output files. However a reception ends, a full disk included, they hold the same blocks. */
public final class OutputFolder implements Output {
  private static final String SYMBOLS = "symbols.sigmf-data";
  private static final String TABLE = "blocks.csv";
  private static final String BITS = "bits.bin";
  private static final String SUMMARY = "summary.json";

  /** The summary's room on disk is taken at the start, while there is some. */
  private static final int SUMMARY_BYTES = 8192;

  private static final long FLUSH_NANOS = 500_000_000;

  private final Path folder;
  private final int symbolsPerBlock;
  private final long bitsPerBlock;
  private final SigmfWriter symbols;
  private final BlockTable table;
  private final BitOutput bits;
  private long blocks;
  private long flushedNanos = System.nanoTime();
  private boolean broken;

  /** Creates the folder, and replaces its {@link #files}. */
  public OutputFolder(Path folder, Waveform waveform, String description) throws IOException {
    this.folder = folder;
    symbolsPerBlock = new BlockLayout(waveform).symbolsPerBlock();
    bitsPerBlock = (long) symbolsPerBlock * waveform.constellation().bitsPerSymbol();
    Files.createDirectories(folder);
    String unfinished =
        "{\"status\": \"unfinished\", \"symbols_per_block\": " + symbolsPerBlock + "}";
    Files.writeString(folder.resolve(SUMMARY), unfinished + " ".repeat(SUMMARY_BYTES));
    double symbolRate = symbolsPerBlock * waveform.rate() / new BlockSchedule(waveform).period();
    symbols =
        SigmfWriter.create(
            folder.resolve(SYMBOLS),
            SampleFormat.CF32,
            RecordingHeader.of(symbolRate, description),
            true);
    table = new BlockTable(folder.resolve(TABLE).toString());
    bits =
        new BitOutput(folder.resolve(BITS).toString(), waveform.constellation(), waveform.bitMap());
  }

  public static List<Path> files(Path folder) {
    return Stream.of(SYMBOLS, "symbols.sigmf-meta", TABLE, BITS, SUMMARY)
        .map(folder::resolve)
        .toList();
  }

  /** The blocks in the files; after a failure, fewer than were received. */
  public long blocks() {
    return blocks;
  }

  @Override
  public void accept(Block block) throws IOException {
    broken = true;
    symbols.write(block.symbols.re, block.symbols.im, 0, symbolsPerBlock);
    table.accept(block);
    bits.accept(block);
    broken = false;
    blocks++;
  }

  @Override
  public void lockChanged(boolean locked, long sample) throws IOException {
    broken = true;
    symbols.annotate(
        blocks * symbolsPerBlock,
        0,
        locked ? "lock acquired" : "lock lost",
        "at source sample " + sample);
    broken = false;
  }

  @Override
  public void flush() throws IOException {
    long now = System.nanoTime();
    if (now - flushedNanos > FLUSH_NANOS) {
      flushedNanos = now;
      broken = true;
      symbols.flush();
      table.flush();
      bits.flush();
      broken = false;
    }
  }

  @Override
  public void close() throws IOException {
    IOException failure = attempt(table, null);
    failure = attempt(bits, failure);
    failure = attempt(symbols::flush, failure);
    if (broken || failure != null) {
      keepWholeBlocks();
    }
    failure = attempt(symbols, failure);
    if (failure != null) {
      throw failure;
    }
  }

  /** Writes the summary in the room that was kept for it. */
  public void summarize(Map<String, ?> summary) throws IOException {
    byte[] text = (Json.of(summary) + "\n").getBytes(StandardCharsets.UTF_8);
    try (RandomAccessFile file = new RandomAccessFile(folder.resolve(SUMMARY).toFile(), "rw")) {
      file.write(text);
      file.setLength(text.length);
    }
  }

  private void keepWholeBlocks() throws IOException {
    blocks = Math.min(blocks, Files.size(folder.resolve(SYMBOLS)) / (8L * symbolsPerBlock));
    blocks = Math.min(blocks, Files.size(folder.resolve(BITS)) * 8 / bitsPerBlock);
    long lines = 0;
    long length = 0;
    try (InputStream in = new BufferedInputStream(Files.newInputStream(folder.resolve(TABLE)))) {
      long read = 0;
      for (int next; lines <= blocks && (next = in.read()) >= 0; ) {
        read++;
        lines += next == '\n' ? 1 : 0;
        length = next == '\n' ? read : length;
      }
    }
    blocks = Math.max(0, lines - 1);
    truncate(TABLE, length);
    truncate(BITS, (blocks * bitsPerBlock + 7) / 8);
    symbols.keepAtMost(blocks * symbolsPerBlock);
  }

  private void truncate(String name, long length) throws IOException {
    try (RandomAccessFile file = new RandomAccessFile(folder.resolve(name).toFile(), "rw")) {
      file.setLength(length);
    }
  }

  /** Returns the first failure. */
  private static @Nullable IOException attempt(Closeable step, @Nullable IOException earlier) {
    try {
      step.close();
      return earlier;
    } catch (IOException error) {
      return earlier == null ? error : earlier;
    }
  }
}
