package blocklock.receiver.cli;

import blocklock.dsp.simulate.Impairments;
import blocklock.dsp.simulate.Impairments.Tap;
import blocklock.dsp.simulate.ImpairmentsBuilder;
import java.util.Arrays;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The simulated link between a transmitter and a receiver. */
final class ChannelOptions {
  @Option(names = "--seed", paramLabel = "N", description = "Of data, paths and noise. Default: 1.")
  long seed = 1;

  @Option(
      names = "--snr",
      paramLabel = "DB",
      description = "Add noise: data symbol energy over noise density.")
  @Nullable Double snrDb;

  @Option(
      names = "--taps",
      paramLabel = "H0,H1,...",
      description = "Paths one block sample apart, such as 1,0,0.4-0.2j.")
  @Nullable String taps;

  @Option(
      names = "--paths",
      paramLabel = "N",
      description = "Draw this many taps from the seed instead.")
  @Nullable Integer drawnTaps;

  @Option(
      names = "--echo",
      paramLabel = "DELAY[:GAIN[:DEG]]",
      description = "One more path, so many block samples late. Default gain: 0.5.")
  @Nullable String echo;

  @Option(
      names = "--doppler",
      paramLabel = "HZ",
      converter = HertzConverter.class,
      description = "Fading: the largest Doppler shift of a path.")
  @Nullable Double dopplerHz;

  @Option(
      names = "--scatter",
      paramLabel = "SHARE",
      description = "From 0, where paths only turn, to 1 for Rayleigh fading.")
  @Nullable Double scatter;

  @Option(
      names = "--cfo",
      paramLabel = "HZ",
      converter = HertzConverter.class,
      description = "Carrier offset.")
  @Nullable Double cfoHz;

  @Option(
      names = "--cfo-drift",
      paramLabel = "HZ/S",
      converter = HertzConverter.class,
      description = "Change of the carrier offset in each second.")
  @Nullable Double cfoDriftHzPerSecond;

  @Option(
      names = "--phase-noise",
      paramLabel = "HZ",
      converter = HertzConverter.class,
      description = "The oscillator's linewidth.")
  @Nullable Double linewidthHz;

  @Option(
      names = "--clock-ppm",
      paramLabel = "PPM",
      description = "How much faster the transmitter's sample clock runs.")
  @Nullable Double clockPpm;

  @Option(
      names = "--delay",
      paramLabel = "SAMPLES",
      description = "In block samples, with any fraction.")
  @Nullable Double delay;

  @Option(
      names = "--dc",
      paramLabel = "COMPLEX",
      description = "DC offset relative to the signal, such as 0.2+0.1j.")
  @Nullable String dc;

  @Option(
      names = "--iq-gain",
      paramLabel = "DB",
      description = "IQ imbalance: the gain of Q over I.")
  @Nullable Double iqGainDb;

  @Option(
      names = "--iq-phase",
      paramLabel = "DEG",
      description = "IQ imbalance: how far Q leans towards I.")
  @Nullable Double iqPhaseDegrees;

  @Option(names = "--swapped-iq", description = "Exchange I and Q.")
  @Nullable Boolean swapIq;

  @Option(
      names = "--gain-step",
      paramLabel = "DB",
      description = "Change the gain by this much during --gain-step-at.")
  @Nullable Double gainStepDb;

  @Option(
      names = "--gain-step-at",
      paramLabel = "SPAN",
      description = "A SPAN is FIRST:LENGTH[:PERIOD] in samples.")
  @Nullable String gainSteps;

  @Option(
      names = "--amplitude",
      paramLabel = "A",
      description = "Multiply everything by this; full scale is 1.")
  @Nullable Double amplitude;

  @Option(names = "--clip", paramLabel = "LEVEL", description = "Limit I and Q, after --amplitude.")
  @Nullable Double clipLevel;

  @Option(names = "--lead", paramLabel = "SAMPLES", description = "Noise alone before the signal.")
  @Nullable Long leadSamples;

  @Option(names = "--trail", paramLabel = "SAMPLES", description = "Noise alone after the signal.")
  @Nullable Long trailSamples;

  @Option(
      names = "--bursts",
      paramLabel = "BLOCKS:PAUSE",
      description = "Pause for so many block samples after so many blocks.")
  @Nullable String bursts;

  @Option(
      names = "--lose",
      paramLabel = "SPAN",
      description = "Cut these samples out, without notice.")
  @Nullable String lost;

  @Option(names = "--nan", paramLabel = "SPAN", description = "Replace these samples with NaN.")
  @Nullable String notANumber;

  /** The defaults, with each flag that was given in place of its own. */
  Impairments applyTo(Impairments defaults) {
    ImpairmentsBuilder link = defaults.toBuilder();
    applyPaths(link);
    applyRadio(link, defaults);
    applyStream(link);
    Impairments result = link.build();
    if ((result.gainStepDb() == 0 && gainSteps != null)
        || (result.gainSteps().length() == 0 && gainStepDb != null)) {
      throw new IllegalArgumentException("--gain-step and --gain-step-at go together");
    }
    return result;
  }

  private void applyPaths(ImpairmentsBuilder link) {
    if (taps != null && drawnTaps != null) {
      throw new IllegalArgumentException("give --taps or --paths, not both");
    }
    ifGiven(
        taps,
        text ->
            link.taps(
                Arrays.stream(text.split(",", -1))
                    .map(tap -> ChannelValues.complex("--taps", tap))
                    .toList()));
    ifGiven(echo, text -> link.echo(ChannelValues.echo(text)));
    ifGiven(drawnTaps, link::drawnTaps);
    ifGiven(dopplerHz, link::dopplerHz);
    ifGiven(scatter, link::scatter);
    ifGiven(snrDb, link::snrDb);
    ifGiven(delay, link::delay);
  }

  private void applyRadio(ImpairmentsBuilder link, Impairments defaults) {
    ifGiven(cfoHz, link::cfoHz);
    ifGiven(cfoDriftHzPerSecond, link::cfoDriftHzPerSecond);
    ifGiven(linewidthHz, link::linewidthHz);
    ifGiven(clockPpm, link::clockPpm);
    ifGiven(swapIq, link::swapIq);
    ifGiven(amplitude, link::amplitude);
    ifGiven(clipLevel, link::clipLevel);
    if (dc != null) {
      Tap offset = ChannelValues.complex("--dc", dc);
      link.dc(offset.re(), offset.im());
    }
    link.iqImbalance(
        Objects.requireNonNullElse(iqGainDb, defaults.iqGainDb()),
        Objects.requireNonNullElse(iqPhaseDegrees, defaults.iqPhaseDegrees()));
    link.gainSteps(
        Objects.requireNonNullElse(gainStepDb, defaults.gainStepDb()),
        gainSteps == null
            ? defaults.gainSteps()
            : ChannelValues.spans("--gain-step-at", gainSteps));
  }

  private void applyStream(ImpairmentsBuilder link) {
    ifGiven(leadSamples, link::leadSamples);
    ifGiven(trailSamples, link::trailSamples);
    ifGiven(lost, text -> link.lostSamples(ChannelValues.spans("--lose", text)));
    ifGiven(notANumber, text -> link.notANumber(ChannelValues.spans("--nan", text)));
    if (bursts != null) {
      long[] parts = ChannelValues.bursts(bursts);
      link.bursts(parts[0], parts[1]);
    }
  }

  private static <T> void ifGiven(@Nullable T value, Consumer<T> setter) {
    if (value != null) {
      setter.accept(value);
    }
  }
}
