package blocklock.dsp.standard.dab;

/** What the FIC has said of one service. */
final class Service {
  final long id;
  final Label label = new Label();

  /** What its primary component carries; empty until that is known. */
  String type = "";

  /** That component's sub-channel, if it is a stream. */
  int subchannel = -1;

  /** The count of good FIBs when it was last named. */
  long seen;

  Service(long id) {
    this.id = id;
  }
}
