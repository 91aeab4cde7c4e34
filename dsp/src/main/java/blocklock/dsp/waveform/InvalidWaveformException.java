package blocklock.dsp.waveform;

/** A waveform or a choice of methods that cannot work. The message gives the reason. */
public final class InvalidWaveformException extends IllegalArgumentException {
  private final String key;

  public InvalidWaveformException(String key, String reason) {
    super(reason);
    this.key = key;
  }

  /** The key of the waveform file to blame, such as {@code receiver.sync}. */
  public String key() {
    return key;
  }
}
