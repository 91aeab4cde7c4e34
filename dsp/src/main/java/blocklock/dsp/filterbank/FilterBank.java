package blocklock.dsp.filterbank;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import java.util.Arrays;
import org.ejml.data.Complex_F64;
import org.ejml.data.ZMatrixRMaj;

/**
 * The signal model (2) of López-Salcedo and others (2013), with a factory for each format of their
 * Table I. Pulses start at sample 0, and are scaled so that complex symbols of unit energy give
 * unit power. Immutable.
 */
public final class FilterBank {
  /** How source symbols become the symbols sent. */
  private enum Mapping {
    COMPLEX,
    CONJUGATE_SYMMETRIC,
    HALVES_IN_TIME,
    HALVES_IN_FREQUENCY
  }

  private final int carriers;
  private final int carrierPeriod;
  private final int symbolPeriod;
  private final double[] pulse;
  private final Complex_F64[] circle;
  private final Mapping mapping;

  /** OFDM starts its carriers afresh this far into each symbol; others' run on, and have -1. */
  private final int restart;

  private FilterBank(
      int carriers,
      int carrierPeriod,
      int symbolPeriod,
      double[] pulse,
      Mapping mapping,
      int restart) {
    double energy = Arrays.stream(pulse).map(g -> g * g).sum();
    if (carriers < 1 || carrierPeriod < carriers || symbolPeriod < 1 || !(energy > 0)) {
      throw new IllegalArgumentException(
          "a filter bank needs a pulse, a symbol period, and from 1 carrier to its carrier period");
    }
    this.carriers = carriers;
    this.carrierPeriod = carrierPeriod;
    this.symbolPeriod = symbolPeriod;
    double scale = Math.sqrt(symbolPeriod / (carriers * energy));
    this.pulse = Arrays.stream(pulse).map(g -> scale * g).toArray();
    circle = new Complex_F64[carrierPeriod];
    for (int i = 0; i < carrierPeriod; i++) {
      double radians = 2 * Math.PI * i / carrierPeriod;
      circle[i] = new Complex_F64(Math.cos(radians), Math.sin(radians));
    }
    this.mapping = mapping;
    this.restart = restart;
  }

  /**
   * Any filter bank. Filtered multitone with excess bandwidth has the longer symbol period.
   *
   * @param carriers the paper's N
   * @param carrierPeriod samples in a cycle of the carrier spacing, P
   * @param symbolPeriod samples from one symbol to the next, Nss
   */
  public static FilterBank of(int carriers, int carrierPeriod, int symbolPeriod, double[] pulse) {
    return new FilterBank(carriers, carrierPeriod, symbolPeriod, pulse, Mapping.COMPLEX, -1);
  }

  /** The same with only the lowest {@code count} carriers in use. */
  public FilterBank withCarriers(int count) {
    return new FilterBank(count, carrierPeriod, symbolPeriod, pulse, mapping, restart);
  }

  public static FilterBank cpOfdm(int carriers, int prefix) {
    return prefixed(carriers, prefix, Mapping.COMPLEX);
  }

  /** Discrete multitone, whose samples are real. */
  public static FilterBank cpDmt(int carriers, int prefix) {
    return prefixed(carriers, prefix, Mapping.CONJUGATE_SYMMETRIC);
  }

  public static FilterBank zpOfdm(int carriers, int padding) {
    return new FilterBank(
        carriers, carriers, carriers + padding, flat(carriers), Mapping.COMPLEX, 0);
  }

  /** Offset QAM: a symbol's imaginary part follows its real part by half a carrier period. */
  public static FilterBank oqam(int carriers, double[] pulse) {
    if (carriers % 2 != 0) {
      throw new IllegalArgumentException("offset QAM needs an even number of carriers");
    }
    return new FilterBank(carriers, carriers, carriers / 2, pulse, Mapping.HALVES_IN_TIME, -1);
  }

  /** Discrete wavelet multitone: a symbol's two parts lie on neighbouring carriers. */
  public static FilterBank dwmt(int carriers, double[] pulse) {
    return new FilterBank(carriers, 2 * carriers, carriers, pulse, Mapping.HALVES_IN_FREQUENCY, -1);
  }

  /** Critically sampled filtered multitone. */
  public static FilterBank fmt(int carriers, double[] pulse) {
    return of(carriers, carriers, carriers, pulse);
  }

  public int carrierPeriod() {
    return carrierPeriod;
  }

  public int symbolPeriod() {
    return symbolPeriod;
  }

