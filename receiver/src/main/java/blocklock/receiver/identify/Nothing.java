package blocklock.receiver.identify;

import blocklock.config.WaveformFiles;
import blocklock.dsp.demodulate.Signal;
import blocklock.dsp.standard.Decoder;
import blocklock.dsp.standard.Standard;
import blocklock.dsp.standard.Survey;
import blocklock.dsp.waveform.Waveform;
import blocklock.hw.StreamInfo;
import blocklock.receiver.standard.KnownStandard;
import java.util.List;
import java.util.Map;

/**
 * Stands in when nothing was found, and finds nothing itself. The reception then still ends like
 * any other: with its recording, its report, valid empty files and a summary.
 */
public final class Nothing implements Standard {
  private static final String NAME = "unknown";

  private final double rateHz;

  private Nothing(double rateHz) {
    this.rateHz = rateHz;
  }

  public static Target in(StreamInfo stream) {
    // Narrow enough to fit beside its mirror image in real samples.
    double rateHz = stream.rateHz().orElse(1e6) / (stream.real() ? 4 : 1);
    return Target.of(
        new KnownStandard(NAME, "No known signal", "", sink -> new Nothing(rateHz), List.of()));
  }

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public Waveform outline() {
    return WaveformFiles.builtIn("ofdm-cp").waveform().toBuilder().rate(rateHz).build();
  }

  @Override
  public int mostSymbols() {
    return 0;
  }

  @Override
  public double surveySeconds() {
    return 4096 / rateHz;
  }

  @Override
  public List<Signal> identify(Survey survey) {
    return List.of();
  }

  @Override
  public Decoder decoder(Signal signal) {
    return block -> {};
  }

  @Override
  public Map<String, Object> decoded() {
    return Map.of();
  }
}
