package blocklock.dsp.frontend;

import java.util.List;

/**
 * What the front end has taken out of a stream. Frequencies count from the stream's centre.
 *
 * @param tones strongest first
 * @param impulseSamples the source samples that were blanked with the impulses
 * @param neighbours the latest stretch of the spectrum that was filtered off, if any was
 */
public record Interference(
    List<Tone> tones, long impulses, long impulseSamples, List<Neighbour> neighbours) {
  public static final Interference NONE = new Interference(List.of(), 0, 0, List.of());

  public Interference {
    tones = List.copyOf(tones);
    neighbours = List.copyOf(neighbours);
  }

  /**
   * A tone, as last measured.
   *
   * @param levelDb its power over that of all else in the wanted band
   * @param present false once it has gone
   */
  public record Tone(double frequencyHz, double levelDb, boolean present) {}

  /**
   * A stop band. It runs upwards from {@code lowHz}, and round the stream's edge if {@code highHz}
   * is the lower.
   *
   * @param levelDb the power density of what is in it over that of the wanted band
   */
  public record Neighbour(double lowHz, double highHz, double levelDb) {}
}
