package blocklock.receiver.cli;

import blocklock.config.WaveformFile;
import blocklock.config.WaveformFiles;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.BlockSchedule;
import blocklock.dsp.waveform.Multitone;
import blocklock.dsp.waveform.ReceiverSettings;
import blocklock.dsp.waveform.Waveform;
import blocklock.hw.Quantities;
import blocklock.receiver.standard.KnownStandard;
import blocklock.receiver.standard.Standards;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "waveforms",
    description = "List the built-in waveforms and standards, or print a waveform as a file.")
final class WaveformsCommand implements Callable<Integer> {
  private static final String ROW = "%-9s %-15s %13s  %-13s  %s%n";

  private static final String STANDARD_ROW = "%-9s %-7s %s%n";

  @Parameters(
      arity = "0..1",
      paramLabel = "NAME|FILE",
      description = "The waveform to print. A file of your own is checked first.")
  @Nullable String name;

  @Option(names = "--json", description = "Print one JSON object.")
  boolean json;

  @Override
  public Integer call() throws IOException {
    if (name == null) {
      list(WaveformFiles.builtInNames().stream().map(WaveformFiles::builtIn).toList());
    } else if (WaveformOptions.standard(name).isPresent()) {
      show(WaveformOptions.standard(name).get());
    } else {
      String text = WaveformFiles.text(WaveformOptions.spelled(name));
      WaveformFile file = WaveformFiles.parse(name, text, List.of());
      String shown =
          json
              ? describe(file).put("toml", text).toString()
              : Failures.printable(text.replace('\t', ' ').stripTrailing());
      // TOML and JSON are UTF-8, whatever the locale.
      System.out.writeBytes((shown + "\n").getBytes(StandardCharsets.UTF_8));
      System.out.flush();
    }
    return ExitStatus.DONE;
  }

  private void list(List<WaveformFile> files) {
    if (json) {
      ObjectNode all = JsonNodeFactory.instance.objectNode();
      all.putArray("waveforms").addAll(files.stream().map(WaveformsCommand::describe).toList());
      all.putArray("standards")
          .addAll(Standards.all().stream().map(WaveformsCommand::describe).toList());
      System.out.println(all);
      return;
    }
    System.out.printf(ROW, "NAME", "BLOCK + GUARD", "RATE", "CONSTELLATION", "DESCRIPTION");
    for (WaveformFile file : files) {
      Waveform waveform = file.waveform();
      System.out.printf(
          ROW,
          file.name(),
          sizes(waveform),
          Quantities.formatRate(Math.rint(waveform.rate())),
          waveform.constellation().key(),
          file.description());
    }
    System.out.printf(
        "%n" + STANDARD_ROW,
        "STANDARD",
        "STREAM",
        "DESCRIPTION (received only; each finds its own parameters)");
    for (KnownStandard standard : Standards.all()) {
      System.out.printf(STANDARD_ROW, standard.name(), standard.stream(), standard.description());
    }
  }

  private static String sizes(Waveform waveform) {
    int guard = new BlockSchedule(waveform).shortestGuard();
    return waveform.blockSize()
        + (waveform.multitone() == null
            ? " + " + guard + " " + ReceiverSettings.key(waveform.guard())
            : " every " + waveform.blockLength(0));
  }

  private void show(KnownStandard standard) {
    if (!json) {
      throw new IllegalArgumentException(
          standard.name()
              + " is a standard, which finds its own parameters and has no waveform file; 'blocklock waveforms' lists the fixed grids");
    }
    System.out.println(describe(standard));
  }

  private static ObjectNode describe(KnownStandard standard) {
    ObjectNode node =
        JsonNodeFactory.instance
            .objectNode()
            .put("name", standard.name())
            .put("description", standard.description())
            .put("stream", standard.stream().isEmpty() ? null : standard.stream());
    standard.aliases().forEach(node.putArray("aliases")::add);
    return node;
  }

  private static ObjectNode describe(WaveformFile file) {
    Waveform waveform = file.waveform();
    Multitone bank = waveform.multitone();
    ObjectNode node =
        JsonNodeFactory.instance
            .objectNode()
            .put("name", file.name())
            .put("description", file.description())
            .put("scheme", ReceiverSettings.key(waveform.scheme()))
            .put("block_size", waveform.blockSize())
            .put("guard", bank == null ? ReceiverSettings.key(waveform.guard()) : "none");
    if (bank != null) {
      node.putObject("filter_bank")
          .put("symbol_period", bank.symbolPeriod())
          .put("rolloff", bank.rolloff());
    }
    waveform.guardLengths().forEach(node.putArray("guard_lengths")::add);
    return node.put("rate", waveform.rate())
        .put("constellation", waveform.constellation().key())
        .put("rolloff", waveform.rolloff())
        .put("symbols_per_block", new BlockLayout(waveform).symbolsPerBlock());
  }
}
