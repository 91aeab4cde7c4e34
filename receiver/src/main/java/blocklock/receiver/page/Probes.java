package blocklock.receiver.page;

import blocklock.dsp.frontend.Tuning;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.hw.StreamInfo;
import blocklock.receiver.pipeline.ReceiverBuilder;

/** All of the page that runs on a receiver's threads. None of it locks or allocates there. */
final class Probes {
  private static final int SPECTRUM_SAMPLES = 8 * Waterfall.BINS;
  private static final int SCANNED_SAMPLES = 1 << 18;
  private static final double SCANNED_SECONDS = 3;
  private static final int RECORDING_ROWS = 200;
  private static final int RECORDING_POINTS = 300;

  final StreamInfo stream;

  /** The receiver without its outputs, for trials. */
  final ReceiverBuilder settings;

  final SampleProbe spectra;
  final BlockProbe blocks;
  final SampleProbe scans;
  final InsightProbe inner;

  Probes(ReceiverBuilder builder, StreamInfo stream) {
    this.stream = stream;
    settings = builder.copy();
    Tuning tuning = builder.tuning(stream);
    double rateHz = tuning.sourceRateHz();
    // There is room for a whole waterfall, as a replay may be over before anything is taken.
    Pace rows = new Pace(stream, rateHz, RECORDING_ROWS, SPECTRUM_SAMPLES);
    spectra = new SampleProbe(stream, rows, Waterfall.ROWS, SPECTRUM_SAMPLES);
    int symbols = new BlockLayout(tuning.waveform()).symbolsPerBlock();
    double fewestSamples = 256 * rateHz / tuning.waveform().rate();
    blocks = new BlockProbe(new Pace(stream, rateHz, RECORDING_POINTS, fewestSamples), symbols);
    int length = (int) Math.min(SCANNED_SAMPLES, SPECTRUM_SAMPLES + SCANNED_SECONDS * rateHz);
    scans = new SampleProbe(stream, new Pace(stream, rateHz, RECORDING_ROWS, length), 1, length);
    inner = new InsightProbe();
    builder.tap(spectra).tap(scans).output(blocks).observer(inner);
  }
}
