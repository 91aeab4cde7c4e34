package blocklock.receiver.pipeline;

import blocklock.dsp.frontend.FrontEnd;
import com.lmax.disruptor.EventHandler;
import java.io.IOException;

/** Shows each slot to the taps, then cleans it. */
final class FrontEndStage implements EventHandler<Slot> {
  final FrontEnd frontEnd;
  private final SampleTap[] taps;
  private final Latency latency;
  private final Outcome outcome;
  private boolean failed;

  FrontEndStage(FrontEnd frontEnd, SampleTap[] taps, Latency latency, Outcome outcome) {
    this.frontEnd = frontEnd;
    this.taps = taps;
    this.latency = latency;
    this.outcome = outcome;
  }

  @Override
  public void onEvent(Slot slot, long sequence, boolean endOfBatch) {
    long start = System.nanoTime();
    try {
      for (int i = 0; !failed && i < taps.length; i++) {
        if (!Double.isNaN(slot.retunedHz)) {
          taps[i].retuned(slot.retunedHz);
        }
        taps[i].accept(slot.samples, slot.count, slot.lostBefore);
      }
      slot.gapIndex = frontEnd.position();
      slot.count = frontEnd.process(slot.samples, failed ? 0 : slot.count, slot.last);
    } catch (IOException | RuntimeException | Error error) {
      failed = true;
      slot.count = 0;
      outcome.fail(error);
    }
    boolean steady = latency.steadyState().holds();
    if (frontEnd.interferenceNanos() > 0) {
      latency.interference().record(frontEnd.interferenceNanos(), 1, steady);
    }
    slot.readyNanos = latency.frontEnd().record(slot.readyNanos, start, steady);
  }
}
