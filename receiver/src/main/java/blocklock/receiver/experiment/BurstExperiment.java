package blocklock.receiver.experiment;

import blocklock.config.WaveformFile;
import blocklock.config.WaveformFiles;
import blocklock.dsp.demodulate.Block;
import blocklock.dsp.demodulate.Demodulator;
import blocklock.dsp.frontend.FrontEnd;
import blocklock.dsp.frontend.Tuning;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.simulate.ErrorCounter;
import blocklock.dsp.simulate.Impairments;
import blocklock.dsp.simulate.Transmission;
import blocklock.dsp.waveform.Waveform;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The share of bursts that the whole receiver decodes, by their length. */
final class BurstExperiment implements Experiment {

  private static final List<String> WAVEFORMS = List.of("sc-zp", "sc-cp", "ofdm-cp");
  private static final List<Integer> LENGTHS = List.of(2, 4, 8, 32);
  private static final double MOST_SYMBOL_ERRORS = 0.05;
  private static final int TAPS = 4;

  /** The carrier offset is drawn from this far on either side, in cycles a sample. */
  private static final double CARRIER_RANGE = 0.01;

  private static final int QUIET_SAMPLES = 1200;

  @Override
  public String name() {
    return "bursts";
  }

  @Override
  public String description() {
    return "The share of short bursts that the whole receiver decodes, by their length";
  }

  @Override
  public int trials() {
    return 100;
  }

  @Override
  public List<Double> snrsDb() {
    return List.of(6.0, 9.0, 12.0, 15.0, 20.0, 25.0);
  }

  @Override
  public List<Supplier<Trial>> setups() {
    List<Supplier<Trial>> setups = new ArrayList<>();
    for (String name : WAVEFORMS) {
      for (int blocks : LENGTHS) {
        setups.add(() -> new OneBurst(WaveformFiles.builtIn(name), blocks));
      }
    }
    return setups;
  }

  /** A burst in noise. The trials of a batch share a demodulator, with a gap between them. */
  private static final class OneBurst implements Trial {
    private final Curve curve;
    private final Tuning tuning;
    private final int blocks;
    private final Demodulator demodulator;
    private @Nullable ErrorCounter errors;
    private long position;
    private int received;

    OneBurst(WaveformFile file, int blocks) {
      this.blocks = blocks;
      curve = new Curve(file.name(), blocks + " blocks", Metric.DECODED);
      tuning = new Tuning(file.waveform(), file.waveform().rate(), 0);
      demodulator =
          new Demodulator(tuning, file.receiver(), Demodulator.Options.PLAIN, this::count);
    }

    @Override
    public void run(double snrDb, Random random, Scores scores) {
      Waveform waveform = tuning.waveform();
      Impairments link =
          Impairments.builder()
              .snrDb(snrDb)
              .drawnTaps(TAPS)
              .cfoHz(CARRIER_RANGE * waveform.rate() * (2 * random.nextDouble() - 1))
              .amplitude(0.1)
              .leadSamples(QUIET_SAMPLES + random.nextLong(QUIET_SAMPLES))
              .trailSamples(QUIET_SAMPLES)
              .build();
      var transmission =
          new Transmission(waveform, link, waveform.rate(), blocks, random.nextLong());
      ErrorCounter counter = new ErrorCounter(transmission.truth());
      errors = counter;
      received = 0;
      Iq sent = transmission.readAll();
      Iq samples = new Iq(sent.length() + FrontEnd.HEADROOM);
      sent.copyTo(0, samples, 0, sent.length());
      int count =
          new FrontEnd(tuning, FrontEnd.Options.PLAIN, sent.length())
              .process(samples, sent.length(), true);
      demodulator.accept(samples, count);
      demodulator.gap(position + count);
      position += count;
      boolean whole = received == blocks && counter.blocks() == blocks;
      scores.add(curve, whole && counter.symbolErrorRate() <= MOST_SYMBOL_ERRORS ? 1 : 0);
    }

    private void count(Block block) {
      received++;
      if (errors != null) {
        errors.accept(block.startSample - (double) position, block.symbols);
      }
    }
  }
}
