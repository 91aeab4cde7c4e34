package blocklock.dsp.standard;

import blocklock.dsp.demodulate.Block;
import blocklock.dsp.demodulate.BlockSink;
import blocklock.dsp.demodulate.Demodulator;
import blocklock.dsp.demodulate.Signal;
import blocklock.dsp.demodulate.Stopwatch;
import blocklock.dsp.frontend.History;
import blocklock.dsp.frontend.Tuning;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.Waveform;
import java.util.OptionalDouble;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** One signal of a standard on its way from the backlog through the chain to its decoder. */
final class SignalLane implements BlockSink {
  private static final int PIECE = 4096;

  private final Signal signal;
  private final Demodulator chain;
  private final @Nullable BlockSink output;
  private final Stopwatch.Listener timings;
  private final long origin;
  private final int decimation;
  private final double blockSamples;
  private final Iq piece = new Iq(PIECE);
  private Decoder decoder = block -> {};
  private CompletableFuture<?> acquisition = CompletableFuture.completedFuture(null);
  private long fed;
  private long silentUntil;
  private boolean fits = true;
  private boolean locked;
  private long decodedTo;

  /**
   * Builds the chain, on any thread.
   *
   * @param leadSeconds how long after the origin the surveyed stretch began
   * @param origin the index in the backlog from which the signal is received
   * @param patience how many samples the chain searches without a lock before it gives up
   * @param output where its blocks go besides, if anywhere
   */
  SignalLane(
      Signal signal,
      double leadSeconds,
      Tuning tuning,
      Demodulator.Options options,
      long origin,
      long patience,
      @Nullable BlockSink output) {
    this.signal = signal;
    this.output = output;
    this.origin = origin;
    timings = options.timings();
    decimation = tuning.decimation();
    Waveform waveform = signal.plan().waveform();
    blockSamples = waveform.blockSize() * tuning.historyRateHz() / waveform.rate();
    fed = origin;
    decodedTo = origin;
    Executor beside = options.beside();
    Executor watched =
        beside == null ? null : task -> acquisition = CompletableFuture.runAsync(task, beside);
    var own = new Demodulator.Options(watched, true, timings);
    OptionalDouble frameStart =
        signal.frameStartSeconds().stream().map(t -> t + leadSeconds).findAny();
    Signal moved =
        new Signal(
            signal.plan(),
            signal.offsetHz(),
            signal.rangeHz(),
            frameStart,
            signal.clockPpm(),
            signal.crowded());
    chain = Demodulator.of(moved, tuning, own, patience, this);
  }

  Demodulator chain() {
    return chain;
  }

  void open(Standard standard) {
    decoder = standard.decoder(signal);
  }

  /** Takes a gap by its index in the backlog. */
  void gap(long index) {
    if (index > origin) {
      chain.gap(index - origin);
    }
  }

  /** The index in the backlog after the last sample that the chain has had or will never have. */
  long passed() {
    return Math.max(fed, silentUntil);
  }

  /**
   * Gives the chain up to {@code most} samples that it has not had. The backlog holds them while an
   * acquisition is at work, unless the stream has {@code ended}. Returns how many it has lost.
   */
  long feed(History backlog, long most, boolean ended) {
    long skipped = 0;
    chain.accept(piece, 0);
    while (fed < backlog.end() && most > 0 && !ended()) {
      if (chain.state() == Demodulator.State.ACQUIRING) {
        if (!ended) {
          break;
        }
        acquisition.join();
        chain.accept(piece, 0);
        continue;
      }
      if (passed() < backlog.oldest()) {
        // It goes on with the newest: from the oldest on, each acquisition would be overtaken too.
        skipped += backlog.end() - passed();
        chain.extendPatience(backlog.end() - passed());
        silentUntil = backlog.end();
      }
      int count = (int) Math.min(PIECE, (fed < silentUntil ? silentUntil : backlog.end()) - fed);
      if (fed < silentUntil) {
        // Silence keeps the count of samples right.
        piece.clear();
      } else {
        backlog.copyTo(fed, piece, count);
        most -= count;
      }
      fed += count;
      chain.accept(piece, count);
    }
    return skipped;
  }

  /** Whether the stream must be surveyed again. */
  boolean ended() {
    return !fits || chain.gaveUp();
  }

  /** The index in the backlog after the last block decoded. */
  long decodedTo() {
    return decodedTo;
  }

  /** Hands out what it holds, unless its plan has turned out wrong. */
  void finish() {
    chain.finish();
    if (locked) {
      changeLock(false, decodedTo * decimation);
    }
    decoder.finish();
  }

  @Override
  public void accept(Block block) {
    if (fits) {
      block.startSample += (double) (origin * decimation);
      decodedTo = (long) (block.startSample / decimation + blockSamples);
      long start = System.nanoTime();
      decoder.accept(block);
      timings.decoded(System.nanoTime() - start);
      if (output != null && block.count > 0) {
        output.accept(block);
      }
      fits = decoder.planFits();
    }
  }

  @Override
  public void lockChanged(boolean nowLocked, long sample) {
    if (fits) {
      changeLock(nowLocked, sample + origin * decimation);
    }
  }

  @Override
  public boolean needsChannel() {
    return output != null && output.needsChannel();
  }

  private void changeLock(boolean nowLocked, long sample) {
    locked = nowLocked;
    decoder.lockChanged(nowLocked, sample);
    if (output != null) {
      output.lockChanged(nowLocked, sample);
    }
  }
}
