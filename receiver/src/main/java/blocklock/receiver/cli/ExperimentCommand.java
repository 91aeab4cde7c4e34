package blocklock.receiver.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import blocklock.hw.BadInputException;
import blocklock.receiver.experiment.Experiment;
import blocklock.receiver.experiment.MonteCarlo;
import blocklock.receiver.experiment.Report;
import blocklock.receiver.plot.LinePlot;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.JsonNodeFactory;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "experiment", description = "Rerun the papers' Monte Carlo experiments.")
final class ExperimentCommand implements Callable<Integer> {
  private static final int MAX_TRIALS = 10_000_000;
  private static final int MAX_THREADS = 1024;
  private static final int MAX_SNR_DB = 100;

  @Parameters(arity = "0..1", paramLabel = "NAME", description = "Leave out to list them.")
  @Nullable String name;

  @Option(names = "--trials", paramLabel = "N", description = "Trials at each SNR.")
  @Nullable Integer trials;

  @Option(names = "--seed", paramLabel = "N", description = "Default: ${DEFAULT-VALUE}.")
  long seed = 1;

  @Option(names = "--snr", split = ",", paramLabel = "DB", description = "SNRs, such as 0,10,20.")
  @Nullable List<Double> snrsDb;

  @Option(names = "--threads", paramLabel = "N", description = "Default: one for each core.")
  int threads = Runtime.getRuntime().availableProcessors();

  @Option(names = "--json", description = "Print JSON in place of the table.")
  boolean json;

  @Option(names = "--out", paramLabel = "DIR", description = "Write NAME.csv, .json and .png.")
  @Nullable Path out;

  @Option(names = "--force", description = "Replace files that exist.")
  boolean force;

  @Override
  public Integer call() throws IOException {
    if (name == null) {
      list();
      return ExitStatus.DONE;
    }
    MonteCarlo run = plan(find(name));
    Path folder = out;
    if (folder != null) {
      String stem = run.experiment().name();
      ReportFolder.prepare(folder, List.of(stem + ".csv", stem + ".json", stem + ".png"), force);
    }
    Report report = new Report(run, run.run(threads, new ProgressBar()::show));
    System.out.print(json ? report.json() : report.table());
    if (folder != null) {
      save(report, folder, run.experiment().name());
    }
    return ExitStatus.DONE;
  }

  private void list() {
    ObjectNode root = JsonNodeFactory.instance.objectNode();
    ArrayNode entries = root.putArray("experiments");
    StringBuilder text = new StringBuilder();
    for (Experiment each : Experiment.all()) {
      entries.addObject().put("name", each.name()).put("description", each.description());
      text.append("%-20s %s%n".formatted(each.name(), each.description()));
    }
    System.out.print(json ? root.toPrettyString() + "\n" : text);
  }

  private static Experiment find(String name) throws BadInputException {
    List<Experiment> all = Experiment.all();
    String names = String.join(", ", all.stream().map(Experiment::name).toList());
    return all.stream()
        .filter(experiment -> experiment.name().equalsIgnoreCase(name))
        .findFirst()
        .orElseThrow(
            () ->
                new BadInputException(
                    "no experiment is called " + name + "; choose from " + names));
  }

  private MonteCarlo plan(Experiment experiment) throws BadInputException {
    int count = trials == null ? experiment.trials() : trials;
    List<Double> snrs = snrsDb == null ? experiment.snrsDb() : snrsDb.stream().distinct().toList();
    checkRange("--trials", count, 1, MAX_TRIALS);
    checkRange("--threads", threads, 1, MAX_THREADS);
    if (snrs.isEmpty()) {
      throw new BadInputException("--snr needs at least one value, such as 10");
    }
    for (double snrDb : snrs) {
      checkRange("--snr", snrDb, -MAX_SNR_DB, MAX_SNR_DB);
    }
    return new MonteCarlo(experiment, snrs, count, seed);
  }

  private static void checkRange(String flag, double value, int least, int most)
      throws BadInputException {
    if (!(value >= least && value <= most)) {
      throw new BadInputException(flag + " must be from " + least + " to " + most);
    }
  }

  private static void save(Report report, Path folder, String stem) throws IOException {
    Files.writeString(folder.resolve(stem + ".csv"), report.csv(), UTF_8);
    Files.writeString(folder.resolve(stem + ".json"), report.json(), UTF_8);
    try (OutputStream image = Files.newOutputStream(folder.resolve(stem + ".png"))) {
      LinePlot.writePng(report.plots(), image);
    }
  }
}
