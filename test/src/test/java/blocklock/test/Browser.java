package blocklock.test;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.logging.Level;
import org.openqa.selenium.By;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LogType;

/** Headless Chromium, found on the PATH. */
final class Browser implements AutoCloseable {
  private static final String PACKAGES = "chromium and chromium-driver";

  private final ChromeDriver driver;

  Browser() throws InterruptedException {
    Prerequisite.require(PACKAGES, "chromium", "--version");
    Prerequisite.require(PACKAGES, "chromedriver", "--version");
    ChromeOptions options = new ChromeOptions().setBinary(onPath("chromium"));
    options.addArguments("--headless", "--disable-gpu", "--disable-quic", "--no-first-run");
    options.addArguments(
        "--disable-background-networking", "--disable-component-update", "--disable-sync");
    if (System.getProperty("user.name").equals("root")) {
      options.addArguments("--no-sandbox");
    }
    options.setCapability("goog:loggingPrefs", Map.of(LogType.BROWSER, "ALL"));
    var service = new ChromeDriverService.Builder().usingDriverExecutable(onPath("chromedriver"));
    driver = new ChromeDriver(service.build(), options);
  }

  /** Leaves the page before, and forgets what it logged. */
  void open(String url, int width) {
    driver.get("about:blank");
    complaints();
    driver.executeCdpCommand(
        "Emulation.setDeviceMetricsOverride",
        Map.of("width", width, "height", 900, "deviceScaleFactor", 1, "mobile", false));
    driver.get(url);
  }

  WebElement find(String selector) {
    return driver.findElement(By.cssSelector(selector));
  }

  /** In one step, as the page replaces its elements all the time. Empty if there is none. */
  String text(String selector) {
    return (String) run("return document.querySelector(arguments[0])?.textContent ?? ''", selector);
  }

  /** One of the figures at the top; NaN while it is a dash. */
  double figure(String name) {
    String digits = text("dd." + name).replace('−', '-').replaceAll("[^-.\\d]", "");
    return digits.isEmpty() ? Double.NaN : Double.parseDouble(digits);
  }

  /** The plots that show data: coloured pixels, which axes and text are not. */
  List<?> drawnPlots() {
    return (List<?>)
        run(
            """
            return [...document.querySelectorAll('.plot:not([data-empty])')].filter(box => {
              const canvas = box.querySelector('canvas');
              const {data} = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
              const coloured = (alpha, i) => i % 4 === 3 && alpha > 100 && Math.abs(data[i - 3] - data[i - 1]) > 55;
              return data.filter(coloured).length > 50;
            }).map(box => box.id);
            """);
  }

  Object run(String script, Object... arguments) {
    return driver.executeScript(script, arguments);
  }

  /** Errors in scripts, failed requests and breaches of the policy since the last call. */
  List<String> complaints() {
    return driver.manage().logs().get(LogType.BROWSER).getAll().stream()
        .filter(entry -> entry.getLevel().intValue() >= Level.WARNING.intValue())
        .map(LogEntry::getMessage)
        .filter(message -> !message.contains("willReadFrequently")) // drawnPlots causes this
        .toList();
  }

  @Override
  public void close() {
    driver.quit();
  }

  private static File onPath(String program) {
    return Arrays.stream(System.getenv("PATH").split(File.pathSeparator))
        .map(folder -> Path.of(folder, program))
        .filter(Files::isExecutable)
        .findFirst()
        .orElseThrow()
        .toFile();
  }
}
