package blocklock.receiver.page;

import java.util.concurrent.ThreadFactory;

/** Threads that do not keep the program from ending. */
final class Daemons {
  private Daemons() {}

  static ThreadFactory named(String job) {
    return task -> {
      Thread thread = new Thread(task, "blocklock-page-" + job);
      thread.setDaemon(true);
      return thread;
    };
  }
}
