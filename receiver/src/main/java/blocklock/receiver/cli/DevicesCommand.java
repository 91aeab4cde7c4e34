package blocklock.receiver.cli;

import blocklock.hw.Quantities;
import blocklock.hw.Range;
import blocklock.hw.soapy.Capabilities;
import blocklock.hw.soapy.RadioInfo;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.PropertyNamingStrategies;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Lists radios. */
@Command(name = "devices", description = "List the radios that SoapySDR finds, with their ranges.")
final class DevicesCommand implements Callable<Integer> {
  @Parameters(
      arity = "0..1",
      paramLabel = "FILTER",
      description = "Only radios that match, such as driver=rtlsdr.")
  private String filter = "";

  @Option(names = "--json", description = "Print one JSON object.")
  private boolean json;

  @Override
  public Integer call() throws IOException {
    List<RadioInfo> radios = RadioInfo.find(filter.replaceFirst("^soapy:", ""), Failures::warn);
    if (json) {
      System.out.println(
          new ObjectMapper()
              .setPropertyNamingStrategy(PropertyNamingStrategies.SNAKE_CASE)
              .writerWithDefaultPrettyPrinter()
              .writeValueAsString(Map.of("devices", radios)));
    } else {
      radios.forEach(DevicesCommand::print);
    }
    if (radios.isEmpty()) {
      Failures.note(
          "No radio was found. Check the cable, and that the radio's SoapySDR module is installed\n"
              + "(on Debian or Ubuntu: apt install soapysdr0.8-module-all).");
    }
    return ExitStatus.DONE;
  }

  private static void print(RadioInfo radio) {
    System.out.println(Failures.printable(radio.label()));
    row("  source", "soapy:" + radio.arguments());
    row("  problem", radio.problem() == null ? "" : radio.problem());
    row("  settings", String.join(", ", radio.settings()));
    print("receive", radio.receive());
    print("transmit", radio.transmit());
  }

  private static void print(String direction, List<Capabilities> channels) {
    for (int i = 0; i < channels.size(); i++) {
      Capabilities channel = channels.get(i);
      System.out.println("  " + direction + " channel " + i);
      row("    frequency", Range.describe(channel.frequenciesHz(), Quantities::formatHertz));
      row("    rate", Range.describe(channel.ratesHz(), Quantities::formatRate));
      row("    bandwidth", Range.describe(channel.bandwidthsHz(), Quantities::formatHertz));
      row("    gain", decibels(channel.gainDb()) + (channel.agc() ? ", or automatic" : ""));
      channel.namedGainsDb().forEach((name, range) -> row("      " + name, decibels(range)));
      row("    antennas", String.join(", ", channel.antennas()));
    }
  }

  private static String decibels(Range range) {
    return Range.describe(List.of(range), Range::decibels);
  }

  private static void row(String name, String value) {
    if (!value.isEmpty()) {
      System.out.println(Failures.printable("%-14s %s".formatted(name, value)));
    }
  }
}