  /**
   * The signal without noise.
   *
   * @param source a symbol for each carrier, for one multicarrier symbol after another; formats
   *     that send fewer leave the rest of each group unused
   * @param delay the sample at which the first pulse starts, τ
   * @param offsetCarriers the carrier offset in carrier spacings, ν
   * @param phaseRadians the carrier's phase at sample 0, θ
   */
  public Iq modulate(Iq source, int delay, double offsetCarriers, double phaseRadians) {
    int symbols = source.length() / carriers * (mapping == Mapping.HALVES_IN_TIME ? 2 : 1);
    Iq out = new Iq(delay + (symbols - 1) * symbolPeriod + Math.max(pulse.length, symbolPeriod));
    for (int symbol = 0; symbol < symbols; symbol++) {
      for (int carrier = 0; carrier < carriers; carrier++) {
        Complex_F64 sent = sent(source, symbol, carrier);
        for (int i = 0, at = delay + symbol * symbolPeriod; i < pulse.length; i++, at++) {
          Complex_F64 turn = turn(symbol, carrier, i);
          out.re[at] +=
              (float) (pulse[i] * (sent.real * turn.real - sent.imaginary * turn.imaginary));
          out.im[at] +=
              (float) (pulse[i] * (sent.real * turn.imaginary + sent.imaginary * turn.real));
        }
      }
    }
    Phasor phasor = new Phasor();
    for (int at = 0; at < out.length(); at++) {
      phasor
          .set(phaseRadians / (2 * Math.PI) + offsetCarriers * at / carrierPeriod)
          .turn(out, at, out, at);
    }
    return out;
  }

  /**
   * The matrix B of (19) without carrier offset, for {@code window} samples of an endless signal: a
   * column for each carrier of each symbol that reaches into them through {@code taps}.
   */
  ZMatrixRMaj shapingMatrix(int window, int delay, Iq taps) {
    int first = -Math.floorDiv(delay + pulse.length + taps.length() - 2, symbolPeriod);
    int last = Math.floorDiv(window - 1 - delay, symbolPeriod);
    ZMatrixRMaj matrix = new ZMatrixRMaj(window, (last - first + 1) * carriers);
    for (int column = 0; column < matrix.numCols; column++) {
      int symbol = first + column / carriers;
      for (int i = 0; i < pulse.length; i++) {
        Complex_F64 shape = turn(symbol, column % carriers, i).times(new Complex_F64(pulse[i], 0));
        for (int tap = 0; tap < taps.length(); tap++) {
          int row = delay + symbol * symbolPeriod + i + tap;
          if (row >= 0 && row < window) {
            Complex_F64 value = shape.times(new Complex_F64(taps.re[tap], taps.im[tap]));
            matrix.data[matrix.getIndex(row, column)] += value.real;
            matrix.data[matrix.getIndex(row, column) + 1] += value.imaginary;
          }
        }
      }
    }
    return matrix;
  }

  /** A carrier's phase at sample {@code i} of a symbol's pulse. */
  private Complex_F64 turn(int symbol, int carrier, int i) {
    long time = restart < 0 ? (long) symbol * symbolPeriod + i : i - restart;
    return circle[Math.floorMod(carrier * time, carrierPeriod)];
  }

  private Complex_F64 sent(Iq source, int symbol, int carrier) {
    int group = symbol * carriers;
    return switch (mapping) {
      case COMPLEX -> new Complex_F64(source.re[group + carrier], source.im[group + carrier]);
      case CONJUGATE_SYMMETRIC -> {
        int mirror = (carriers - carrier) % carriers;
        int at = group + Math.min(carrier, mirror);
        yield new Complex_F64(source.re[at], Integer.signum(mirror - carrier) * source.im[at]);
      }
      case HALVES_IN_TIME -> half(source, symbol / 2 * carriers + carrier, symbol);
      case HALVES_IN_FREQUENCY -> half(source, group + carrier / 2, carrier);
    };
  }

  private static Complex_F64 half(Iq source, int at, int parity) {
    return parity % 2 == 0 ? new Complex_F64(source.re[at], 0) : new Complex_F64(0, source.im[at]);
  }

  private static FilterBank prefixed(int carriers, int prefix, Mapping mapping) {
    int period = carriers + prefix;
    return new FilterBank(carriers, carriers, period, flat(period), mapping, prefix);
  }

  private static double[] flat(int length) {
    double[] pulse = new double[length];
    Arrays.fill(pulse, 1);
    return pulse;
  }
}
