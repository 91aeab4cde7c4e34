package blocklock.config;

import blocklock.dsp.coding.PayloadFormat;
import blocklock.dsp.waveform.ReceiverSettings;
import blocklock.dsp.waveform.Waveform;
import org.jspecify.annotations.Nullable;

/**
 * What a waveform file says. {@link WaveformFiles} loads one.
 *
 * @param name the built-in's name, or the path as it was given
 * @param description one line for people, which may be empty
 * @param payload how a file is carried, if the waveform says
 */
public record WaveformFile(
    String name,
    String description,
    Waveform waveform,
    ReceiverSettings receiver,
    @Nullable PayloadFormat payload) {

  /** The payload format, or the default one if the file has no {@code [payload]}. */
  public PayloadFormat payloadOrDefault() {
    return payload == null ? PayloadFormat.of(waveform, 0) : payload;
  }
}
