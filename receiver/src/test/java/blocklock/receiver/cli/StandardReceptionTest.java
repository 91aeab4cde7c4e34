package blocklock.receiver.cli;

import static org.assertj.core.api.Assertions.assertThat;

import blocklock.config.WaveformFiles;
import blocklock.dsp.demodulate.Signal;
import blocklock.dsp.simulate.Impairments;
import blocklock.dsp.simulate.Transmission;
import blocklock.dsp.standard.Decoder;
import blocklock.dsp.standard.PacketSink;
import blocklock.dsp.standard.Standard;
import blocklock.dsp.standard.Survey;
import blocklock.dsp.waveform.FramePlan;
import blocklock.dsp.waveform.Waveform;
import blocklock.hw.SampleSource;
import blocklock.receiver.identify.Target;
import blocklock.receiver.page.Page;
import blocklock.receiver.pipeline.Receiver;
import blocklock.receiver.pipeline.ReceiverBuilder;
import blocklock.receiver.standard.KnownStandard;
import blocklock.receiver.transmit.SimulatedSource;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintStream;
import java.net.URI;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A made-up standard on the grid of ofdm-cp, through the pipeline to all that shows it. */
class StandardReceptionTest {
  private static final int BLOCKS = 400;
  private static final Waveform GRID = WaveformFiles.builtIn("ofdm-cp").waveform();

  /** An escape sequence in both its forms, a new line, a turn of direction, and markup. */
  private static final String LABEL = "Ré\u001b[2J\u009b1m\n\u202e\"</script><img src=x>";

  private static final String SHOWN = "\\u001b[2J\\u009b1m\\u000a\\u202e";
  private static final String STEERING = "[\u001b\u009b\u202e]";

  @TempDir Path folder;
  private String output;
  private String errors;

  /** Its stream has three bytes for each block, which count them. */
  private static final class Counting implements Standard {
    private final PacketSink sink;
    private final Map<String, Object> more;
    private final AtomicInteger blocks = new AtomicInteger();

    Counting(PacketSink sink, Map<String, Object> more) {
      this.sink = sink;
      this.more = more;
      sink.accept(new byte[] {'h', 'i'}, 0, 2);
    }

    @Override
    public String name() {
      return "counting";
    }

    @Override
    public Waveform outline() {
      return GRID;
    }

    @Override
    public int mostSymbols() {
      return 60;
    }

    @Override
    public double surveySeconds() {
      return 0.008;
    }

    @Override
    public List<Signal> identify(Survey survey) {
      return survey.guardSignificance(GRID) > 21
          ? List.of(Signal.of(FramePlan.of(GRID)))
          : List.of();
    }

    @Override
    public Decoder decoder(Signal signal) {
      return block -> {
        int number = blocks.getAndIncrement();
        sink.accept(new byte[] {-1, 0, (byte) (number >> 8), (byte) number}, 1, 3);
      };
    }

    @Override
    public Map<String, Object> decoded() {
      Map<String, Object> decoded = new LinkedHashMap<>();
      decoded.put("ensemble_label", LABEL);
      decoded.put("frames_good", blocks.get());
      decoded.put("frames_bad", 0);
      decoded.put("services", List.of(new TreeMap<>(Map.of("id", 0x4001, "label", LABEL))));
      decoded.putAll(more);
      return decoded;
    }
  }

  private static Target target(Map<String, Object> more) {
    return Target.of(
        new KnownStandard("counting", "", "--eti", sink -> new Counting(sink, more), List.of()));
  }

  private static SampleSource air(double snrDb) {
    return new SimulatedSource(
        new Transmission(GRID, Impairments.builder().snrDb(snrDb).build(), 1e6, BLOCKS, 1));
  }

  private int receive(Target target, double snrDb, OutputOptions outputs, PageOptions page)
      throws IOException {
    PrintStream out = System.out;
    PrintStream err = System.err;
    var outBytes = new ByteArrayOutputStream();
    var errBytes = new ByteArrayOutputStream();
    System.setOut(new PrintStream(outBytes, true, StandardCharsets.US_ASCII));
    System.setErr(new PrintStream(errBytes, true, StandardCharsets.UTF_8));
    try (SampleSource source = air(snrDb)) {
      return new Reception(target, target.builder(), outputs, page)
          .run(source, new StatusLine(source.info()), List::of);
    } finally {
      System.setOut(out);
      System.setErr(err);
      output = outBytes.toString(StandardCharsets.UTF_8);
      errors = errBytes.toString(StandardCharsets.UTF_8);
    }
  }

  private static OutputOptions json() {
    OutputOptions outputs = new OutputOptions();
    outputs.json = true;
    return outputs;
  }

