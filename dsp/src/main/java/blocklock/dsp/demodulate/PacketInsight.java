package blocklock.dsp.demodulate;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.FramePlan;
import blocklock.dsp.waveform.PacketPlan;
import org.jspecify.annotations.Nullable;

/** What a {@link PacketReceiver} knows of the latest packet. It has no timing cost to show. */
final class PacketInsight extends Insight {
  private final PacketTracker tracker;
  private final PacketDelivery delivery;
  private final float[] weights;
  private final long delay;

  PacketInsight(PacketPlan plan, PacketTracker tracker, PacketDelivery delivery, long delay) {
    super(() -> null);
    this.tracker = tracker;
    this.delivery = delivery;
    this.delay = delay;
    weights = new float[plan.grid().blockSize()];
    for (int bin : plan.training().used()) {
      weights[bin] = 1;
    }
  }

  @Override
  public @Nullable FramePlan plan() {
    return tracker.plan();
  }

  @Override
  public Iq response() {
    return delivery.locked() ? lastResponse() : super.response();
  }

  @Override
  public Iq lastResponse() {
    return tracker.response();
  }

  @Override
  public float[] responseWeights() {
    return weights;
  }

  @Override
  public long trackingDelay() {
    return delay;
  }

  @Override
  public long acquisitionDelay() {
    return delay;
  }
}
