package blocklock.receiver.experiment;

import blocklock.config.WaveformFile;
import blocklock.config.WaveformFiles;
import blocklock.dsp.demodulate.Block;
import blocklock.dsp.demodulate.BlockSink;
import blocklock.dsp.demodulate.Demodulator;
import blocklock.dsp.frontend.FrontEnd;
import blocklock.dsp.frontend.Tuning;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.simulate.ErrorCounter;
import blocklock.dsp.simulate.IdealReceiver;
import blocklock.dsp.simulate.Impairments;
import blocklock.dsp.simulate.Transmission;
import blocklock.dsp.simulate.Truth;
import blocklock.dsp.waveform.BlockSchedule;
import blocklock.dsp.waveform.ReceiverSettings;
import blocklock.dsp.waveform.ReceiverSettings.ChannelMethod;
import blocklock.dsp.waveform.ReceiverSettings.EqualizerMethod;
import blocklock.dsp.waveform.Waveform;
import blocklock.receiver.experiment.Metric.Kind;
import blocklock.receiver.transmit.RoughLink;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import java.util.stream.LongStream;

/** The whole receiver beside the ideal one, for each built-in waveform that it equalizes. */
final class LossExperiment implements Experiment {
  private static final int SAMPLES = 40_000;
  private static final int LEAST_BLOCKS = 48;
  private static final int CHUNK = 64;
  private static final Metric ERRORS =
      new Metric("symbol_error_rate", "Symbol error rate", Kind.MEAN);
  private static final Metric BLOCKS = new Metric("blocks", "Blocks needed to lock", Kind.MEAN);
  private static final Metric MISSED =
      new Metric("missing_share", "Share of blocks not received", Kind.MEAN);

  @Override
  public String name() {
    return "loss";
  }

  @Override
  public String description() {
    return "The whole receiver beside the ideal one, and the blocks that it needs to lock";
  }

  @Override
  public int trials() {
    return 20;
  }

  @Override
  public List<Double> snrsDb() {
    return List.of(6.0, 9.0, 12.0, 15.0, 18.0, 21.0);
  }

  @Override
  public List<Supplier<Trial>> setups() {
    return WaveformFiles.builtInNames().stream()
        .map(WaveformFiles::builtIn)
        .filter(file -> file.receiver().channel() != ChannelMethod.NONE)
        .<Supplier<Trial>>map(
            file -> () -> (snrDb, random, scores) -> run(file, snrDb, random, scores))
        .toList();
  }

  /** A block that never comes counts as all errors, so a failure to lock cannot hide. */
  private static void run(WaveformFile file, double snrDb, Random random, Scores scores) {
    Waveform waveform = file.waveform();
    BlockSchedule schedule = new BlockSchedule(waveform);
    long blocks =
        Math.max(
            Math.max(LEAST_BLOCKS, 2L * schedule.cycleBlocks()),
            (long) (SAMPLES / schedule.period()));
    double rate = RoughLink.rateHz(waveform);
    Impairments link = RoughLink.of(waveform, rate).toBuilder().snrDb(snrDb).leadSamples(0).build();
    Transmission transmission = new Transmission(waveform, link, rate, blocks, random.nextLong());
    Truth truth = transmission.truth();
    Iq samples = transmission.readAll();
    Tuning tuning = new Tuning(waveform, rate, 0);
    ReceiverSettings usual = file.receiver();

    scores.add(
        new Curve(file.name(), "ideal linear", ERRORS),
        new IdealReceiver(truth, 0, blocks).symbolErrorRate(snrDb));
    Scored scored = new Scored(truth, blocks, tuning, usual, samples);
    scores.add(new Curve(file.name(), "blocklock", ERRORS), scored.errorRate());
    if (!waveform.ofdm()) {
      var linear = new ReceiverSettings(usual.sync(), usual.channel(), EqualizerMethod.MMSE, 0, 0);
      scores.add(
          new Curve(file.name(), "blocklock mmse", ERRORS),
          new Scored(truth, blocks, tuning, linear, samples).errorRate());
    }
    scores.add(new Curve("blocks-missing", file.name(), MISSED), scored.missingShare());
    if (scored.errors.blocks() > 0) {
      scores.add(
          new Curve("blocks-to-lock", file.name(), BLOCKS),
          scored.samplesToLock / truth.blockSpacing());
    }
  }

  /** One reception, and its score. */
  private static final class Scored implements BlockSink {
    final ErrorCounter errors;
    final long dataBlocks;
    int samplesToLock;

    Scored(Truth truth, long blocks, Tuning tuning, ReceiverSettings settings, Iq samples) {
      errors = new ErrorCounter(truth);
      int[] labels = new int[truth.symbolsPerBlock()];
      dataBlocks = LongStream.range(0, blocks).filter(b -> truth.labels(b, labels)).count();
      FrontEnd frontEnd = new FrontEnd(tuning, FrontEnd.Options.PLAIN, CHUNK);
      Demodulator demodulator = new Demodulator(tuning, settings, Demodulator.Options.PLAIN, this);
      Iq chunk = new Iq(CHUNK + FrontEnd.HEADROOM);
      for (int from = 0; from < samples.length(); from += CHUNK) {
        int count = Math.min(CHUNK, samples.length() - from);
        samplesToLock += errors.blocks() == 0 ? count : 0;
        samples.copyTo(from, chunk, 0, count);
        demodulator.accept(chunk, frontEnd.process(chunk, count, from + count == samples.length()));
      }
      demodulator.finish();
    }

    @Override
    public void accept(Block block) {
      errors.accept(block.startSample, block.symbols);
    }

    double missingShare() {
      return Math.max(0, 1 - (double) errors.blocks() / dataBlocks);
    }

    double errorRate() {
      return errors.blocks() == 0
          ? 1
          : missingShare() + (1 - missingShare()) * errors.symbolErrorRate();
    }
  }
}
