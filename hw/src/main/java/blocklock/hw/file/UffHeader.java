package blocklock.hw.file;

import blocklock.hw.BadInputException;
import blocklock.hw.Quantities;
import blocklock.hw.SampleFormat;
import blocklock.hw.SampleFormat.Component;
import java.io.StringReader;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Pattern;
import javax.xml.stream.XMLInputFactory;
import javax.xml.stream.XMLStreamConstants;
import javax.xml.stream.XMLStreamException;
import javax.xml.stream.XMLStreamReader;

/**
 * The XML that Qt-DAB, DABstar, AbracaDABra and QIRX put before their samples.
 *
 * @param bits how many of a number's low bits the converter fills
 * @param rateHz NaN if not given
 */
record UffHeader(
    SampleFormat format, int bits, boolean swapsIq, double rateHz, List<Block> blocks) {
  private static final Pattern START =
      Pattern.compile("(\u00ef\u00bb\u00bf)?\\s*<(\\?xml|SDR[\\s>])", Pattern.CASE_INSENSITIVE);

  /**
   * Samples that were taken at one frequency.
   *
   * @param offset where in the file they begin; negative if not given
   * @param bytes their length; negative if not given
   * @param frequencyHz NaN if not given
   */
  record Block(long offset, long bytes, double frequencyHz) {}

  /** An element's name and attributes, with names in lower case. */
  private record Element(String name, Map<String, String> attributes) {
    String text(String key) {
      return attributes.getOrDefault(key, "");
    }

    /** Negative if it is absent, or has wrapped as old recorders' counts of 32 bits do. */
    long count(String key) throws BadInputException {
      if (!text(key).matches("([+-]?\\d{1,17})?")) {
        throw wrong(key, "a whole number");
      }
      return text(key).isEmpty() ? -1 : Long.parseLong(text(key));
    }

    double hertz() throws BadInputException {
      try {
        return Quantities.parseHertz(text("value") + text("unit"));
      } catch (IllegalArgumentException notANumber) {
        throw wrong("value", "a number, with a unit of Hz, kHz or MHz");
      }
    }

    BadInputException wrong(String key, String wanted) {
      return new BadInputException(
          "in its XML header, the %s of <%s> is '%.40s': it must be %s"
              .formatted(key, name, text(key), wanted));
    }
  }

  /** Takes bytes as characters. */
  static boolean starts(String text) {
    // UTF-16 is recognized only to be refused for what it is.
    return START.matcher(text).lookingAt()
        || text.startsWith("\u00ff\u00fe<\0?\0")
        || text.startsWith("\u00fe\u00ff\0<\0?");
  }

  /** Takes bytes as characters too: Qt-DAB declares UTF-8 and writes Latin-1. */
  static UffHeader parse(String text) throws BadInputException {
    List<Element> elements = elements(text.substring(text.indexOf('<')));
    Element channels =
        named(elements, "channels").stream()
            .findFirst()
            .orElseThrow(() -> new BadInputException("its XML header has no <Channels>: mend it"));
    List<String> order =
        named(elements, "channel").stream()
            .map(channel -> channel.text("value").toUpperCase(Locale.ROOT))
            .toList();
    if (!String.join("", order).matches("I?Q?|QI") || channels.count("amount") > 2) {
      throw new BadInputException("its XML header must list the channels I and Q, or one of them");
    }
    if (!channels.text("ordering").matches("(?i)(LSB|MSB|N/A)?")) {
      throw channels.wrong("ordering", "LSB or MSB");
    }
    boolean real = order.size() == 1 || (order.isEmpty() && channels.count("amount") == 1);
    SampleFormat format =
        new SampleFormat(
            component(channels), real, channels.text("ordering").equalsIgnoreCase("MSB"));
    int width = 8 * format.component().bytes();
    long bits = channels.count("bits");
    boolean narrower = bits > 1 && bits < width && format.component().name().startsWith("I");
    List<Element> rates = named(elements, "samplerate");
    return new UffHeader(
        format,
        narrower ? (int) bits : width,
        order.equals(List.of("Q", "I")),
        rates.isEmpty() ? Double.NaN : rates.get(0).hertz(),
        blocks(elements, format));
  }

  private static Component component(Element channels) throws BadInputException {
    return switch (channels.text("container").toLowerCase(Locale.ROOT)) {
      case "uint8" -> Component.U8;
      case "int8" -> Component.I8;
      case "int16" -> Component.I16;
      case "int24" -> Component.I24;
      case "int32" -> Component.I32;
      case "float32" -> Component.F32;
      default -> throw channels.wrong("container", "uint8, int8, int16, int24, int32 or float32");
    };
  }

  /** Never empty. */
  private static List<Block> blocks(List<Element> elements, SampleFormat format)
      throws BadInputException {
    List<Block> blocks = new ArrayList<>();
    for (Element element : elements) {
      if (element.name().equals("datablock")) {
        int unitBytes =
            switch (element.text("unit").toLowerCase(Locale.ROOT)) {
              case "", "channel" -> format.component().bytes();
              case "sample" -> format.bytesPerSample();
              case "byte" -> 1;
              default -> throw element.wrong("unit", "Channel, Sample or Byte");
            };
        long bytes = element.count("count") * unitBytes;
        blocks.add(new Block(element.count("offset"), bytes, Double.NaN));
      } else if (element.name().equals("frequency") && !blocks.isEmpty()) {
        Block block = blocks.remove(blocks.size() - 1);
        blocks.add(new Block(block.offset(), block.bytes(), element.hertz()));
      }
    }
    return blocks.isEmpty() ? List.of(new Block(-1, -1, Double.NaN)) : blocks;
  }

  private static List<Element> named(List<Element> elements, String name) {
    return elements.stream().filter(element -> element.name().equals(name)).toList();
  }

  /** In the document's order. With no document type, no entity can reach a file or the network. */
  private static List<Element> elements(String xml) throws BadInputException {
    XMLInputFactory factory = XMLInputFactory.newDefaultFactory();
    factory.setProperty(XMLInputFactory.SUPPORT_DTD, false);
    factory.setProperty(XMLInputFactory.IS_SUPPORTING_EXTERNAL_ENTITIES, false);
    List<Element> elements = new ArrayList<>();
    try {
      XMLStreamReader reader = factory.createXMLStreamReader(new StringReader(xml));
      while (reader.hasNext()) {
        if (reader.next() == XMLStreamConstants.START_ELEMENT) {
          Map<String, String> attributes = new HashMap<>();
          for (int i = 0; i < reader.getAttributeCount(); i++) {
            attributes.put(
                reader.getAttributeLocalName(i).toLowerCase(Locale.ROOT),
                reader.getAttributeValue(i).strip());
          }
          elements.add(new Element(reader.getLocalName().toLowerCase(Locale.ROOT), attributes));
        }
      }
    } catch (XMLStreamException error) {
      String line =
          error.getLocation() == null ? "" : " at line " + error.getLocation().getLineNumber();
      throw new BadInputException("its header is not valid XML" + line + ": mend it there", error);
    }
    return elements;
  }
}
