package blocklock.receiver.standard;

import blocklock.dsp.standard.PacketSink;
import blocklock.dsp.standard.Standard;
import blocklock.dsp.waveform.Waveform;
import java.util.List;
import java.util.function.Function;

/**
 * A standard that can be received. {@link Standards} lists them.
 *
 * @param stream the flag that writes its stream, such as {@code --eti}; empty if it has none
 * @param factory makes the standard for one reception, whose stream goes to the sink
 * @param aliases other names that it answers to
 */
public record KnownStandard(
    String name,
    String description,
    String stream,
    Function<PacketSink, Standard> factory,
    List<String> aliases) {
  public KnownStandard {
    aliases = List.copyOf(aliases);
  }

  /** About how much of a signal it needs to identify it and decode something. */
  public double trialSeconds() {
    return 3 * factory.apply(PacketSink.NONE).surveySeconds();
  }

  /** A typical waveform of it, which sizes the front end. */
  public Waveform outline() {
    return factory.apply(PacketSink.NONE).outline();
  }
}
