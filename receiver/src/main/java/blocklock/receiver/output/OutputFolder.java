package blocklock.receiver.output;

import blocklock.dsp.demodulate.Block;
import blocklock.dsp.waveform.BitMap;
import blocklock.dsp.waveform.Constellation;
import blocklock.dsp.waveform.FramePlan;
import blocklock.dsp.waveform.Waveform;
import blocklock.hw.SampleFormat;
import blocklock.hw.file.RecordingHeader;
import blocklock.hw.file.SigmfWriter;
import java.io.BufferedReader;
import java.io.Closeable;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.stream.IntStream;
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

  /** A standard's summary lists its services too. */
  private static final int DECODED_BYTES = 1 << 16;

  private final Path folder;

  /** What every block holds, or null where they differ and the table says. */
  private final @Nullable Size size;

  private final SigmfWriter symbols;
  private final BurstAnnotations bursts;
  private final BlockTable table;
  private final BitOutput bits;
  private long blocks;
  private long symbolCount;
  private long flushedNanos = System.nanoTime();
  private boolean broken;

  private record Size(int symbols, int bitsPerSymbol) {}

  /** Creates the folder, and replaces its {@link #files}. */
  public OutputFolder(Path folder, Waveform waveform, String description) throws IOException {
    this(folder, FramePlan.of(waveform), description);
  }

  /** The same for a standard, whose blocks are not known until they come. */
  public OutputFolder(Path folder, BitMap map, String description) throws IOException {
    this(
        folder,
        null,
        map,
        new RecordingHeader(
            OptionalDouble.empty(), OptionalDouble.empty(), Optional.empty(), "", description));
  }

  private OutputFolder(Path folder, FramePlan plan, String description) throws IOException {
    this(folder, plan, plan.waveform().bitMap(), RecordingHeader.of(symbolRate(plan), description));
  }

  private OutputFolder(Path folder, @Nullable FramePlan plan, BitMap map, RecordingHeader header)
      throws IOException {
    this.folder = folder;
    Constellation fixed = plan != null && plan.even() ? plan.waveform().constellation() : null;
    size = plan == null || fixed == null ? null : new Size(plan.mostData(), fixed.bitsPerSymbol());
    Files.createDirectories(folder);
    String known = plan == null ? "" : ", \"symbols_per_block\": " + plan.mostData();
    String room = " ".repeat(SUMMARY_BYTES + (plan == null ? DECODED_BYTES : 0));
    Files.writeString(folder.resolve(SUMMARY), "{\"status\": \"unfinished\"" + known + "}" + room);
    symbols = SigmfWriter.create(folder.resolve(SYMBOLS), SampleFormat.CF32, header, true);
    bursts = new BurstAnnotations(symbols);
    table = new BlockTable(folder.resolve(TABLE).toString(), size == null);
    bits = new BitOutput(folder.resolve(BITS).toString(), fixed, map);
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
    symbols.write(block.symbols.re, block.symbols.im, 0, block.count);
    table.accept(block);
    bits.accept(block);
    bursts.add(block, symbolCount);
    broken = false;
    blocks++;
    symbolCount += block.count;
  }

  @Override
  public void lockChanged(boolean locked, long sample) throws IOException {
    broken = true;
    symbols.annotate(
        symbolCount, 0, locked ? "lock acquired" : "lock lost", "at source sample " + sample);
    if (locked) {
      bursts.begin(symbolCount, sample);
    } else {
      bursts.end(symbolCount, sample);
    }
    broken = false;
  }

  @Override
  public void burstMissed(long fromSample, long toSample) throws IOException {
    broken = true;
    bursts.missed(symbolCount, fromSample, toSample);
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

  /** Cuts all three files to the blocks that each of them holds whole. */
  private void keepWholeBlocks() throws IOException {
    long symbolsOnDisk = Files.size(folder.resolve(SYMBOLS)) / 8;
    long bitsOnDisk = Files.size(folder.resolve(BITS)) * 8;
    long tableOnDisk = Files.size(folder.resolve(TABLE));
    long bitCount = 0;
    long length;
    blocks = 0;
    symbolCount = 0;
    try (BufferedReader lines = Files.newBufferedReader(folder.resolve(TABLE))) {
      length = Objects.requireNonNullElse(lines.readLine(), "").length() + 1L;
      for (String line;
          (line = lines.readLine()) != null && length + line.length() < tableOnDisk; ) {
        Size block = size == null ? sizeIn(line) : size;
        long blockBits = (long) block.symbols() * block.bitsPerSymbol();
        if (symbolCount + block.symbols() > symbolsOnDisk || bitCount + blockBits > bitsOnDisk) {
          break;
        }
        blocks++;
        symbolCount += block.symbols();
        bitCount += blockBits;
        length += line.length() + 1;
      }
    }
    truncate(TABLE, Math.min(length, tableOnDisk));
    truncate(BITS, (bitCount + 7) / 8);
    symbols.keepAtMost(symbolCount);
  }

  private static Size sizeIn(String line) {
    String[] columns = line.split(",", -1);
    return new Size(
        Integer.parseInt(columns[columns.length - 2]),
        Integer.parseInt(columns[columns.length - 1]));
  }

  /** The mean over the pattern. */
  private static double symbolRate(FramePlan plan) {
    double symbols =
        IntStream.range(0, plan.patternBlocks())
            .map(block -> plan.block(block).data().length)
            .average()
            .orElseThrow();
    return symbols * plan.waveform().rate() / plan.schedule().period();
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
