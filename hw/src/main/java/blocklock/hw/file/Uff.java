package blocklock.hw.file;

import blocklock.hw.BadInputException;
import blocklock.hw.SampleSource;
import blocklock.hw.file.UffHeader.Block;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.LongStream;

/** A .uff recording: a {@link UffHeader}, zeros, and then a run of samples for each block. */
final class Uff implements Container {
  /** The room that Qt-DAB, and newer and older versions of the others, leave for the header. */
  private static final List<Integer> USUAL_STARTS = List.of(5000, 2048, 1024);

  private static final Pattern END =
      Pattern.compile("(</SDR\\s*>)\\s*\\x00*", Pattern.CASE_INSENSITIVE);

  private final ByteInput input;
  private final UffHeader header;
  private final List<Block> blocks;
  private final long start;
  private int current = -1;
  private boolean unfinished;

  Uff(ByteInput input) throws IOException {
    this.input = input;
    String text = input.peekText(FormatGuess.BYTES);
    Matcher end = END.matcher(text);
    if (!end.find()) {
      throw new BadInputException(
          "it begins as XML, but is no recording's header, which is UTF-8 and ends in </SDR> within %d bytes"
              .formatted(FormatGuess.BYTES));
    }
    header = UffHeader.parse(text.substring(0, end.end(1)));
    blocks = header.blocks();
    start = findStart(end.end(1), end.end());
    input.skip(start);
  }

  /**
   * Most recorders do not say where the samples begin, and samples may begin with zero bytes
   * themselves. The counts tell, unless the file was cut or, as with Qt-DAB 6, they are too high.
   * An error of one number here would swap I and Q.
   */
  private long findStart(int textEnd, int zerosEnd) throws BadInputException {
    long offset = blocks.get(0).offset();
    if (offset >= textEnd) {
      return offset;
    }
    long counted =
        input.remaining() - blocks.stream().mapToLong(block -> Math.max(0, block.bytes())).sum();
    boolean believable =
        USUAL_STARTS.stream().anyMatch(usual -> usual == counted)
            || counted > zerosEnd - header.format().bytesPerSample();
    return LongStream.concat(
            believable ? LongStream.of(counted) : LongStream.empty(),
            USUAL_STARTS.stream().mapToLong(usual -> usual))
        .filter(place -> place >= textEnd && place <= zerosEnd)
        .findFirst()
        .orElseThrow(
            () ->
                new BadInputException(
                    "its XML header does not say where the samples begin: give its Datablock an"
                        + " Offset"));
  }

  @Override
  public Clues clues() {
    return Clues.of(Optional.of(header.format()), header.rateHz(), blocks.get(0).frequencyHz());
  }

  @Override
  public int numbersPerFrame() {
    return header.format().real() ? 1 : 2;
  }

  @Override
  public float fullScale() {
    return Math.scalb(1f, header.bits() - 8 * header.format().component().bytes());
  }

  @Override
  public boolean swapsIq() {
    return header.swapsIq();
  }

  @Override
  public long nextRun(int frameBytes) throws IOException {
    if (++current < blocks.size()) {
      Block block = blocks.get(current);
      input.skip(Math.max(0, block.offset() - input.position()));
      return block.bytes() < 0 ? ByteInput.ENDLESS : block.bytes();
    }
    boolean more = input.peek(1).hasRemaining();
    unfinished |= more;
    return more ? ByteInput.ENDLESS : NO_MORE;
  }

  @Override
  public void rewind() {
    input.seek(start);
    current = -1;
  }

  @Override
  public long lostBeforeRun() {
    boolean retuned =
        current > 0
            && current < blocks.size()
            && Math.abs(blocks.get(current).frequencyHz() - blocks.get(current - 1).frequencyHz())
                > 0;
    return retuned ? SampleSource.UNKNOWN_LOSS : 0;
  }

  @Override
  public Optional<String> damage() {
    return unfinished ? Optional.of(RecordingSource.UNFINISHED) : Optional.empty();
  }
}
