package blocklock.receiver.profile;

import blocklock.dsp.demodulate.Insight;
import blocklock.hw.SampleSource;
import blocklock.receiver.pipeline.Receiver;
import blocklock.receiver.pipeline.ReceiverBuilder;
import blocklock.receiver.pipeline.Status;
import blocklock.receiver.pipeline.Threading;
import java.io.IOException;
import java.util.DoubleSummaryStatistics;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** One reception, watched from a thread that is no part of it. */
final class Run {
  private static final long LOOK_MILLIS = 5;

  final Receiver receiver;
  final Threading threading;
  final ThreadUse threads;
  final Pauses pauses = new Pauses();
  private final DoubleSummaryStatistics steadyOccupancy = new DoubleSummaryStatistics();
  double mostOccupancy;

  /** Written by the demodulator's thread, and read once that is done. */
  long trackingDelay;

  long acquisitionDelay;

  /** What ended it early. The figures hold for what came before. */
  @Nullable Exception failure;

  Run(ReceiverBuilder builder, Threading threading, SampleSource source) {
    this.threading = threading;
    receiver = builder.threading(threading).observer(this::noteDelays).build(source);
    threads = new ThreadUse(receiver);
  }

  /** Receives until the stream ends or {@code enough}, which is asked at every look, says so. */
  Run watch(BooleanSupplier enough) {
    Thread running = new Thread(this::receive, "blocklock-profiled");
    pauses.begin();
    running.start();
    boolean interrupted = false;
    while (running.isAlive()) {
      look();
      if (enough.getAsBoolean() || interrupted) {
        receiver.stop();
      }
      try {
        running.join(LOOK_MILLIS);
      } catch (InterruptedException e) {
        interrupted = true;
      }
    }
    if (interrupted) {
      Thread.currentThread().interrupt();
    }
    pauses.look();
    if (failure instanceof RuntimeException bug) {
      throw bug;
    }
    return this;
  }

  Status status() {
    return receiver.status();
  }

  double rateHz() {
    return receiver.tuning().sourceRateHz();
  }

  double meanSteadyOccupancy() {
    return steadyOccupancy.getCount() == 0 ? Double.NaN : steadyOccupancy.getAverage();
  }

  Phase steady() {
    return new Phase(true, receiver.latencyLog().steady(), (double) steadySamples() / rateHz());
  }

  Phase startUp() {
    double seconds = (double) (status().samples() - steadySamples()) / rateHz();
    return new Phase(false, receiver.latencyLog().startUp(), seconds);
  }

  private long steadySamples() {
    return receiver.latency().steadyState().samples();
  }

  private void receive() {
    try {
      receiver.run();
    } catch (IOException | RuntimeException error) {
      failure = error;
    }
  }

  private void look() {
    Status status = receiver.status();
    threads.look(status.blocks());
    pauses.look();
    mostOccupancy = Math.max(mostOccupancy, status.ringOccupancy());
    if (receiver.latency().steadyState().holds()) {
      steadyOccupancy.accept(status.ringOccupancy());
    }
  }

  private void noteDelays(Insight insight) {
    trackingDelay = Math.max(trackingDelay, insight.trackingDelay());
    acquisitionDelay = insight.acquisitionDelay();
  }
}