  @Test
  void theStreamIsWholeAndTheTerminalAndReportShowTheLabelAsText() throws IOException {
    OutputOptions outputs = new OutputOptions();
    outputs.eti = folder.resolve("a.eti").toString();
    outputs.folder = folder;
    PageOptions page = new PageOptions();
    page.report = folder.resolve("report.html");
    assertThat(receive(target(Map.of()), 25, outputs, page)).isZero();

    // The very end of the stream may give no block.
    int blocks =
        new ObjectMapper()
            .readTree(folder.resolve("summary.json").toFile())
            .at("/decoded/frames_good")
            .asInt();
    assertThat(blocks).isBetween(BLOCKS - 2, BLOCKS);
    ByteBuffer stream = ByteBuffer.allocate(2 + 3 * blocks).put((byte) 'h').put((byte) 'i');
    IntStream.range(0, blocks).forEach(number -> stream.put((byte) 0).putShort((short) number));
    assertThat(folder.resolve("a.eti")).hasBinaryContent(stream.array());
    assertThat(Files.readAllLines(folder.resolve("blocks.csv")))
        .hasSize(1 + blocks)
        .last()
        .asString()
        .endsWith(",0,48,2");
    assertThat(errors)
        .contains("frames good " + blocks, "0x4001  Ré" + SHOWN)
        .doesNotContainPattern(STEERING);
    assertThat(Files.readString(page.report))
        .contains("0x4001", SHOWN.replace("\\", "\\\\"))
        .doesNotContain("<img")
        .doesNotContainPattern(STEERING);
  }

  @Test
  void theSummaryHoldsTheLabelExactlyAndYetCannotSteerATerminal() throws IOException {
    assertThat(receive(target(Map.of()), 25, json(), new PageOptions())).isZero();
    JsonNode summary = new ObjectMapper().readTree(output);
    assertThat(summary.at("/decoded/services/0/label").asText()).isEqualTo(LABEL);
    assertThat(summary.get("symbols_per_block").asInt()).isEqualTo(48);
    assertThat(output).doesNotContainPattern(STEERING);
  }

  @Test
  void noiseOrBlocksThatPassNoCheckGiveExitThreeWithWhatWasDecoded() throws IOException {
    assertThat(receive(target(Map.of()), -40, json(), new PageOptions())).isEqualTo(3);
    assertThat(new ObjectMapper().readTree(output).at("/decoded/frames_good").toString())
        .isEqualTo("0");
    assertThat(errors).contains("no counting signal found");
    assertThat(receive(target(Map.of("frames_good", 0)), 25, json(), new PageOptions()))
        .isEqualTo(3);
    assertThat(errors).contains("nothing in it passed its check");
  }

  @Test
  void aRefusalIsTheError() throws IOException {
    assertThat(
            receive(target(Map.of("refused", "it is hierarchical")), 25, json(), new PageOptions()))
        .isEqualTo(3);
    assertThat(errors).isEqualToIgnoringNewLines("error: it is hierarchical");
  }

  @Test
  void theMetricsAreNamedAfterTheKeys() throws IOException {
    Target target = target(Map.of("bit_error_rate", 0.25));
    try (Page page = new Page(target.file());
        SampleSource source = air(25)) {
      URI url = URI.create(page.listen("127.0.0.1:0", null));
      ReceiverBuilder builder = target.builder();
      page.attach(builder, source.info());
      Receiver receiver = builder.build(source);
      page.start(receiver, List.of());
      long blocks = receiver.run().blocks();
      assertThat(blocks).isPositive();
      try (InputStream in = url.resolve("/metrics").toURL().openStream()) {
        assertThat(new String(in.readAllBytes(), StandardCharsets.UTF_8))
            .contains(
                "blocklock_decoded_frames_good_total " + blocks,
                "blocklock_decoded_bit_error_rate 0.25",
                "blocklock_decoded_services_info{id=\"0x4001\",label=\"Ré\\\\u001b")
            .doesNotContainPattern(STEERING);
      }
    }
  }

  @ParameterizedTest
  @CsvSource({
    "tx - -w LTE, received and not sent; to send its grid",
    "demo -w drm, received and not sent",
    "profile -w lte, give a SOURCE",
    "rx - -w lte --set rate=1, leave --set out",
    "rx - -w drm --payload a, drm carries none",
    "rx - -w sc-pm --ts -, sc-pm does not give it",
    "waveforms lte, has no waveform file"
  })
  void whatAStandardCannotDoIsRefusedWithTheReason(String command, String reason) {
    PrintStream err = System.err;
    var bytes = new ByteArrayOutputStream();
    System.setErr(new PrintStream(bytes, true, StandardCharsets.UTF_8));
    try {
      assertThat(Main.commandLine(command.split(" ")).execute(command.split(" "))).isEqualTo(2);
    } finally {
      System.setErr(err);
    }
    assertThat(bytes.toString(StandardCharsets.UTF_8)).contains(reason).hasLineCount(1);
  }
}
