package blocklock.hw.file;

import blocklock.hw.BadInputException;
import blocklock.hw.DescribedSource.Provenance;
import blocklock.hw.Quantities;
import blocklock.hw.SampleSource;
import blocklock.hw.file.SigmfMetadata.Capture;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;

/** The samples of a SigMF recording: one run a capture. */
final class SigmfDataset implements Container {
  /** Time stamps are often whole seconds, so a smaller jump proves nothing. */
  private static final double TIME_JUMP_SECONDS = 1.5;

  private final SigmfMetadata metadata;
  private final ByteInput input;
  private final List<Capture> captures;
  private final long[] lostBefore;
  private int current = -1;
  private boolean cutShort;

  SigmfDataset(SigmfMetadata metadata, ByteInput input, boolean cutShort) {
    this.cutShort = cutShort;
    this.metadata = metadata;
    this.input = input;
    captures = new ArrayList<>(metadata.captures());
    long first = captures.isEmpty() ? 0 : captures.get(0).sampleStart();
    // Indices should count from the offset, but some writers count from 0 all the same.
    long origin = first >= metadata.offset() ? metadata.offset() : 0;
    boolean implied = captures.isEmpty() || first > origin;
    if (implied) {
      captures.add(0, Capture.plain(origin));
    }
    lostBefore = new long[captures.size()];
    long lostSoFar = 0;
    for (int i = 0; i < captures.size(); i++) {
      Capture capture = captures.get(i);
      long lost =
          capture.globalIndex() < 0 ? 0 : capture.globalIndex() - capture.sampleStart() - lostSoFar;
      lostSoFar += lost;
      if (i > (implied ? 1 : 0)) {
        boolean unknown = lost < 0 || (lost == 0 && breaks(captures.get(i - 1), capture));
        lostBefore[i] = unknown ? SampleSource.UNKNOWN_LOSS : lost;
      }
    }
  }

  /** Whether the stream breaks between two captures though no index says so. */
  private boolean breaks(Capture before, Capture after) {
    if (after.afterUnknownGap() || Math.abs(after.frequencyHz() - before.frequencyHz()) > 0) {
      return true;
    }
    Instant from = before.time();
    Instant to = after.time();
    if (from == null || to == null || after.globalIndex() >= 0) {
      return false;
    }
    Duration passed = Duration.between(from, to);
    double recorded = (after.sampleStart() - before.sampleStart()) / metadata.rateHz();
    // The second term allows for the sample clock's error.
    return passed.toSeconds() + 1e-9 * passed.toNanosPart() - recorded
        > TIME_JUMP_SECONDS + 2e-4 * recorded;
  }

  ByteInput input() {
    return input;
  }

  /** Says what a reader of the samples would not notice. */
  void mentionOddities(Consumer<String> warnings) {
    double first = clues().frequencyHz().orElse(Double.NaN);
    if (captures.stream().anyMatch(capture -> Math.abs(capture.frequencyHz() - first) > 0)) {
      warnings.accept(
          "changes frequency after "
              + Quantities.formatHertz(first)
              + ": each change is read as a gap");
    }
    if (metadata.trailingBytes() > 0 && input.remaining() == ByteInput.ENDLESS) {
      warnings.accept("has trailing bytes, which are read as samples: unpack it to a plain file");
    }
    if (metadata.unlistedGaps() > 0) {
      warnings.accept("has " + metadata.unlistedGaps() + " more gaps than its metadata lists");
    }
  }

  /** Returns whether there was a checksum to verify. */
  boolean verifyChecksum() throws IOException {
    String expected = metadata.sha512();
    if (expected == null || !input.rereadable()) {
      return false;
    }
    MessageDigest digest;
    try {
      digest = MessageDigest.getInstance("SHA-512");
    } catch (NoSuchAlgorithmException impossible) {
      throw new IllegalStateException(impossible);
    }
    ByteBuffer bytes = ByteBuffer.allocate(1 << 16);
    while (input.read(bytes.clear(), bytes.capacity()) >= 0) {
      digest.update(bytes.flip());
    }
    rewind();
    if (!HexFormat.of().formatHex(digest.digest()).equalsIgnoreCase(expected)) {
      throw new BadInputException(
          "the samples do not match their SHA-512 checksum: copy them again, or drop --checksum");
    }
    return true;
  }

  @Override
  public Provenance provenance() {
    return metadata.provenance();
  }

  @Override
  public Clues clues() {
    double frequencyHz =
        captures.stream()
            .mapToDouble(Capture::frequencyHz)
            .filter(Double::isFinite)
            .findFirst()
            .orElse(Double.NaN);
    return Clues.of(Optional.of(metadata.format()), metadata.rateHz(), frequencyHz);
  }

  @Override
  public int numbersPerFrame() {
    return metadata.channels() * (metadata.format().real() ? 1 : 2);
  }

  @Override
  public long nextRun(int frameBytes) throws IOException {
    if (current == captures.size() - 1) {
      return NO_MORE;
    }
    Capture capture = captures.get(++current);
    cutShort |= input.skip(capture.headerBytes()) < capture.headerBytes();
    long left =
        input.remaining() == ByteInput.ENDLESS
            ? ByteInput.ENDLESS
            : Math.max(0, input.remaining() - metadata.trailingBytes());
    if (current == captures.size() - 1) {
      return left;
    }
    long frames = captures.get(current + 1).sampleStart() - capture.sampleStart();
    if (frames <= left / frameBytes) {
      return frames * frameBytes;
    }
    // The file was cut, and its trailing bytes went with the rest.
    cutShort = true;
    return ByteInput.ENDLESS;
  }

  @Override
  public void rewind() {
    input.seek(0);
    current = -1;
  }

  @Override
  public long lostBeforeRun() {
    return lostBefore[current];
  }

  @Override
  public Optional<String> damage() {
    return cutShort ? Optional.of(RecordingSource.TRUNCATED) : Optional.empty();
  }
}
