package blocklock.hw.file;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.io.JsonStringEncoder;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.Reader;
import java.io.Writer;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;

/**
 * A metadata file that grows. Each capture and annotation is one line, so a new version is the old
 * one merged with the few new lines in order, and only those are ever in memory.
 */
final class SigmfMetaFile {
  private static final String ENTRY = "    {\"core:sample_start\": ";

  private final Path path;
  private final List<String> captures = new ArrayList<>();
  private final List<String> annotations = new ArrayList<>();
  private long entryBytes;
  private boolean published;

  SigmfMetaFile(Path path) {
    this.path = path;
  }

  /** A key and its value, with the comma before them. Empty for an empty text. */
  static String field(String key, String text) {
    String quoted = new String(JsonStringEncoder.getInstance().quoteAsString(text));
    return text.isEmpty()
        ? ""
        : ", \"" + key + "\": \"" + new String(quoted.getBytes(UTF_8), UTF_8) + '"';
  }

  static String field(String key, Number value) {
    return ", \""
        + key
        + "\": "
        + new BigDecimal(value.toString()).stripTrailingZeros().toPlainString();
  }

  void addCapture(long sampleStart, String fields) {
    add(captures, sampleStart, fields);
  }

  void addAnnotation(long sampleStart, String fields) {
    add(annotations, sampleStart, fields);
  }

  private void add(List<String> entries, long sampleStart, String fields) {
    String line = ENTRY + sampleStart + fields + "}";
    entries.add(line);
    entryBytes += line.getBytes(UTF_8).length + 2;
  }

  int unpublished() {
    return captures.size() + annotations.size();
  }

  long entryBytes() {
    return entryBytes;
  }

  /** Replaces the file in one step; if that fails, the old one stays. */
  void publish(List<String> globalFields) throws IOException {
    Path draft = path.resolveSibling(".blocklock-" + Long.toHexString(System.nanoTime()) + ".tmp");
    try {
      try (BufferedReader old =
              new BufferedReader(published ? Files.newBufferedReader(path) : Reader.nullReader());
          Writer out = Files.newBufferedWriter(draft, StandardOpenOption.CREATE_NEW)) {
        out.write("{\n  \"global\": {\n    \"core:version\": \"1.2.0\"");
        for (String field : globalFields) {
          out.write(field.replaceFirst("^, ", ",\n    "));
        }
        out.write("\n  },\n");
        merge("  \"captures\": [", old, captures, out);
        out.write(",\n");
        merge("  \"annotations\": [", old, annotations, out);
        out.write("\n}\n");
      }
      Files.move(draft, path, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException error) {
      Files.deleteIfExists(draft);
      throw new IOException("cannot write " + path + ": " + error.getMessage(), error);
    }
    published = true;
    captures.clear();
    annotations.clear();
  }

  private static void merge(String heading, BufferedReader old, List<String> added, Writer out)
      throws IOException {
    added.sort(Comparator.comparingLong(SigmfMetaFile::sampleStart));
    String line = old.readLine();
    while (line != null && !line.equals(heading)) {
      line = old.readLine();
    }
    out.write(heading);
    String separator = "\n";
    String kept = nextEntry(old);
    for (int next = 0; next < added.size() || !kept.isEmpty(); separator = ",\n") {
      out.write(separator);
      if (kept.isEmpty()
          || (next < added.size() && sampleStart(added.get(next)) < sampleStart(kept))) {
        out.write(added.get(next++));
      } else {
        out.write(kept);
        kept = nextEntry(old);
      }
    }
    out.write("\n  ]");
  }

  /** Without its comma; empty after the list's last. */
  private static String nextEntry(BufferedReader old) throws IOException {
    String line = old.readLine();
    return line == null || !line.startsWith(ENTRY)
        ? ""
        : line.substring(0, line.lastIndexOf('}') + 1);
  }

  private static long sampleStart(String entry) {
    int end = ENTRY.length();
    while (Character.isDigit(entry.charAt(end))) {
      end++;
    }
    return Long.parseLong(entry, ENTRY.length(), end, 10);
  }
}
