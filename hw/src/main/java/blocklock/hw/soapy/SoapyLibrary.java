package blocklock.hw.soapy;

import blocklock.hw.BadInputException;
import com.sun.jna.FunctionMapper;
import com.sun.jna.Library;
import com.sun.jna.Native;
import java.io.File;
import java.io.IOException;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Finds, checks and loads SoapySDR, once and only when a radio is wanted. */
final class SoapyLibrary {
  private static final String ABI = "0.8";

  /** The versioned name first: only the development package has the plain one. */
  private static final List<String> NAMES = List.of("libSoapySDR.so." + ABI, "SoapySDR");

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
    LinkageError failure = new UnsatisfiedLinkError();
    for (String name : chosen == null ? NAMES : List.of(chosen)) {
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
            + ". On Debian or Ubuntu: apt install libsoapysdr0.8 soapysdr0.8-module-all",
        failure);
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
