package blocklock.receiver.page;

import static java.nio.charset.StandardCharsets.UTF_8;

import blocklock.receiver.output.Json;
import java.io.IOException;
import java.io.InputStream;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.List;
import java.util.Map;

/**
 * The page as one file. The live page and the report differ only in where their state comes from.
 */
final class Document {
  private static final String UPLOT = "/META-INF/resources/webjars/uplot/1.6.30/";
  private static final List<String> SCRIPTS =
      List.of("plot.js", "spectrum.js", "receiver.js", "panels.js", "controls.js", "main.js");

  private final String frame = resource("page.html");
  private final String style = resource(UPLOT + "dist/uPlot.min.css") + resource("page.css");
  private final String script;

  Document() throws IOException {
    StringBuilder all = new StringBuilder("'use strict';\n/* uPlot:\n");
    all.append(resource(UPLOT + "LICENSE")).append("*/\n");
    all.append(resource(UPLOT + "dist/uPlot.iife.min.js"));
    for (String name : SCRIPTS) {
      all.append('\n').append(resource(name));
    }
    script = all.toString();
  }

  /** Allows this script and this style, and for the live page requests to its own server. */
  String policy(boolean live) {
    return "default-src 'none'; script-src %s; style-src %s; img-src data:; connect-src %s; base-uri 'none'; form-action 'none'"
        .formatted(hash(script), hash(style), live ? "'self'" : "'none'");
  }

  String live() {
    return fill(true, "null");
  }

  String report(Map<String, Object> state) {
    // Only a '<' could end the element that holds it, and JSON has none outside its strings.
    return fill(false, Json.of(state).replace("<", "\\u003c"));
  }

  private String fill(boolean live, String state) {
    return frame.formatted(policy(live), style, state, script);
  }

  private static String hash(String text) {
    try {
      byte[] digest = MessageDigest.getInstance("SHA-256").digest(text.getBytes(UTF_8));
      return "'sha256-" + Base64.getEncoder().encodeToString(digest) + "'";
    } catch (NoSuchAlgorithmException impossible) {
      throw new IllegalStateException(impossible);
    }
  }

  private static String resource(String name) throws IOException {
    try (InputStream bytes = Document.class.getResourceAsStream(name)) {
      if (bytes == null) {
        throw new IOException("this build lacks the page's " + name + "; build it again");
      }
      // A browser hashes the text after it has dropped carriage returns.
      return new String(bytes.readAllBytes(), UTF_8).replace("\r\n", "\n");
    }
  }
}
