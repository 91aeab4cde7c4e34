package blocklock.receiver.scan;

import blocklock.config.WaveformFiles;
import blocklock.dsp.scan.Candidate;
import blocklock.dsp.scan.WaveformGuess;
import blocklock.dsp.waveform.Waveform;
import blocklock.dsp.waveform.Waveform.CarrierRange;
import blocklock.dsp.waveform.Waveform.Scheme;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.OptionalDouble;

/**
 * How to receive a candidate.
 *
 * @param scheme the built-in waveform's, else the scan's guess
 * @param waveformFile the text of a file with the measured structure
 */
public record Advice(Optional<BuiltIn> builtIn, Scheme scheme, String waveformFile) {
  /** Stands in for an unknown sample rate. */
  static final double NOMINAL_RATE_HZ = 1e6;

  /** DVB-T's other guards, as shares of the block. */
  private static final int[] DVBT_GUARD_DIVISORS = {8, 16, 32};

  /** A built-in waveform, and the keys to set on it. */
  public record BuiltIn(String name, List<String> overrides) {}

  /** With no sample rate, a built-in waveform fits if it does so at its own rate. */
  public static Advice of(Candidate found, OptionalDouble rateHz, List<Known> known) {
    Optional<BuiltIn> best = Optional.empty();
    Scheme scheme = found.scheme();
    double least = Double.POSITIVE_INFINITY;
    for (Known one : known) {
      double misfit =
          WaveformGuess.misfit(found, one.waveform(), rateHz.orElse(one.waveform().rate()));
      if (misfit < least) {
        least = misfit;
        scheme = one.waveform().scheme();
        best = Optional.of(one.builtIn());
      }
    }
    Waveform measured = WaveformGuess.of(found.withScheme(scheme), rateHz.orElse(NOMINAL_RATE_HZ));
    return new Advice(best, scheme, toml(measured));
  }

  /** A built-in waveform, loaded. */
  public record Known(BuiltIn builtIn, Waveform waveform) {}

  /** Every built-in waveform. Loading them takes a moment, which can pass during the scan. */
  public static List<Known> known() {
    List<Known> known = new ArrayList<>();
    for (String name : WaveformFiles.builtInNames()) {
      Waveform waveform = WaveformFiles.builtIn(name).waveform();
      known.add(new Known(new BuiltIn(name, List.of()), waveform));
      for (int divisor : name.startsWith("dvbt") ? DVBT_GUARD_DIVISORS : new int[0]) {
        int guard = waveform.blockSize() / divisor;
        Waveform outline =
            Waveform.builder(waveform.blockSize(), guard)
                .scheme(waveform.scheme())
                .rate(waveform.rate())
                .carriers(waveform.carriers())
                .build();
        known.add(new Known(new BuiltIn(name, List.of("guard_length=" + guard)), outline));
      }
    }
    return known;
  }

  /** A measured waveform as keys to set on a built-in one, which needs no file. */
  static BuiltIn asKeys(Waveform waveform) {
    List<String> keys = new ArrayList<>();
    if (waveform.ofdm() && waveform.carriers().isEmpty()) {
      keys.add("scheme=ofdm");
    }
    keys.add("block_size=" + waveform.blockSize());
    if (!waveform.cyclicPrefix()) {
      keys.add("guard=zp");
    }
    keys.add("guard_length=" + waveform.guardLengths().get(0));
    keys.add("rate=" + plain(waveform.rate()));
    if (waveform.shaped()) {
      keys.add("rolloff=" + plain(waveform.rolloff()));
    }
    for (CarrierRange range : waveform.carriers()) {
      keys.add("carriers=[[" + range.first() + "," + range.last() + "]]");
    }
    keys.addAll(List.of("pilots=[]", "receiver.channel=none"));
    return new BuiltIn(waveform.carriers().isEmpty() ? "sc-cp" : "ofdm-cp", keys);
  }

  private static String toml(Waveform waveform) {
    StringBuilder text = new StringBuilder();
    text.append("scheme = \"%s\"\n".formatted(waveform.ofdm() ? "ofdm" : "single-carrier"));
    text.append("block_size = ").append(waveform.blockSize()).append('\n');
    text.append("guard = \"%s\"\n".formatted(waveform.guard().name().toLowerCase(Locale.ROOT)));
    text.append("guard_length = ").append(waveform.guardLengths().get(0)).append('\n');
    text.append("rate = ").append(plain(waveform.rate())).append('\n');
    text.append("constellation = \"qpsk\"  # not measured\n");
    if (waveform.shaped()) {
      text.append("rolloff = ").append(plain(waveform.rolloff())).append("  # roughly\n");
    }
    for (CarrierRange range : waveform.carriers()) {
      text.append("carriers = [[" + range.first() + ", " + range.last() + "]]  # roughly\n");
    }
    return text
        + "\n[receiver]\nchannel = \"none\"  # no pilots are known, so nothing is equalized\n";
  }

  private static String plain(double value) {
    return BigDecimal.valueOf(value).round(new MathContext(9)).stripTrailingZeros().toPlainString();
  }
}
