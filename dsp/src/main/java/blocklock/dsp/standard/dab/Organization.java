package blocklock.dsp.standard.dab;

import org.jspecify.annotations.Nullable;

/**
 * The sub-channels of one configuration, none of which overlap. It only ever gains some, so that
 * what is learned late also serves the frames that are still being de-interleaved.
 */
final class Organization {
  private final @Nullable Subchannel[] byId = new Subchannel[Subchannel.IDS];

  @Nullable Subchannel get(int id) {
    return byId[id];
  }

  /** This one with the sub-channel added, or a new one if others must make way for it. */
  Organization with(Subchannel added) {
    Organization result = this;
    for (Subchannel known : byId) {
      if (known != null && (known.id() == added.id() || known.overlaps(added))) {
        result = result.without(known.id());
      }
    }
    result.byId[added.id()] = added;
    return result;
  }

  Organization without(int id) {
    Organization result = new Organization();
    System.arraycopy(byId, 0, result.byId, 0, byId.length);
    result.byId[id] = null;
    return result;
  }
}
