package blocklock.hw.soapy;

import blocklock.hw.BadInputException;
import com.sun.jna.FunctionMapper;
import com.sun.jna.Library;
import com.sun.jna.Native;
import java.io.File;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds, checks and loads SoapySDR, once and only when a radio is wanted. */
final class SoapyLibrary {
  private static final String ABI = "0.8";

  private static final FunctionMapper PREFIX =
      (library, method) ->
          (method.getName().contains("_") ? "" : "SoapySDRDevice_") + method.getName();
  private static final Map<String, Object> OPTIONS =
      Map.of(Library.OPTION_FUNCTION_MAPPER, PREFIX, Library.OPTION_STRING_ENCODING, "UTF-8");

  /** Static, as the library goes on calling it for as long as the process lives. */
  private static final DriverLog LOG = new DriverLog();

  private static @Nullable SoapyApi loaded;

  private SoapyLibrary() {}

  /** The library, whose log goes to the {@code warnings} that were given first. */
  static synchronized SoapyApi load(Consumer<String> warnings) throws IOException {
    if (loaded == null) {
      SoapyApi api = find();
      String abi = api.SoapySDR_getABIVersion();
      if (!abi.equals(ABI) && !abi.startsWith(ABI + "-")) {
        throw new BadInputException(
            "the installed SoapySDR has interface %s, and Blocklock needs %s: install SoapySDR %s"
                .formatted(abi, ABI, ABI));
      }
      LOG.attach(api, warnings);
      loadChosenModules(api);
      StreamCalls.bind(Native.getNativeLibrary(api));
      loaded = api;
    }
    return loaded;
  }

  private static SoapyApi find() throws BadInputException {
    String chosen = setting("library");
    String system = System.getProperty("os.name", "");
    LinkageError failure = new UnsatisfiedLinkError();
    for (String name : chosen == null ? names(system, System.getenv()) : List.of(chosen)) {
      try {
        if (Native.POINTER_SIZE != Long.BYTES) {
          throw new BadInputException("SoapySDR radios need a 64-bit Java: install one");
        }
        SoapyApi api = Native.load(name, SoapyApi.class, OPTIONS);
        api.SoapySDR_getABIVersion();
        return api;
      } catch (LinkageError absent) {
        failure = absent;
      }
    }
    throw new BadInputException(
        (chosen == null ? "SoapySDR is not installed" : "SoapySDR is not at " + chosen)
            + ". "
            + howToInstall(system),
        failure);
  }

  /**
   * What to try, in order. Versioned names come first, as only a development package has the plain
   * one. Whole paths follow for the usual installers, whose folders the system does not search.
   */
  static List<String> names(String system, Map<String, String> environment) {
    List<String> names = new ArrayList<>();
    String conda = environment.get("CONDA_PREFIX");
    if (system.startsWith("Windows")) {
      names.addAll(List.of("SoapySDR", "libSoapySDR"));
      String programs = environment.getOrDefault("ProgramFiles", "C:\\Program Files");
      names.add(programs + "\\PothosSDR\\bin\\SoapySDR.dll");
      if (conda != null) {
        names.add(conda + "\\Library\\bin\\SoapySDR.dll");
      }
      return names;
    }
    boolean mac = system.startsWith("Mac");
    String versioned = mac ? "libSoapySDR." + ABI + ".dylib" : "libSoapySDR.so." + ABI;
    names.addAll(List.of(versioned, "SoapySDR"));
    List<String> prefixes =
        mac ? List.of("/opt/homebrew", "/usr/local", "/opt/local") : List.of("/usr/local");
    for (String prefix : Stream.concat(Stream.ofNullable(conda), prefixes.stream()).toList()) {
      names.add(prefix + "/lib/" + versioned);
      names.add(prefix + "/lib/libSoapySDR" + (mac ? ".dylib" : ".so"));
    }
    return names;
  }

  private static String howToInstall(String system) {
    if (system.startsWith("Windows")) {
      return "Install PothosSDR or radioconda, and put its bin folder on PATH";
    }
    return system.startsWith("Mac")
        ? "With Homebrew: brew install soapysdr, and your radio's module"
        : "On Debian or Ubuntu: apt install libsoapysdr0.8 soapysdr0.8-module-all";
  }

  /** Loading a module by name also stops the library from loading all that it can find. */
  private static void loadChosenModules(SoapyApi api) throws IOException {
    String modules = setting("modules");
    if (modules != null) {
      for (String path : modules.split(File.pathSeparator, -1)) {
        String error = new Results(api).string(api.SoapySDR_loadModule(path));
        if (!error.isEmpty()) {
          throw new BadInputException("cannot load the SoapySDR module " + path + ": " + error);
        }
      }
    }
  }

  /** The property {@code blocklock.soapy.name}, else the variable {@code BLOCKLOCK_SOAPY_NAME}. */
  private static @Nullable String setting(String name) {
    String variable = System.getenv("BLOCKLOCK_SOAPY_" + name.toUpperCase(Locale.ROOT));
    String value = System.getProperty("blocklock.soapy." + name, variable);
    return value == null || value.isEmpty() ? null : value;
  }
}
