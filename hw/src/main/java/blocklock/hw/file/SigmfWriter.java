package blocklock.hw.file;

import static blocklock.hw.file.SigmfMetaFile.field;

import blocklock.hw.BadInputException;
import blocklock.hw.SampleFormat;
import blocklock.hw.SampleSink;
import blocklock.hw.SampleSource;
import java.io.IOException;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Writes a SigMF recording whose metadata is valid on disk at every moment. For one thread at a
 * time. Writing samples allocates nothing; gaps and annotations do.
 */
public final class SigmfWriter implements SampleSink {
  /** Entries past these sizes are only counted, so that the file stays one that can be opened. */
  private static final long ANNOTATION_LIMIT_BYTES = 16L << 20;

  private static final long GAP_LIMIT_BYTES = 24L << 20;
  private static final int MAX_UNPUBLISHED = 4096;

  /** After rewriting the metadata, wait this many times as long as that took. */
  private static final int REST_FACTOR = 50;

  private static final int RESERVE_BYTES = 1 << 16;

  private final SampleFormat format;
  private final RecordingHeader header;
  private final RawWriter data;
  private final SigmfMetaFile meta;
  private final OutputStream reserve;
  private double frequencyHz;
  private boolean retuned;
  private long lostSamples;
  private long unlistedGaps;
  private long unlistedAnnotations;
  private long nextPublishNanos = System.nanoTime();
  private long keptSamples = Long.MAX_VALUE;
  private boolean closed;

  private SigmfWriter(SigmfFiles files, SampleFormat format, RecordingHeader header, RawWriter data)
      throws IOException {
    this.format = format;
    this.header = header;
    this.data = data;
    frequencyHz = header.frequencyHz().orElse(Double.NaN);
    meta = new SigmfMetaFile(files.meta());
    meta.addCapture(
        0,
        captureFields() + field("core:datetime", header.time().map(Object::toString).orElse("")));
    meta.publish(globalFields());
    reserve = reserveRoom(files.meta());
  }

  /**
   * Creates both files.
   *
   * @param path either file's name, or the name that they share, with or without {@code .sigmf}
   * @param overwrite whether existing files may be replaced
   */
  public static SigmfWriter create(
      Path path, SampleFormat format, RecordingHeader header, boolean overwrite)
      throws IOException {
    if (format.component() == SampleFormat.Component.I24) {
      throw new BadInputException("SigMF has no 24-bit datatype: use --format ci32_le");
    }
    SigmfFiles files = named(path);
    RawWriter.requireWritable(files.meta(), overwrite);
    RawWriter data = RawWriter.create(files.data(), format, overwrite);
    try {
      return new SigmfWriter(files, format, header, data);
    } catch (IOException error) {
      data.close();
      throw error;
    }
  }

  /** The two files that {@link #create} makes of a path. */
  public static List<Path> files(Path path) {
    SigmfFiles files = named(path);
    return List.of(files.meta(), files.data());
  }

  private static SigmfFiles named(Path path) {
    return SigmfFiles.of(Path.of(path.toString().replaceFirst("(?i)\\.sigmf$", "")));
  }

  /** Holds disk space, in a file that vanishes when closed, for the metadata after a full disk. */
  private static OutputStream reserveRoom(Path beside) throws IOException {
    Path path =
        beside.resolveSibling(".blocklock-" + Long.toHexString(System.nanoTime()) + ".room");
    OutputStream room =
        Files.newOutputStream(
            path, StandardOpenOption.CREATE_NEW, StandardOpenOption.DELETE_ON_CLOSE);
    try {
      room.write(new byte[RESERVE_BYTES]);
    } catch (IOException noRoom) {
      room.close(); // the samples' own write will report it
    }
    return room;
  }

  /** Samples taken so far; after a failed write, those that the file kept. */
  public long sampleCount() {
    return data.sampleCount();
  }

  @Override
  public void write(float[] re, float[] im, int from, int count) throws IOException {
    if (retuned) {
      startCapture("");
    }
    data.write(re, im, from, count);
    publishIfDue();
  }

  /**
   * Starts a new capture at the next sample.
   *
   * @param lost how many samples are missing, or {@link SampleSource#UNKNOWN_LOSS}; 0 does nothing
   */
  public void gap(long lost) throws IOException {
    if (lost == 0) {
      return;
    }
    lostSamples += Math.max(0, lost);
    startCapture(lost < 0 ? ", \"" + SigmfMetadata.UNKNOWN_GAP + "\": true" : "");
    publishIfDue();
  }

