package blocklock.dsp.standard.dab;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What the FIC has said so far. It allocates only when that changes. */
final class Ensemble {
  /** The CIF count starts again after this many. */
  static final int COUNTS = 5000;

  static final int UNKNOWN = -1;

  /** The lower part of the count, by which a reconfiguration is timed. */
  static final int LOW_COUNTS = 250;

  /** Twice what the standard allows an ensemble, so that nonsense cannot fill the memory. */
  static final int MOST_SERVICES = 128;

  /** What is not named in this many good FIBs, 12 s, is gone. All is sent once a second or more. */
  static final int PATIENCE = 1500;

  private final List<Service> services = new ArrayList<>();
  private final long[] subchannelSeen = new long[Subchannel.IDS];
  private int id = UNKNOWN;
  private Label label = new Label();
  private Organization current = new Organization();
  private @Nullable Organization next;
  private int count = UNKNOWN;
  private int changeAt = UNKNOWN;
  private long fibs;

  int id() {
    return id;
  }

  Label label() {
    return label;
  }

  List<Service> services() {
    return services;
  }

  Organization organization() {
    return current;
  }

  /** The count of the CIF whose FIBs are being read, or {@link #UNKNOWN}. */
  int count() {
    return count;
  }

  /** Moves on by some CIFs. */
  void advance(long cifs) {
    if (count != UNKNOWN) {
      moveTo((int) ((count + cifs) % COUNTS));
    }
  }

  /** Counts a good FIB, and forgets what has not been named for long. */
  void age() {
    fibs++;
    for (int i = services.size() - 1; i >= 0; i--) {
      if (fibs - services.get(i).seen > PATIENCE) {
        services.remove(i);
      }
    }
    for (int i = 0; i < Subchannel.IDS; i++) {
      if (fibs - subchannelSeen[i] > PATIENCE && current.get(i) != null) {
        current = current.without(i);
      }
    }
  }

  /** Takes FIG 0/0, in which {@code lowCountOfChange} is {@link #UNKNOWN} if none is coming. */
  void announce(int id, int count, int lowCountOfChange) {
    if (this.id != id && this.id != UNKNOWN) {
      services.clear();
      label = new Label();
      current = new Organization();
      next = null;
    }
    this.id = id;
    moveTo(count);
    int ahead = Math.floorMod(lowCountOfChange - count, LOW_COUNTS);
    changeAt = lowCountOfChange == UNKNOWN || ahead == 0 ? UNKNOWN : (count + ahead) % COUNTS;
    if (changeAt == UNKNOWN) {
      next = null;
    }
  }

  /** Whether this entry of FIG 0/1 is known already. It then counts as named again. */
  boolean repeats(boolean ofNext, int subchannelId, int description) {
    Organization organization = ofNext ? next : current;
    Subchannel known = organization == null ? null : organization.get(subchannelId);
    subchannelSeen[subchannelId] = fibs;
    return known != null && known.description() == description;
  }

  void add(boolean toNext, Subchannel subchannel) {
    if (toNext) {
      next = (next == null ? new Organization() : next).with(subchannel);
    } else {
      current = current.with(subchannel);
    }
  }

  /** The service with this identifier, which counts as named. Null if there is no room for it. */
  @Nullable Service service(long serviceId) {
    int at = 0;
    while (at < services.size() && services.get(at).id < serviceId) {
      at++;
    }
    if (at == services.size() || services.get(at).id != serviceId) {
      if (services.size() == MOST_SERVICES) {
        return null;
      }
      services.add(at, new Service(serviceId));
    }
    services.get(at).seen = fibs;
    return services.get(at);
  }

  /** A change is announced at most 250 CIFs ahead, so any other count lies after it. */
  private void moveTo(int newCount) {
    count = newCount;
    if (changeAt != UNKNOWN && Math.floorMod(changeAt - count - 1, COUNTS) >= LOW_COUNTS) {
      changeAt = UNKNOWN;
      if (next != null) {
        current = next;
        next = null;
        // Those that stay are named again within a second.
        for (int i = 0; i < services.size(); i++) {
          services.get(i).seen = Math.min(services.get(i).seen, fibs - PATIENCE + LOW_COUNTS);
        }
      }
    }
  }
}
