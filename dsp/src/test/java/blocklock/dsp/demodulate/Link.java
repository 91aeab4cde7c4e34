package blocklock.dsp.demodulate;

import blocklock.dsp.acquire.Acquisition;
import blocklock.dsp.acquire.FirstEstimate;
import blocklock.dsp.frontend.FrontEnd;
import blocklock.dsp.frontend.Tuning;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.simulate.ErrorCounter;
import blocklock.dsp.simulate.IdealReceiver;
import blocklock.dsp.simulate.Impairments;
import blocklock.dsp.simulate.ImpairmentsBuilder;
import blocklock.dsp.simulate.Transmission;
import blocklock.dsp.simulate.Truth;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.ReceiverSettings;
import blocklock.dsp.waveform.ReceiverSettings.ChannelMethod;
import blocklock.dsp.waveform.ReceiverSettings.EqualizerMethod;
import blocklock.dsp.waveform.ReceiverSettings.SyncMethod;
import blocklock.dsp.waveform.Waveform;
import blocklock.dsp.waveform.WaveformBuilder;
import java.util.ArrayList;
import java.util.List;
import java.util.function.UnaryOperator;

/** A simulated link into the front end and the demodulator, scored against the ideal receiver. */
final class Link {
  final Waveform waveform;
  ImpairmentsBuilder impairments = Impairments.builder().amplitude(0.1);
  ReceiverSettings settings =
      new ReceiverSettings(SyncMethod.AUTO, ChannelMethod.AUTO, EqualizerMethod.MMSE, 0, 0);
  FrontEnd.Options frontEnd = FrontEnd.Options.PLAIN;
  Demodulator.Options options = Demodulator.Options.PLAIN;

  /** What the receiver takes the waveform to be. */
  Waveform expected;

  double ratio = 1;
  double offsetHz;
  long blocks;
  long seed = 1;
  int chunk = 4096;

  /** Unless NaN, the SNR is that at which the ideal receiver has this symbol error rate. */
  double errorRate = 0.01;

  /** What happens to the samples on their way, and where the demodulator is told of a gap. */
  UnaryOperator<Iq> meddling = UnaryOperator.identity();

  long announcedGap = -1;
  Runnable betweenChunks = () -> {};

  Link(WaveformBuilder builder) {
    waveform = builder.build();
    expected = waveform;
    blocks = Math.max(160, 60_000 / new BlockLayout(waveform).symbolsPerBlock());
  }

  Link with(UnaryOperator<ImpairmentsBuilder> change) {
    impairments = change.apply(impairments);
    return this;
  }

  Link snrDb(double value) {
    errorRate = Double.NaN;
    return with(link -> link.snrDb(value));
  }

  Link methods(SyncMethod sync, ChannelMethod channel, EqualizerMethod equalizer) {
    settings = new ReceiverSettings(sync, channel, equalizer, 0, 0);
    return this;
  }

  Link ratio(double value) {
    ratio = value;
    return this;
  }

  Reception run() {
    if (!Double.isNaN(errorRate)) {
      impairments.snrDb(new IdealReceiver(transmission().truth(), 0, blocks).snrDbFor(errorRate));
    }
    Transmission transmission = transmission();
    Iq samples = meddling.apply(transmission.readAll());
    Reception reception = new Reception(transmission.truth(), impairments.build().snrDb(), blocks);
    Tuning tuning = new Tuning(expected, ratio * waveform.rate(), offsetHz);
    FrontEnd cleaner = new FrontEnd(tuning, frontEnd, chunk);
    Demodulator demodulator = new Demodulator(tuning, settings, options, reception);
    reception.acquisition = demodulator.acquisition();
    if (announcedGap >= 0) {
      demodulator.gap(announcedGap);
    }
    Iq buffer = new Iq(chunk + FrontEnd.HEADROOM);
    for (int from = 0; from < samples.length(); from += chunk) {
      int count = Math.min(chunk, samples.length() - from);
      samples.copyTo(from, buffer, 0, count);
      demodulator.accept(buffer, cleaner.process(buffer, count, false));
      betweenChunks.run();
    }
    demodulator.accept(buffer, cleaner.process(buffer, 0, true));
    demodulator.finish();
    reception.methods = demodulator.methods();
    reception.failures = demodulator.failedAcquisitions();
    reception.report = demodulator.report();
    return reception;
  }

  private Transmission transmission() {
    return new Transmission(waveform, impairments.build(), ratio * waveform.rate(), blocks, seed);
  }

  /** What came out. */
  static final class Reception implements BlockSink {
    final Truth truth;
    final double snrDb;
    final long sent;
    final ErrorCounter errors;
    final List<Block> blocks = new ArrayList<>();
    final List<Long> lockChanges = new ArrayList<>();
    final List<Long> missedBursts = new ArrayList<>();
    ReceiverSettings methods;
    long failures;
    ChainReport report;
    Acquisition acquisition;

    /** How far from a block's start the synchronizer's own answer lay at the first lock. */
    double synchronizerError = Double.NaN;

    Reception(Truth truth, double snrDb, long sent) {
      this.truth = truth;
      this.snrDb = snrDb;
      this.sent = sent;
      errors = new ErrorCounter(truth);
    }

    @Override
    public void accept(Block block) {
      errors.accept(block.startSample, block.symbols);
      Block copy = new Block(block.symbols.length(), 0, block.channelCount);
      block.copyTo(copy, true);
      blocks.add(copy);
    }

    @Override
    public void lockChanged(boolean locked, long sample) {
      if (lockChanges.isEmpty()) {
        var chosen = new FirstEstimate(acquisition.lastStart(), 0, 0, 0, new Iq(0), 0, false);
        double start = acquisition.excerpt().cursorAt(chosen).time();
        synchronizerError = start - truth.startSample(truth.nearestBlock(start));
      }
      lockChanges.add(sample);
    }

    @Override
    public void burstMissed(long fromSample, long toSample) {
      missedBursts.add(fromSample);
    }

    @Override
    public boolean needsChannel() {
      return true;
    }

    /** Blocks that came out with more than 40% of their symbols wrong. */
    long mostlyWrong() {
      return blocks.stream()
          .filter(
              block -> {
                ErrorCounter counter = new ErrorCounter(truth);
                counter.accept(block.startSample, block.symbols);
                return !(counter.symbolErrorRate() <= 0.4);
              })
          .count();
    }

    int locks() {
      return (lockChanges.size() + 1) / 2;
    }

    /** Blocks with data that were sent and did not come. */
    long missing() {
      int[] labels = new int[truth.symbolsPerBlock()];
      long withData = 0;
      for (long block = 0; block < sent; block++) {
        withData += truth.labels(block, labels) ? 1 : 0;
      }
      return withData - errors.blocks();
    }

    /** How much less SNR the ideal receiver needs for the same symbol error rate. */
    double lossDb() {
      return snrDb
          - new IdealReceiver(truth, 0, sent).snrDbFor(Math.max(1e-5, errors.symbolErrorRate()));
    }

    double merDb() {
      return -10 * Math.log10(blocks.stream().mapToDouble(b -> b.error).average().orElse(1));
    }

    /** The median distance of a block's start from the truth, in source samples. */
    double timingError() {
      double[] off =
          blocks.stream()
              .mapToDouble(
                  b ->
                      Math.abs(
                          b.startSample - truth.startSample(truth.nearestBlock(b.startSample))))
              .sorted()
              .toArray();
      return off[off.length / 2];
    }

    Block last() {
      return blocks.get(blocks.size() - 1);
    }
  }
}