  /** Starts a capture at this frequency with the next sample. A gap that follows shares it. */
  public void retune(double hertz) {
    retuned |= hertz != frequencyHz;
    frequencyHz = hertz;
  }

  private void startCapture(String moreFields) {
    retuned = false;
    if (meta.entryBytes() > GAP_LIMIT_BYTES) {
      unlistedGaps++;
    } else {
      meta.addCapture(sampleCount(), captureFields() + moreFields);
    }
  }

  /** Marks samples, in any order. An empty label or comment is left out. */
  public void annotate(long sampleStart, long sampleCount, String label, String comment)
      throws IOException {
    annotate(sampleStart, sampleCount, label, comment, Map.of());
  }

  /** The same, with numbers under keys of the {@code blocklock} extension. A NaN is left out. */
  public void annotate(
      long sampleStart, long sampleCount, String label, String comment, Map<String, Double> numbers)
      throws IOException {
    if (sampleStart < 0 || sampleCount < 0) {
      throw new IllegalArgumentException("an annotation's start and count cannot be negative");
    }
    if (meta.entryBytes() > ANNOTATION_LIMIT_BYTES) {
      unlistedAnnotations++;
      return;
    }
    StringBuilder more = new StringBuilder();
    new TreeMap<>(numbers)
        .forEach(
            (key, value) -> {
              if (Double.isFinite(value)) {
                more.append(", \"blocklock:")
                    .append(key)
                    .append("\": ")
                    .append(BigDecimal.valueOf(value).stripTrailingZeros().toPlainString());
              }
            });
    meta.addAnnotation(
        sampleStart,
        field("core:sample_count", sampleCount)
            + field("core:label", label)
            + field("core:comment", comment)
            + more);
    publishIfDue();
  }

  /**
   * Makes {@link #close} keep no more than {@code samples}: whole blocks after a full disk, say.
   */
  public void keepAtMost(long samples) {
    keptSamples = samples;
  }

  @Override
  public void flush() throws IOException {
    data.flush();
    publishIfDue();
  }

  private void publishIfDue() throws IOException {
    int waiting = meta.unpublished();
    if (waiting > 0 && (waiting >= MAX_UNPUBLISHED || System.nanoTime() - nextPublishNanos >= 0)) {
      data.flush();
      long start = System.nanoTime();
      meta.publish(globalFields());
      long end = System.nanoTime();
      nextPublishNanos = end + REST_FACTOR * (end - start);
    }
  }

  private String captureFields() {
    return field("core:global_index", sampleCount() + lostSamples)
        + (Math.abs(frequencyHz) <= Clues.MAX_HERTZ ? field("core:frequency", frequencyHz) : "");
  }

  private List<String> globalFields() {
    List<String> fields = new ArrayList<>();
    fields.add(field("core:datatype", format.sigmfName()));
    double rateHz = header.rateHz().orElse(Double.NaN);
    if (rateHz >= 1 && rateHz <= Clues.MAX_HERTZ) { // the schema's range
      fields.add(field("core:sample_rate", rateHz));
    }
    fields.add(field("core:description", header.description()));
    fields.add(field("core:hw", header.hardware()));
    fields.add(field("core:recorder", "Blocklock"));
    // docs/blocklock.sigmf-ext.md defines the extension.
    fields.add(
        ", \"core:extensions\": [{\"name\": \"blocklock\", \"version\": \"1.1.0\", \"optional\": true}]");
    if (!header.waveform().isEmpty()) {
      fields.add(", \"" + SigmfMetadata.WAVEFORM + "\": " + header.waveform());
    }
    if (unlistedGaps + unlistedAnnotations > 0) {
      fields.add(field(SigmfMetadata.UNLISTED_GAPS, unlistedGaps));
      fields.add(field("blocklock:unlisted_annotations", unlistedAnnotations));
      fields.add(field("blocklock:lost_samples", lostSamples));
    }
    return fields;
  }

  @Override
  public void close() throws IOException {
    if (closed) {
      return;
    }
    closed = true;
    try (reserve) {
      data.close();
    } finally {
      if (keptSamples < sampleCount()) {
        data.truncate(keptSamples);
      }
      if (meta.unpublished() + unlistedGaps + unlistedAnnotations > 0) {
        meta.publish(globalFields());
      }
    }
  }
}
