package blocklock.receiver.cli;

import blocklock.hw.BadInputException;
import blocklock.hw.SampleFormat;
import blocklock.hw.file.Recordings;
import blocklock.hw.file.SigmfWriter;
import blocklock.receiver.identify.Target;
import blocklock.receiver.output.OutputFolder;
import blocklock.receiver.output.PayloadFile;
import blocklock.receiver.standard.KnownStandard;
import blocklock.receiver.standard.Standards;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** What a reception writes, and where. */
final class OutputOptions {
  @Option(
      names = "--out",
      paramLabel = "DIR",
      description = "Write symbols, bits, a table of blocks and a summary here.")
  @Nullable Path folder;

  @Option(
      names = "--symbols",
      paramLabel = "DEST",
      description = "Stream cf32 symbols to -, a path or zmq:tcp://HOST:PORT.")
  @Nullable String symbols;

  @Option(names = "--bits", paramLabel = "DEST", description = "Stream packed bits to - or a path.")
  @Nullable String bits;

  @Option(
      names = "--llrs",
      paramLabel = "DEST",
      description = "Stream log-likelihood ratios, as floats, to - or a path.")
  @Nullable String llrs;

  @Option(
      names = "--eti",
      paramLabel = "DEST",
      description = "Stream DAB's ETI-NI frames to - or a path.")
  @Nullable String eti;

  @Option(
      names = "--ts",
      paramLabel = "DEST",
      description = "Stream DVB-T's transport stream to - or a path.")
  @Nullable String transportStream;

  @Option(
      names = "--pcap",
      paramLabel = "DEST",
      description = "Stream Wi-Fi's frames, for Wireshark, to - or a path.")
  @Nullable String pcap;

  @Option(
      names = "--payload",
      paramLabel = "FILE",
      description = "Write the file that is being sent.")
  @Nullable Path payload;

  @Option(
      names = "--record",
      paramLabel = "PATH",
      description = "Also save the raw samples as SigMF.")
  @Nullable Path record;

  @Option(names = "--force", description = "Replace files that exist.")
  boolean force;

  @Option(names = "--json", description = "Print the summary as one JSON object.")
  boolean json;

  boolean takesStandardOutput() {
    return json || "-".equals(symbols) || byteStreams().containsValue("-");
  }

  /** Where the streams of standards go, by their flags. */
  Map<String, String> packetStreams() {
    Map<String, String> streams = new LinkedHashMap<>();
    streams.put("--eti", eti);
    streams.put("--ts", transportStream);
    streams.put("--pcap", pcap);
    streams.values().removeIf(Objects::isNull);
    return streams;
  }

  /** Refuses what this waveform or standard cannot give, before anything is created. */
  void check(Target target) throws BadInputException {
    KnownStandard standard = target.standard();
    for (String flag : packetStreams().keySet()) {
      if (standard == null || !standard.stream().equals(flag)) {
        String owner =
            Standards.withStream(flag).map(KnownStandard::name).orElse("another standard");
        throw new BadInputException(
            flag
                + " is the stream of --waveform "
                + owner
                + ", and "
                + target.name()
                + " does not give it");
      }
    }
    if (payload != null && standard != null) {
      throw new BadInputException(
          "--payload receives a file that 'tx' sends, and "
              + standard.name()
              + " carries none; "
              + (standard.stream().isEmpty()
                  ? "leave it out"
                  : "its stream is " + standard.stream()));
    } else if (payload != null) {
      target.file().payloadOrDefault();
    }
  }

  /** Refuses before anything is created, so that every file stays as it was. */
  void check(String sourceName, PageOptions page) throws IOException {
    if (Stream.concat(Stream.of(symbols, json ? "-" : null), byteStreams().values().stream())
            .filter("-"::equals)
            .count()
        > 1) {
      String packets =
          packetStreams().keySet().stream().map(flag -> ", " + flag).collect(Collectors.joining());
      throw new BadInputException(
          "only one of --symbols, --bits, --llrs"
              + packets
              + " and --json can use standard output");
    }
    if (folder != null && Files.exists(folder) && !Files.isDirectory(folder)) {
      throw new BadInputException("--out needs a folder, and " + folder + " is a file");
    }
    List<Path> files = files();
    files.addAll(page.files());
    checkFiles(files, sourceName, folder, force);
  }

  /**
   * Refuses files that would harm the source, each other or what exists. The folder will be made.
   */
  static void checkFiles(List<Path> files, String sourceName, @Nullable Path folder, boolean force)
      throws IOException {
    List<Path> inputs = new ArrayList<>();
    if (sourceName.equals("-")) {
      inputs.add(Path.of("/dev/stdin"));
    } else if (Files.isRegularFile(Path.of(sourceName)) || sourceName.indexOf(':') < 0) {
      inputs.add(Path.of(sourceName));
      inputs.addAll(SigmfWriter.files(Path.of(sourceName)));
    }
    Set<Path> seen = new HashSet<>();
    for (Path path : files) {
      Path absolute = path.toAbsolutePath().normalize();
      if (!seen.add(absolute) && (Files.isRegularFile(path) || !Files.exists(path))) {
        throw new BadInputException(path + " is named as two outputs; give each its own file");
      }
      for (Path input : inputs) {
        if (Files.isRegularFile(path) && Files.exists(input) && Files.isSameFile(input, path)) {
          throw new BadInputException(path + " is the source; write to another file");
        }
      }
      checkWritable(path, absolute.resolveSibling(".").normalize(), folder, force);
    }
  }

  private static void checkWritable(Path path, Path parent, @Nullable Path folder, boolean force)
      throws IOException {
    boolean made = folder != null && folder.toAbsolutePath().normalize().equals(parent);
    if (Files.isDirectory(path)) {
      throw new BadInputException(path + " is a folder; name a file");
    } else if (!made && !Files.isDirectory(parent)) {
      throw new BadInputException("the folder " + parent + " does not exist; make it first");
    } else if (!force
        && (Files.isRegularFile(path)
            || (Files.exists(path, LinkOption.NOFOLLOW_LINKS) && !Files.exists(path)))) {
      throw new BadInputException(path + " exists; choose another name, or pass --force");
    }
  }

  private Map<String, String> byteStreams() {
    Map<String, String> streams = packetStreams();
    streams.put("--bits", bits);
    streams.put("--llrs", llrs);
    streams.values().removeIf(Objects::isNull);
    return streams;
  }

  private List<Path> files() throws IOException {
    List<Path> files = new ArrayList<>();
    if (symbols != null && !symbols.equals("-") && !symbols.startsWith("zmq:")) {
      files.addAll(Recordings.files(symbols, Optional.of(SampleFormat.CF32)));
    }
    for (String name : byteStreams().values()) {
      if (name.startsWith("zmq:")) {
        throw new BadInputException("only --symbols can go to ZeroMQ; give - or a path");
      } else if (!name.equals("-")) {
        files.add(Path.of(name));
      }
    }
    if (folder != null) {
      files.addAll(OutputFolder.files(folder));
    }
    if (payload != null) {
      PayloadFile.requireRegular(payload);
      files.add(payload);
    }
    if (record != null) {
      files.addAll(SigmfWriter.files(record));
    }
    return files;
  }
}
