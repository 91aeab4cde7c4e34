package blocklock.receiver.output;

import blocklock.dsp.demodulate.Block;
import blocklock.hw.file.SigmfWriter;
import java.io.IOException;
import java.util.Locale;
import java.util.Map;

/**
 * Marks each burst among the symbols: the blocks of one lock or one packet, or the place of one
 * that was missed.
 */
final class BurstAnnotations {
  private final SigmfWriter symbols;
  private long firstSymbol;
  private long firstSample;
  private long blocks;
  private double lastStart;
  private double blockSamples;
  private double cfoSum;
  private double errorSum;

  BurstAnnotations(SigmfWriter symbols) {
    this.symbols = symbols;
  }

  void begin(long symbol, long sourceSample) {
    firstSymbol = symbol;
    firstSample = sourceSample;
    blocks = 0;
    cfoSum = 0;
    errorSum = 0;
  }

  /** Takes a block that starts at this symbol. A lock on packets holds many, each a burst. */
  void add(Block block, long symbol) throws IOException {
    if (block.preambleSamples > 0) {
      end(symbol, Math.round(lastStart + blockSamples));
      begin(symbol, Math.round(block.startSample - block.preambleSamples));
    } else {
      blockSamples = block.startSample - lastStart;
    }
    lastStart = block.startSample;
    blocks++;
    cfoSum += block.cfoHz;
    errorSum += block.error;
  }

  void end(long symbol, long sourceSample) throws IOException {
    if (blocks == 0) {
      return;
    }
    double cfoHz = Math.rint(10 * cfoSum / blocks) / 10;
    double merDb = Math.rint(-100 * Math.log10(Math.max(errorSum / blocks, 1e-12))) / 10;
    String comment =
        String.format(Locale.ROOT, "%d blocks, carrier offset %+.1f Hz", blocks, cfoHz)
            + (Double.isNaN(merDb) ? "" : String.format(Locale.ROOT, ", MER %.1f dB", merDb));
    symbols.annotate(
        firstSymbol,
        symbol - firstSymbol,
        "burst",
        comment,
        Map.of(
            "cfo_hz",
            cfoHz,
            "mer_db",
            merDb,
            "source_start",
            (double) firstSample,
            "source_count",
            (double) (sourceSample - firstSample)));
  }

  void missed(long symbol, long fromSample, long toSample) throws IOException {
    symbols.annotate(
        symbol,
        0,
        "missed",
        "seen at source sample " + fromSample + " and not decoded",
        Map.of(
            "source_start", (double) fromSample, "source_count", (double) (toSample - fromSample)));
  }
}
