package blocklock.hw;

/** A source whose metadata may say what its samples carry. */
public interface DescribedSource extends SampleSource {
  /**
   * What the metadata says. Each text is empty if it is not there.
   *
   * @param description for people
   * @param waveform a JSON object, which this module stores and does not read
   */
  record Provenance(String description, String waveform) {
    public static final Provenance NONE = new Provenance("", "");
  }

  Provenance provenance();
}
