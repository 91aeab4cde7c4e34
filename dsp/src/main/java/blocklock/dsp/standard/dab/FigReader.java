package blocklock.dsp.standard.dab;

import blocklock.dsp.coding.Bits;
import blocklock.dsp.coding.Crc;
import org.jspecify.annotations.Nullable;

/** Reads the fast information groups of FIBs into an {@link Ensemble} (5.2, 6 and 8.1.13). */
final class FigReader {
  static final int FIB_BYTES = 32;

  private static final int DATA_BYTES = 30;
  private static final int DAB_PLUS = 63;

  private final Ensemble ensemble;
  private final byte[] fib = new byte[FIB_BYTES];

  FigReader(Ensemble ensemble) {
    this.ensemble = ensemble;
  }

  /** Reads the FIB at {@code bytes[from]} if its CRC holds, and tells whether it did. */
  boolean read(byte[] bytes, int from) {
    System.arraycopy(bytes, from, fib, 0, FIB_BYTES);
    if (!Crc.CCITT.holds(fib, 0, Byte.SIZE * DATA_BYTES)) {
      return false;
    }
    ensemble.age();
    // The end marker reads as a FIG that is too long.
    for (int at = 0, end; (end = at + 1 + field(at, 3, 5)) <= DATA_BYTES; at = end) {
      if (end > at + 1) {
        switch (field(at, 0, 3)) {
          case 0 -> readOrganization(at + 1, end);
          case 1 -> readLabel(at + 1, end);
          case 2 -> readExtendedLabel(at + 1, end);
          default -> {}
        }
      }
    }
    return true;
  }

  private void readOrganization(int at, int end) {
    boolean ofNext = field(at, 0, 1) == 1;
    boolean ofAnotherEnsemble = field(at, 1, 1) == 1;
    int idBytes = field(at, 2, 1) == 1 ? 4 : 2;
    int extension = field(at, 3, 5);
    if (ofAnotherEnsemble) {
      return;
    }
    if (extension == 0) {
      readEnsemble(at + 1, end);
    } else if (extension == 1) {
      readSubchannels(ofNext, at + 1, end);
    } else if (extension == 2 && !ofNext) {
      readServices(idBytes, at + 1, end);
    }
  }

  private void readEnsemble(int at, int end) {
    if (at + 4 > end) {
      return;
    }
    int high = field(at, 19, 5);
    int low = field(at, 24, 8);
    boolean changes = field(at, 16, 2) != 0 && at + 5 <= end;
    if (low < Ensemble.LOW_COUNTS && high < Ensemble.COUNTS / Ensemble.LOW_COUNTS) {
      int count = high * Ensemble.LOW_COUNTS + low;
      ensemble.announce(field(at, 0, 16), count, changes ? field(at, 32, 8) : Ensemble.UNKNOWN);
    }
  }

  private void readSubchannels(boolean ofNext, int at, int end) {
    for (int length; at + 3 <= end; at += length) {
      length = 3 + field(at, 16, 1);
      if (at + length <= end
          && !ensemble.repeats(ofNext, field(at, 0, 6), field(at, 0, Byte.SIZE * length))) {
        readSubchannel(ofNext, at, length);
      }
    }
  }

  private void readSubchannel(boolean ofNext, int at, int length) {
    Protection protection;
    if (length == 3 && field(at, 17, 1) == 0) {
      protection = Protection.unequal(field(at, 18, 6));
    } else if (length == 4
        && Protection.hasEqual(field(at, 17, 3), field(at, 20, 2), field(at, 22, 10))) {
      protection = Protection.equal(field(at, 17, 3), field(at, 20, 2), field(at, 22, 10));
    } else {
      return;
    }
    int start = field(at, 6, 10);
    if (start + protection.units() <= Subchannel.ALL_UNITS) {
      int description = field(at, 0, Byte.SIZE * length);
      ensemble.add(
          ofNext,
          new Subchannel(field(at, 0, 6), description, start, protection.units(), protection));
    }
  }

  private void readServices(int idBytes, int at, int end) {
    for (int next; at + idBytes < end; at = next) {
      int first = at + idBytes + 1;
      next = first + 2 * field(at + idBytes, 4, 4);
      Service service = next <= end ? ensemble.service(serviceId(at, idBytes)) : null;
      for (int component = first; service != null && component < next; component += 2) {
        if (field(component, 14, 1) == 1) {
          readPrimaryComponent(service, component);
        }
      }
    }
  }

  private void readPrimaryComponent(Service service, int at) {
    int mechanism = field(at, 0, 2);
    service.subchannel = mechanism < 2 ? field(at, 8, 6) : -1;
    service.type = mechanism > 0 ? "data" : field(at, 2, 6) == DAB_PLUS ? "DAB+" : "DAB";
  }

  private void readLabel(int at, int end) {
    int extension = field(at, 5, 3);
    int text = at + 1 + idBytes(extension);
    boolean ofAnotherEnsemble = field(at, 4, 1) == 1;
    Label label = ofAnotherEnsemble || text + Label.BYTES > end ? null : label(extension, at + 1);
    if (label != null) {
      label.set(field(at, 0, 4), fib, text);
    }
  }

  private void readExtendedLabel(int at, int end) {
    int extension = field(at, 5, 3);
    int text = at + 1 + idBytes(extension);
    Label label = text < end ? label(extension, at + 1) : null;
    if (label != null) {
      label.setSegment(field(at, 0, 8), fib, text, end);
    }
  }

  /** The ensemble's for extension 0, and a programme's or a data service's for 1 and 5. */
  private @Nullable Label label(int extension, int at) {
    if (extension == 0) {
      boolean ours = ensemble.id() == Ensemble.UNKNOWN || ensemble.id() == field(at, 0, 16);
      return ours ? ensemble.label() : null;
    }
    Service service =
        extension == 1 || extension == 5
            ? ensemble.service(serviceId(at, idBytes(extension)))
            : null;
    return service == null ? null : service.label;
  }

  private static int idBytes(int labelExtension) {
    return labelExtension == 5 ? 4 : 2;
  }

  private long serviceId(int at, int bytes) {
    return Integer.toUnsignedLong(field(at, 0, Byte.SIZE * bytes));
  }

  private int field(int at, int firstBit, int bits) {
    return Bits.get(fib, Byte.SIZE * at + firstBit, bits);
  }
}
