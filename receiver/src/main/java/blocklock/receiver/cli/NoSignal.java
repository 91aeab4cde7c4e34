package blocklock.receiver.cli;

import blocklock.hw.StreamInfo;
import blocklock.receiver.diagnose.WrongRate;
import blocklock.receiver.identify.Target;
import blocklock.receiver.pipeline.Receiver;
import blocklock.receiver.pipeline.Status;
import java.util.Optional;

/** Why a reception gave nothing, and what to do about it: the cause with the best evidence. */
final class NoSignal {
  private NoSignal() {}

  /**
   * @param advice what trial receptions have shown; empty if nothing
   */
  static String explain(Target target, StreamInfo stream, Receiver receiver, String advice) {
    Status status = receiver.status();
    if (status.blocks() > 0) {
      return "a "
          + target.name()
          + " signal was found, but nothing in it passed its check: "
          + (advice.isEmpty() ? "it may be too weak, or its echoes too long" : advice);
    }
    return "no "
        + target.name()
        + " signal found: "
        + measured(receiver)
            .orElseGet(() -> !advice.isEmpty() ? advice : guess(target, stream, status));
  }

  /**
   * When a search has found nothing to receive.
   *
   * @param seen the block structure that the scan showed; empty if none
   */
  static String explainSearch(StreamInfo stream, Receiver receiver, String seen) {
    return "no known signal found: "
        + measured(receiver)
            .orElseGet(
                () ->
                    seen.isEmpty()
                        ? "nothing with a guard interval stands out of the noise; check "
                            + suspects(stream)
                        : "the scan shows "
                            + seen
                            + ", but no standard or built-in waveform receives them; 'blocklock scan --save' starts a waveform file");
  }

  private static Optional<String> measured(Receiver receiver) {
    return receiver.status().samples() == 0
        ? Optional.of("the source gave no samples")
        : WrongRate.of(receiver);
  }

  private static String guess(Target target, StreamInfo stream, Status status) {
    if (status.failedAcquisitions() > 0) {
      return "its block timing may be there, but no symbols could be read; "
          + (stream.live()
              ? "the signal may be too weak, so check the gain and the antenna; else "
              : "")
          + (target.standard() == null
              ? "check the constellation and pilots, or try --swap-iq"
              : "try --swap-iq");
    }
    return "check " + suspects(stream) + ", or see what is there with 'blocklock scan'";
  }

  private static String suspects(StreamInfo stream) {
    return stream.live()
        ? "the frequency, the gain and the antenna"
        : "--rate, --format and --offset";
  }
}
