package blocklock.receiver.cli;

import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads a radio frequency: in hertz, or as a channel of VHF Band III such as {@code 12C}. */
final class FrequencyConverter implements ITypeConverter<Double> {
  /** The letters that no prefix of a unit uses. */
  private static final Pattern CHANNEL = Pattern.compile("(\\d{1,2})([A-FN])");

  private static final double CHANNEL_5A_HZ = 174_928_000;
  private static final double BLOCK_SPACING_HZ = 1_712_000;

  @Override
  public Double convert(String text) {
    Matcher channel = CHANNEL.matcher(text.strip().toUpperCase(Locale.ROOT));
    return channel.matches()
        ? channelHz(Integer.parseInt(channel.group(1)), channel.group(2).charAt(0))
        : new HertzConverter().convert(text);
  }

  /** The DAB blocks of EN 50248: four in each television channel of 7 MHz, on a 16 kHz raster. */
  private static double channelHz(int number, char letter) {
    int block = letter - 'A';
    if (number == 13 && letter != 'N') {
      return (block < 3 ? 230_784_000 : 235_776_000) + block % 3 * BLOCK_SPACING_HZ;
    } else if (number >= 10 && number <= 12 && letter == 'N') {
      return channelHz(number, 'A') + 160_000;
    } else if (number >= 5 && number <= 12 && letter <= 'D') {
      return CHANNEL_5A_HZ
          + 7e6 * (number - 5)
          + (number % 2 == 0 ? 8000 : 0)
          + block * BLOCK_SPACING_HZ;
    }
    throw new TypeConversionException(
        "Band III has no channel "
            + number
            + letter
            + "; it has 5A to 12D, 13A to 13F, 10N, 11N and 12N");
  }
}
