package blocklock.receiver.cli;

import blocklock.hw.Quantities;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.TypeConversionException;

/** Reads a flag's frequency or rate, such as {@code 2.048M} or {@code -15kHz}. */
final class HertzConverter implements ITypeConverter<Double> {
  @Override
  public Double convert(String text) {
    try {
      return Quantities.parseHertz(text);
    } catch (IllegalArgumentException error) {
      throw new TypeConversionException(error.getMessage());
    }
  }
}
