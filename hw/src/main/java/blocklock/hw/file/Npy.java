package blocklock.hw.file;

import blocklock.hw.BadInputException;
import blocklock.hw.SampleFormat;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * An array that {@code numpy.save} wrote. Its header is a Python dictionary, which is only matched
 * as text. Time runs along the longest axis, and the other axis holds channels, or I and Q.
 */
final class Npy implements Container {
  static final String MAGIC = "\u0093NUMPY";

  /** With more, rows may as well be pieces of one recording as channels. */
  private static final int MOST_CHANNELS = 16;

  /** NumPy's own limit for a file that it does not trust. */
  private static final int MOST_HEADER_BYTES = 10_000;

  private static final Pattern TYPE = Pattern.compile("([<>|=]?)([cfiu])(\\d{1,2})");
  private static final Pattern FIELD_PAIR =
      Pattern.compile("\\[\\('([^']*)','([^']*)'\\),\\('[^']*','\\2'\\),?\\]");

  private final ByteInput input;
  private final SampleFormat format;
  private final int numbersPerFrame;
  private final long bytes;
  private final long start;
  private boolean swapsIq;
  private boolean started;
  private boolean followed;

  Npy(ByteInput input, Consumer<String> notes) throws IOException {
    this.input = input;
    String header = header(input).replace('"', '\'').replaceAll("\\s", "");
    SampleFormat item = itemFormat(value(header, "descr", "'[^']*'|\\[.*\\]"));
    String shape = value(header, "shape", "\\((?:\\d{1,15}L?,?){0,32}\\)");
    List<Long> axes =
        Arrays.stream(shape.split("\\D+"))
            .filter(size -> !size.isEmpty() && !size.equals("1"))
            .map(size -> size.length() > 15 ? Long.MAX_VALUE : Long.parseLong(size))
            .toList();
    long length = axes.stream().max(Long::compare).orElse(1L);
    long width = axes.size() < 2 ? 1 : axes.stream().min(Long::compare).orElseThrow();
    if (axes.size() > 2 || width > MOST_CHANNELS || length > 1L << 50) {
      throw new BadInputException(
          "its array has the shape %s, which does not say where time runs: save x.ravel()"
              .formatted(shape.replace(",", ", ")));
    }
    numbersPerFrame = (int) Math.max(1, width) * (item.real() ? 1 : 2);
    format = new SampleFormat(item.component(), numbersPerFrame % 2 == 1, item.bigEndian());
    bytes = length * width * item.bytesPerSample();
    boolean columnsFirst = value(header, "fortran_order", "True|False").equals("True");
    if (width > 1 && (axes.get(0) == length) == columnsFirst) {
      interleave((int) width, item.bytesPerSample());
    }
    start = input.position();
    if (numbersPerFrame == 1) {
      SampleFormat pairs = new SampleFormat(item.component(), false, item.bigEndian());
      notes.accept("its array is real; if it holds I and Q in turn, give --format " + pairs);
    }
  }

  /** Returns the dictionary, and leaves the input after it. */
  private static String header(ByteInput input) throws IOException {
    ByteBuffer start = input.peek(12).order(ByteOrder.LITTLE_ENDIAN);
    int version = start.limit() < 12 ? 0 : start.get(MAGIC.length());
    int length = version == 0 ? 0 : version == 1 ? start.getChar(8) : start.getInt(8);
    if (version < 1 || version > 3 || length <= 0 || length > MOST_HEADER_BYTES) {
      throw damaged();
    }
    input.skip(version == 1 ? 10 : 12);
    String text = input.peekText(length);
    if (input.skip(length) < length) {
      throw damaged();
    }
    return text;
  }

  private static String value(String header, String key, String pattern) throws BadInputException {
    Matcher entry = Pattern.compile("'" + key + "':(" + pattern + ")").matcher(header);
    if (!entry.find()) {
      throw damaged();
    }
    return entry.group(1);
  }

  private static BadInputException damaged() {
    return new BadInputException("its NumPy header is damaged: save or copy it again");
  }

  /** Of a plain type such as {@code '<c8'}, or of a record of two real fields of one type. */
  private SampleFormat itemFormat(String description) throws BadInputException {
    Matcher fields = FIELD_PAIR.matcher(description);
    boolean pair = fields.matches();
    swapsIq = pair && fields.group(1).matches("(?i)q|im|imag");
    Matcher type = TYPE.matcher(pair ? fields.group(2) : description.replace("'", ""));
    Optional<SampleFormat> found = Optional.empty();
    if (type.matches() && !(pair && type.group(2).equals("c"))) {
      boolean complex = type.group(2).equals("c");
      int bits = Integer.parseInt(type.group(3)) * (complex ? 4 : 8);
      String numbers = (complex ? "f" : type.group(2)) + bits;
      String order = type.group(1).equals(">") ? "_be" : "_le";
      found = SampleFormat.find((complex || pair ? "c" : "r") + numbers + order);
    }
    return found.orElseThrow(
        () ->
            new BadInputException(
                "its array has the type %.60s, which is not read: save x.astype('complex64')"
                    .formatted(description)));
  }

  private void interleave(int rows, int itemBytes) throws BadInputException {
    if (input.isStream()) {
      throw new BadInputException(
          "its array lies row after row, which cannot be read as a stream: name a plain file");
    }
    if (input.remaining() < bytes) {
      throw new BadInputException("its array's last row is truncated: save or copy it again");
    }
    followed = input.remaining() > bytes;
    input.interleave(rows, bytes / rows, itemBytes);
  }

  @Override
  public Clues clues() {
    return Clues.of(Optional.of(format), Double.NaN, Double.NaN);
  }

  @Override
  public int numbersPerFrame() {
    return numbersPerFrame;
  }

  @Override
  public boolean swapsIq() {
    return swapsIq;
  }

  @Override
  public long nextRun(int frameBytes) throws IOException {
    if (started) {
      followed |= input.peek(1).hasRemaining();
      return NO_MORE;
    }
    started = true;
    return bytes;
  }

  @Override
  public void rewind() {
    input.seek(start);
    started = false;
  }

  @Override
  public Optional<String> damage() {
    return followed
        ? Optional.of("goes on after its first array, and only that one is read")
        : Optional.empty();
  }
}
