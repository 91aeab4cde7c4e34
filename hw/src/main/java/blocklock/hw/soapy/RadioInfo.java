package blocklock.hw.soapy;

import com.sun.jna.Pointer;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A radio that SoapySDR found.
 *
 * @param arguments what picks this radio after {@code soapy:}
 * @param receive one entry for each receiving channel
 * @param settings the keys of the driver's own switches
 * @param problem why it could not be opened, such as being in use; the lists are then empty
 */
public record RadioInfo(
    String label,
    String arguments,
    List<Capabilities> receive,
    List<Capabilities> transmit,
    List<String> settings,
    @Nullable String problem) {

  /** The radios that match {@code filter}, such as {@code driver=rtlsdr}; all if it is empty. */
  public static List<RadioInfo> find(String filter, Consumer<String> warnings) throws IOException {
    SoapyApi api = SoapyLibrary.load(warnings);
    List<RadioInfo> radios = new ArrayList<>();
    List<Map<String, String>> all = new Results(api).maps(n -> api.enumerateStrArgs(filter, n));
    for (Map<String, String> found : all) {
      String arguments = arguments(found, all);
      String label = found.getOrDefault("label", arguments);
      try {
        radios.add(inspect(api, label, arguments));
      } catch (IOException failure) {
        radios.add(
            new RadioInfo(label, arguments, List.of(), List.of(), List.of(), failure.getMessage()));
      }
    }
    return radios;
  }

  /**
   * The driver and serial number. A radio with none gets every key, and so do a remote one and one
   * that shares its number, as the modes of an RSPduo do.
   */
  static String arguments(Map<String, String> found, List<Map<String, String>> all) {
    long namesakes =
        all.stream()
            .filter(other -> Objects.equals(other.get("driver"), found.get("driver")))
            .filter(other -> Objects.equals(other.get("serial"), found.get("serial")))
            .count();
    boolean serialSuffices =
        found.containsKey("serial") && !found.containsKey("remote") && namesakes == 1;
    StringBuilder arguments = new StringBuilder("driver=" + found.get("driver"));
    found.forEach(
        (key, value) -> {
          boolean picks = !key.equals("driver") && !key.equals("label") && !value.contains(",");
          if (serialSuffices ? key.equals("serial") : picks) {
            arguments.append(',').append(key).append('=').append(value);
          }
        });
    return arguments.toString();
  }

  private static RadioInfo inspect(SoapyApi api, String label, String arguments)
      throws IOException {
    Results results = new Results(api);
    Pointer device = api.makeStrArgs(arguments);
    results.check("open it");
    try {
      return new RadioInfo(
          label,
          arguments,
          channels(api, device, SoapyApi.RX),
          channels(api, device, SoapyApi.TX),
          results.keys(n -> api.getSettingInfo(device, n)),
          null);
    } finally {
      api.unmake(device);
    }
  }

  private static List<Capabilities> channels(SoapyApi api, Pointer device, int direction)
      throws IOException {
    List<Capabilities> channels = new ArrayList<>();
    for (long channel = 0; channel < api.getNumChannels(device, direction); channel++) {
      channels.add(Capabilities.of(api, device, direction, channel));
    }
    return channels;
  }
}
