package blocklock.hw.file;

import blocklock.hw.BadInputException;
import blocklock.hw.SampleFormat;
import blocklock.hw.SampleFormat.Component;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Optional;

/** Samples in one piece: a raw file, or what follows a simple header. */
final class SingleRun implements Container {
  private static final int SUN_MAGIC = 0x2e736e64; // ".snd"
  private static final int SUN_HEADER_BYTES = 24;

  private final ByteInput input;
  private final long start;
  private final long length;
  private final Clues clues;
  private final int numbersPerFrame;
  private float fullScale = 1;
  private boolean mayBeCompressed;
  private boolean started;

  /** The samples begin where the input stands. */
  SingleRun(ByteInput input, long length, Clues clues, int numbersPerFrame) {
    this.input = input;
    this.start = input.position();
    this.length = length;
    this.clues = clues;
    this.numbersPerFrame = numbersPerFrame;
  }

  static SingleRun raw(ByteInput input) {
    return new SingleRun(input, ByteInput.ENDLESS, Clues.NONE, 0);
  }

  /** Leaves it to the first read to find out whether the samples are compressed. */
  static SingleRun rawOrCompressed(ByteInput input) {
    SingleRun run = raw(input);
    run.mayBeCompressed = true;
    return run;
  }

  SingleRun withFullScale(float share) {
    fullScale = share;
    return this;
  }

  static boolean startsSunAudio(ByteBuffer bytes) {
    return bytes.limit() >= 4 && bytes.order(ByteOrder.BIG_ENDIAN).getInt(0) == SUN_MAGIC;
  }

  static SingleRun sunAudio(ByteInput input) throws IOException {
    ByteBuffer header = input.peek(SUN_HEADER_BYTES).order(ByteOrder.BIG_ENDIAN);
    if (header.limit() < SUN_HEADER_BYTES
        || header.getInt(4) < SUN_HEADER_BYTES
        || header.getInt(20) < 1) {
      throw new BadInputException("its Sun audio header is damaged: record or copy it again");
    }
    Component component =
        switch (header.getInt(12)) {
          case 2 -> Component.I8;
          case 3 -> Component.I16;
          case 4 -> Component.I24;
          case 5 -> Component.I32;
          case 6 -> Component.F32;
          case 7 -> Component.F64;
          default ->
              throw new BadInputException(
                  "Sun audio encoding " + header.getInt(12) + " is not linear: convert it to PCM");
        };
    int channels = header.getInt(20);
    long length = Integer.toUnsignedLong(header.getInt(8));
    SampleFormat format = new SampleFormat(component, channels % 2 == 1, true);
    Clues clues = Clues.of(Optional.of(format), header.getInt(16), Double.NaN);
    input.skip(header.getInt(4));
    boolean wrapped = !input.isStream() && input.remaining() >= 1L << 32;
    boolean unknown = length == 0 || length == 0xffff_ffffL || wrapped;
    return new SingleRun(input, unknown ? ByteInput.ENDLESS : length, clues, channels);
  }

  @Override
  public Clues clues() {
    return clues;
  }

  @Override
  public int numbersPerFrame() {
    return numbersPerFrame;
  }

  @Override
  public float fullScale() {
    return fullScale;
  }

  @Override
  public long nextRun(int frameBytes) throws IOException {
    if (mayBeCompressed && !started) {
      input.unpackIfCompressed();
    }
    long run = started ? NO_MORE : length;
    started = true;
    return run;
  }

  @Override
  public void rewind() {
    input.seek(start);
    started = false;
  }
}
