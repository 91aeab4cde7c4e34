package blocklock.receiver.page;

import blocklock.dsp.demodulate.Insight;
import blocklock.dsp.equalize.Equalizer;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.BlockSchedule;
import blocklock.dsp.waveform.Waveform;
import java.util.function.Consumer;
import java.util.function.ObjIntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Copies the synchronizer's cost and the channel's response on the demodulator's thread. A copy
 * belongs to that thread from when the reader asks for it until it has been made.
 */
final class InsightProbe implements Consumer<Insight> {
  private static final int MOST_OVERSAMPLING = 2;

  /** Null until the first slot. Only what never changes may be read while the receiver runs. */
  volatile @Nullable Insight insight;

  private final float[] cost;
  private final Iq response;
  private int choice;
  private volatile boolean costWanted;
  private volatile boolean responseWanted = true;

  private boolean costAsked;
  private long acquisitionsSeen;

  InsightProbe(Waveform waveform) {
    cost = new float[new BlockSchedule(waveform).cycleLength()];
    response = new Iq(MOST_OVERSAMPLING * Equalizer.size(waveform));
  }

  @Override
  public void accept(Insight now) {
    if (insight == null) {
      insight = now;
    }
    if (costWanted && now.timingCost().length > 0) {
      System.arraycopy(now.timingCost(), 0, cost, 0, cost.length);
      choice = now.timingChoice();
      costWanted = false;
    }
    if (responseWanted && now.response().length() > 0) {
      now.response().copyTo(0, response, 0, now.response().length());
      responseWanted = false;
    }
  }

  /** Shows the cost and the start chosen if they have come. They change only by an acquisition. */
  void takeCost(long acquisitions, ObjIntConsumer<float[]> reader) {
    if (costAsked && !costWanted) {
      costAsked = false;
      reader.accept(cost, choice);
    }
    if (!costAsked && acquisitions != acquisitionsSeen) {
      acquisitionsSeen = acquisitions;
      costAsked = true;
      costWanted = true;
    }
  }

  /** Shows the response if it has come, and then asks for the next. */
  void takeResponse(Consumer<Iq> reader) {
    if (!responseWanted) {
      reader.accept(response);
      responseWanted = true;
    }
  }
}
