package blocklock.receiver.standard;

import blocklock.dsp.standard.PacketSink;
import blocklock.dsp.standard.Standard;
import blocklock.dsp.standard.dab.Dab;
import blocklock.dsp.standard.drm.Drm;
import blocklock.dsp.standard.dvbt.Dvbt;
import blocklock.dsp.standard.lte.Lte;
import blocklock.dsp.standard.wifi.Wifi;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;

/** The standards that {@code --waveform} takes. A new one is a line in {@link #all}. */
public final class Standards {
  private Standards() {}

  public static List<KnownStandard> all() {
    List<KnownStandard> all = new ArrayList<>();
    all.add(of("dab", "DAB and DAB+, mode I: the services, as ETI", "--eti", Dab::new, "dab+"));
    all.add(of("dvbt", "DVB-T, 2k and 8k: the transport stream", "--ts", Dvbt::new));
    all.add(
        of(
            "lte",
            "LTE downlink: the cells, and their MIBs",
            "",
            sink -> new Lte(),
            "4g",
            "e-utra"));
    all.add(
        of(
            "drm",
            "Digital Radio Mondiale, modes A to D: the services and their labels",
            "",
            sink -> new Drm(),
            "drm30"));
    all.add(
        of(
            "wifi",
            "Wi-Fi, 802.11a/g at all eight rates: the frames",
            "--pcap",
            Wifi::new,
            "802.11a",
            "802.11g",
            "802.11",
            "wlan"));
    return List.copyOf(all);
  }

  /** Finds one by any of its names, whatever the letter case and punctuation. */
  public static Optional<KnownStandard> named(String typed) {
    return all().stream()
        .filter(
            standard ->
                sameName(typed, standard.name())
                    || standard.aliases().stream().anyMatch(alias -> sameName(typed, alias)))
        .findFirst();
  }

  /** The one whose stream a flag such as {@code --eti} writes. */
  public static Optional<KnownStandard> withStream(String flag) {
    return all().stream().filter(standard -> standard.stream().equals(flag)).findFirst();
  }

  /** Whether two names differ only as {@code DVB-T} and {@code dvbt} do. */
  public static boolean sameName(String one, String other) {
    return letters(one).equalsIgnoreCase(letters(other));
  }

  private static String letters(String name) {
    return name.replaceAll("[-_. ]", "");
  }

  private static KnownStandard of(
      String name,
      String description,
      String stream,
      Function<PacketSink, Standard> factory,
      String... aliases) {
    return new KnownStandard(name, description, stream, factory, List.of(aliases));
  }
}
