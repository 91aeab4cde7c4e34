package blocklock.hw.file;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import blocklock.hw.BadInputException;
import blocklock.hw.SampleFormat;
import blocklock.hw.SampleFormat.Component;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** WAV, RIFX and RF64. Sizes are trusted only as far as a chunk follows where they say. */
final class Wav implements Container {
  private static final int RIFF = 0x52494646;
  private static final int RIFX = 0x52494658;
  private static final int RF64 = 0x52463634;
  private static final int BW64 = 0x42573634;
  private static final int WAVE = 0x57415645;
  private static final int FMT = 0x666d7420;
  private static final int DATA = 0x64617461;
  private static final int DS64 = 0x64733634;
  private static final int AUXI = 0x61757869;
  private static final int KIWI = 0x6b697769;
  private static final int LIST = 0x4c495354;
  private static final int ID3 = 0x494433;
  private static final int PCM = 1;
  private static final int IEEE_FLOAT = 3;
  private static final int EXTENSIBLE = 0xfffe;
  private static final long SIZE_UNKNOWN = 0xffff_ffffL;
  private static final int CHUNK_HEADER_BYTES = 8;

  /** Programs that write to a pipe cannot know the size, and claim about 2 GB or more. */
  private static final long PIPED_SIZE = 0x7fff_0000L;

  private final ByteInput input;
  private final ByteOrder order;
  private final long firstData;
  private Optional<SampleFormat> format = Optional.empty();
  private int channels;
  private double rateHz = Double.NaN;
  private double frequencyHz = Double.NaN;
  private long longSize;
  private boolean padded;
  private boolean unfinished;

  static boolean starts(ByteBuffer bytes) {
    if (bytes.limit() < 12 || tag(bytes, 8) != WAVE) {
      return false;
    }
    int magic = tag(bytes, 0);
    return magic == RIFF || magic == RIFX || magic == RF64 || magic == BW64;
  }

  /** Reads up to the first data chunk. */
  Wav(ByteInput input) throws IOException {
    this.input = input;
    order = tag(input.peek(4), 0) == RIFX ? ByteOrder.BIG_ENDIAN : ByteOrder.LITTLE_ENDIAN;
    input.skip(12);
    while (true) {
      ByteBuffer header = input.peek(CHUNK_HEADER_BYTES);
      if (header.limit() < CHUNK_HEADER_BYTES || !isTag(header, 0)) {
        throw new BadInputException(
            "its WAV header breaks off before the samples: record or copy it again");
      }
      int tag = tag(header, 0);
      if (tag == DATA) {
        break;
      }
      long size = size(header, 0);
      input.skip(CHUNK_HEADER_BYTES);
      readChunk(tag, input.peek((int) Math.min(size, FormatGuess.BYTES)).order(order));
      input.skip(size);
      padded = size % 2 == 1;
      ByteBuffer next = input.peek(CHUNK_HEADER_BYTES);
      input.skip(padded && !(next.limit() >= 4 && isTag(next, 0) && !isKnown(next, 1)) ? 1 : 0);
    }
    padded = false;
    if (format.isEmpty()) {
      throw new BadInputException("its WAV header has no format chunk: record or copy it again");
    }
    firstData = input.position();
  }

  private void readChunk(int tag, ByteBuffer body) throws BadInputException {
    if (tag == FMT && body.limit() >= 16) {
      readFormat(body);
    } else if (tag == DS64 && body.limit() >= 16) {
      longSize = Math.max(0, body.getLong(8));
    } else if (tag == AUXI && body.limit() >= 36) {
      // The XML form is often UTF-16: without its zeros that is ASCII.
      String text = ISO_8859_1.decode(body.duplicate()).toString().replace("\0", "");
      if (text.contains("<?xml") || text.contains("RadioCenterFreq")) {
        Matcher centre = Pattern.compile("RadioCenterFreq=\"(\\d{1,12})").matcher(text);
        frequencyHz = centre.find() ? Double.parseDouble(centre.group(1)) : Double.NaN;
      } else {
        frequencyHz = (double) Integer.toUnsignedLong(body.getInt(32));
      }
    }
  }

