package blocklock.hw.soapy;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

class NamesTest {
  private static Map<String, String> rsp(String serial, String mode) {
    return new TreeMap<>(
        Map.of("driver", "sdrplay", "label", "RSP", "serial", serial, "mode", mode));
  }

  @Test
  void modesThatShareASerialNumberGetNamesOfTheirOwn() {
    List<Map<String, String>> found = List.of(rsp("1", "ST"), rsp("1", "DT"), rsp("2", "ST"));
    assertThat(found)
        .map(radio -> RadioInfo.arguments(radio, found))
        .containsExactly(
            "driver=sdrplay,mode=ST,serial=1",
            "driver=sdrplay,mode=DT,serial=1",
            "driver=sdrplay,serial=2");
  }

  @Test
  void theLibraryIsLookedForUnderEachSystemsNames() {
    assertThat(SoapyLibrary.names("Linux", Map.of())).startsWith("libSoapySDR.so.0.8", "SoapySDR");
    assertThat(SoapyLibrary.names("Mac OS X", Map.of("CONDA_PREFIX", "/conda")))
        .startsWith("libSoapySDR.0.8.dylib")
        .contains("/opt/homebrew/lib/libSoapySDR.0.8.dylib", "/conda/lib/libSoapySDR.dylib");
    assertThat(SoapyLibrary.names("Windows 11", Map.of("ProgramFiles", "D:\\Programs")))
        .startsWith("SoapySDR")
        .contains("D:\\Programs\\PothosSDR\\bin\\SoapySDR.dll");
  }
}
