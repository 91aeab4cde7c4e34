package blocklock.bench;

import blocklock.config.WaveformFiles;
import blocklock.dsp.frontend.FrontEnd;
import blocklock.dsp.frontend.Tuning;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.Waveform;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Setup;

/** The front end on a full slot. It works in place, so filling the slot is timed with it. */
@SuppressWarnings("NullAway.Init")
public class FrontEndBenchmark extends StageBenchmark {
  /** What it does beside removing DC. */
  public enum Task {
    PLAIN,
    BALANCE_IQ,
    /** Mixes and decimates a source of 16 times the waveform's rate. */
    DECIMATE
  }

  @Param public Task task;

  private final Iq samples = KernelBenchmark.noise(Link.SLOT_SAMPLES);
  private final Iq slot = new Iq(Link.SLOT_SAMPLES + FrontEnd.HEADROOM);
  private FrontEnd frontEnd;

  @Setup
  public void prepare() {
    Waveform waveform = WaveformFiles.builtIn("ofdm-cp").waveform();
    Tuning tuning =
        task == Task.DECIMATE
            ? new Tuning(waveform, 16 * waveform.rate(), 3 * waveform.rate())
            : Link.tuning(waveform);
    var options = new FrontEnd.Options(false, task == Task.BALANCE_IQ, false);
    frontEnd = new FrontEnd(tuning, options, Link.SLOT_SAMPLES);
  }

  @Override
  protected long run() {
    samples.copyTo(0, slot, 0, Link.SLOT_SAMPLES);
    frontEnd.process(slot, Link.SLOT_SAMPLES, false);
    return Link.SLOT_SAMPLES;
  }
}
