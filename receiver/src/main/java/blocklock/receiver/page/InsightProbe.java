package blocklock.receiver.page;

import blocklock.dsp.demodulate.Insight;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.FramePlan;
import java.util.function.Consumer;
import java.util.function.ObjIntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Copies the synchronizer's cost and the channel's response on the demodulator's thread. A copy
 * belongs to that thread from when the reader asks for it until it has been made. It allocates only
 * when the plan changes, as a standard's may.
 */
final class InsightProbe implements Consumer<Insight> {
  /** What a response is an estimate of. The weights are empty where none is made. */
  @SuppressWarnings("ArrayRecordComponent") // shared, and never written to
  record Grid(FramePlan plan, float[] weights, int oversampling) {}

  /** Null until the first slot. It may be asked only once the receiver has stopped. */
  volatile @Nullable Insight insight;

  /** Null until there is a plan. */
  volatile @Nullable Grid grid;

  private float[] cost = {};
  private Iq response = new Iq(0);
  private @Nullable Grid responseGrid;
  private int choice;
  private volatile boolean costWanted;
  private volatile boolean responseWanted = true;
  private boolean costAsked;
  private long acquisitionsSeen;

  @Override
  public void accept(Insight now) {
    if (insight == null) {
      insight = now;
    }
    FramePlan plan = now.plan();
    Grid known = grid;
    // A differential waveform gains weights once its reference block has been recognized.
    if (plan != null
        && (known == null
            || known.plan() != plan
            || known.weights().length < now.responseWeights().length)) {
      grid = new Grid(plan, now.responseWeights(), now.oversampling());
    }
    if (costWanted && now.timingCost().length > 0) {
      cost = cost.length == now.timingCost().length ? cost : new float[now.timingCost().length];
      System.arraycopy(now.timingCost(), 0, cost, 0, cost.length);
      choice = now.timingChoice();
      costWanted = false;
    }
    if (responseWanted && now.response().length() > 0) {
      int bins = now.response().length();
      response = response.length() == bins ? response : new Iq(bins);
      now.response().copyTo(0, response, 0, bins);
      responseGrid = grid;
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

  /** Shows the response if one of this grid has come, and then asks for the next. */
  void takeResponse(Grid of, Consumer<Iq> reader) {
    if (!responseWanted) {
      if (of.equals(responseGrid)) {
        reader.accept(response);
      }
      responseWanted = true;
    }
  }
}