  private void readFormat(ByteBuffer body) throws BadInputException {
    int code =
        body.getChar(0) == EXTENSIBLE && body.limit() >= 26 ? body.getChar(24) : body.getChar(0);
    channels = body.getChar(2);
    rateHz = (double) Integer.toUnsignedLong(body.getInt(4));
    int bits = body.getChar(14);
    int width = (bits + 7) / 8;
    boolean integers = code == PCM && width >= 1 && width <= 4;
    if (channels == 0 || !(integers || (code == IEEE_FLOAT && (bits == 32 || bits == 64)))) {
      throw new BadInputException(
          "WAV encoding %d with %d channels of %d bits cannot be read: convert it to PCM or float"
              .formatted(code, channels, bits));
    }
    Component component =
        switch (width) {
          case 1 -> Component.U8;
          case 2 -> Component.I16;
          case 3 -> Component.I24;
          case 4 -> integers ? Component.I32 : Component.F32;
          default -> Component.F64;
        };
    format =
        Optional.of(
            new SampleFormat(component, channels % 2 == 1, order.equals(ByteOrder.BIG_ENDIAN)));
  }

  @Override
  public Clues clues() {
    return Clues.of(format, rateHz, frequencyHz);
  }

  @Override
  public int numbersPerFrame() {
    return channels;
  }

  @Override
  public long nextRun(int frameBytes) throws IOException {
    while (true) {
      ByteBuffer next = input.peek(CHUNK_HEADER_BYTES + 1);
      int pad = padded && !isChunk(next, 0) ? 1 : 0;
      if (next.limit() < pad + CHUNK_HEADER_BYTES || tag(next, pad) >>> 8 == ID3) {
        return NO_MORE;
      }
      if (!isChunk(next, pad)) {
        // The size was too small: never filled in, or wrapped once or more at 4 GB.
        unfinished = true;
        long wraps = input.isStream() ? 0 : input.remaining() >> 32;
        return wraps > 0 ? wraps << 32 : ByteInput.ENDLESS;
      }
      boolean data = tag(next, pad) == DATA;
      long size = size(next, pad);
      input.skip((long) pad + CHUNK_HEADER_BYTES);
      if (data && (size == SIZE_UNKNOWN || (input.isStream() && size >= PIPED_SIZE))) {
        size = longSize > 0 ? longSize : ByteInput.ENDLESS;
      }
      padded = size % 2 == 1;
      if (data) {
        return size;
      }
      input.skip(size);
    }
  }

  @Override
  public void rewind() {
    input.seek(firstData);
    padded = false;
  }

  @Override
  public Optional<String> damage() {
    return unfinished ? Optional.of(RecordingSource.UNFINISHED) : Optional.empty();
  }

  /** Samples can spell a tag by chance, but seldom along with a size that fits. */
  private boolean isChunk(ByteBuffer bytes, int at) {
    return bytes.limit() >= at + CHUNK_HEADER_BYTES
        && (isKnown(bytes, at)
            || (isTag(bytes, at) && size(bytes, at) <= Math.min(input.remaining(), 1 << 24)));
  }

  private static boolean isKnown(ByteBuffer bytes, int at) {
    int tag = bytes.limit() >= at + 4 ? tag(bytes, at) : 0;
    return tag == DATA || tag == FMT || tag == KIWI || tag == LIST || tag == AUXI;
  }

  private static boolean isTag(ByteBuffer bytes, int at) {
    for (int i = at; i < at + 4; i++) {
      if (bytes.get(i) < ' ' || bytes.get(i) > 'z') {
        return false;
      }
    }
    return true;
  }

  private static int tag(ByteBuffer bytes, int at) {
    return bytes.order(ByteOrder.BIG_ENDIAN).getInt(at);
  }

  private long size(ByteBuffer bytes, int at) {
    return Integer.toUnsignedLong(bytes.order(order).getInt(at + 4));
  }
}
