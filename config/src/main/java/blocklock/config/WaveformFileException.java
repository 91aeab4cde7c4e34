package blocklock.config;

/** A waveform file that cannot be used. The message says where, why and what to do. */
public final class WaveformFileException extends IllegalArgumentException {
  WaveformFileException(String place, String reason) {
    super(place + ": " + reason);
  }
}
