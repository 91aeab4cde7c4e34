package blocklock.receiver.cli;

import blocklock.receiver.standard.Decoded;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** What a standard has decoded, as lines for a terminal. */
final class DecodedText {
  private static final int WIDTH = 100;

  private DecodedText() {}

  static String of(Decoded decoded) {
    List<String> lines = new ArrayList<>();
    StringBuilder line = new StringBuilder("Decoded:");
    for (Decoded.Field field : decoded.fields()) {
      String part = " " + field.label() + " " + field.text() + ";";
      if (line.length() + part.length() > WIDTH) {
        lines.add(line.toString());
        line = new StringBuilder(" ");
      }
      line.append(part);
    }
    lines.add(line.toString().replaceFirst(";$", ""));
    for (Decoded.Table table : decoded.tables()) {
      lines.add("  " + table.title() + ":");
      if (widths(table).sum() + 2 * table.columns().size() + 2 <= WIDTH) {
        addColumns(table, lines);
      } else {
        addSentences(table, lines);
      }
    }
    return String.join("\n", lines);
  }

  private static void addColumns(Decoded.Table table, List<String> lines) {
    int[] widths = widths(table).toArray();
    rows(table)
        .forEach(
            row -> {
              StringBuilder line = new StringBuilder("    ");
              for (int i = 0; i < widths.length; i++) {
                line.append(row.get(i)).append(" ".repeat(widths[i] + 2 - row.get(i).length()));
              }
              lines.add(line.toString().stripTrailing());
            });
  }

  /** Columns that the terminal wraps cannot be read. */
  private static void addSentences(Decoded.Table table, List<String> lines) {
    for (List<String> row : table.rows()) {
      lines.add(
          IntStream.range(0, row.size())
              .mapToObj(i -> table.columns().get(i) + " " + row.get(i))
              .collect(Collectors.joining("; ", "    ", "")));
    }
  }

  private static IntStream widths(Decoded.Table table) {
    return IntStream.range(0, table.columns().size())
        .map(i -> rows(table).mapToInt(row -> row.get(i).length()).max().orElseThrow());
  }

  private static Stream<List<String>> rows(Decoded.Table table) {
    return Stream.concat(Stream.of(table.columns()), table.rows().stream());
  }
}
