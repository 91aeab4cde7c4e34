package blocklock.hw;

import java.io.IOException;
import java.util.List;
import java.util.OptionalDouble;
import java.util.function.Consumer;

/** A reconnecting source that comes back as it was last tuned. */
final class ReconnectingRadio extends ReconnectingSource implements Tunable {
  private final Object tuning = new Object();
  private volatile Tunable radio;
  private OptionalDouble retunedHz = OptionalDouble.empty();
  private OptionalDouble changedGainDb = OptionalDouble.empty();

  ReconnectingRadio(SampleSource first, Opener opener, Consumer<String> warnings) {
    super(first, opener, warnings);
    radio = (Tunable) first;
  }

  @Override
  void restore(SampleSource reopened) throws IOException {
    Tunable fresh = (Tunable) reopened;
    synchronized (tuning) {
      if (retunedHz.isPresent()) {
        fresh.setFrequencyHz(retunedHz.getAsDouble());
      }
      if (changedGainDb.isPresent()) {
        fresh.setGainDb(changedGainDb.getAsDouble());
      }
      radio = fresh;
    }
  }

  @Override
  public OptionalDouble frequencyHz() {
    return radio.frequencyHz();
  }

  @Override
  public void setFrequencyHz(double frequencyHz) throws IOException {
    synchronized (tuning) {
      radio.setFrequencyHz(frequencyHz);
      retunedHz = OptionalDouble.of(frequencyHz);
    }
  }

  @Override
  public List<Range> frequencyRangesHz() {
    return radio.frequencyRangesHz();
  }

  @Override
  public OptionalDouble gainDb() {
    return radio.gainDb();
  }

  @Override
  public void setGainDb(double gainDb) throws IOException {
    synchronized (tuning) {
      radio.setGainDb(gainDb);
      changedGainDb = OptionalDouble.of(gainDb);
    }
  }

  @Override
  public Range gainRangeDb() {
    return radio.gainRangeDb();
  }
}
