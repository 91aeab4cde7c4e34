package blocklock.hw;

import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * How a sample is laid out in bytes. {@link SampleCodec} does the converting.
 *
 * @param real whether a sample is one number, not I followed by Q
 */
public record SampleFormat(Component component, boolean real, boolean bigEndian) {
  public static final SampleFormat CF32 = new SampleFormat(Component.F32, false, false);
  public static final SampleFormat CF64 = new SampleFormat(Component.F64, false, false);
  public static final SampleFormat CS16 = new SampleFormat(Component.I16, false, false);
  public static final SampleFormat CS8 = new SampleFormat(Component.I8, false, false);
  public static final SampleFormat CU8 = new SampleFormat(Component.U8, false, false);

  private static final Pattern NAME = Pattern.compile("([cr])([fisu]\\d{1,2})(?:_?([lb])e)?");

  /** One number: float, signed or unsigned, and its bits. WAV and Sun audio have 24; SigMF not. */
  public enum Component {
    F32(4),
    F64(8),
    I8(1),
    I16(2),
    I24(3),
    I32(4),
    U8(1),
    U16(2),
    U32(4);

    private final int bytes;

    Component(int bytes) {
      this.bytes = bytes;
    }

    public int bytes() {
      return bytes;
    }

    boolean unsigned() {
      return this == U8 || this == U16 || this == U32;
    }
  }

  public SampleFormat {
    bigEndian = bigEndian && component.bytes > 1;
  }

  /** Reads a short name (cs16) or a SigMF datatype (ci16_be) in any letter case. */
  public static SampleFormat parse(String name) {
    return find(name)
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    "'%s' is no sample format: use cf32, cf64, cs16, cs8, cu8".formatted(name)
                        + " or a SigMF datatype such as ri16_be"));
  }

  /** As {@link #parse}, but empty for an unknown name. With no byte order, it is little-endian. */
  public static Optional<SampleFormat> find(String name) {
    Matcher parts = NAME.matcher(name.strip().toLowerCase(Locale.ROOT));
    if (parts.matches()) {
      for (Component component : Component.values()) {
        if (component.name().equalsIgnoreCase(parts.group(2).replace('s', 'i'))) {
          return Optional.of(
              new SampleFormat(component, parts.group(1).equals("r"), "b".equals(parts.group(3))));
        }
      }
    }
    return Optional.empty();
  }

  public int bytesPerSample() {
    return component.bytes * (real ? 1 : 2);
  }

  /** Whether the numbers are integers, and so cannot pass full scale. */
  public boolean clips() {
    return component != Component.F32 && component != Component.F64;
  }

  /** The SigMF datatype, such as {@code ci16_le}. */
  public String sigmfName() {
    String order = component.bytes == 1 ? "" : bigEndian ? "_be" : "_le";
    return (real ? "r" : "c") + component.name().toLowerCase(Locale.ROOT) + order;
  }

  /** The short name where there is one, such as {@code cs16}. */
  @Override
  public String toString() {
    return real || bigEndian ? sigmfName() : sigmfName().replace("_le", "").replace('i', 's');
  }
}
