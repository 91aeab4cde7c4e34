package blocklock.dsp.waveform;

import static blocklock.dsp.waveform.WaveformRules.require;
import static blocklock.dsp.waveform.WaveformRules.within;

import blocklock.dsp.waveform.Waveform.Scheme;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.List;

/** What filtered multitone must satisfy. */
final class MultitoneRules {
  private static final String PERIOD = "filter_bank.symbol_period";
  private static final String ROLLOFF = "filter_bank.rolloff";
  private static final int MAX_PERIOD_BLOCKS = 4;
  private static final int MAX_PULSE_SAMPLES = 1 << 18;
  private static final double MIN_ROLLOFF = 0.01;

  /** Lets a limit such as 1/6 be written as 0.166667. */
  private static final double ROUNDING = 1e-6;

  private MultitoneRules() {}

  static void check(Waveform waveform) {
    Multitone bank = waveform.multitone();
    if (bank == null) {
      throw new InvalidWaveformException("scheme", "scheme = \"fmt\" needs a [filter_bank]");
    }
    require(waveform.scheme() == Scheme.FMT, "filter_bank", "[filter_bank] needs scheme = \"fmt\"");
    require(
        waveform.cyclicPrefix() && waveform.guardLengths().equals(List.of(0)),
        "guard",
        "filtered multitone has no guard: its pulses keep the blocks apart");
    require(
        waveform.rolloff() == 0,
        "rolloff",
        "rolloff shapes whole samples; filtered multitone shapes each carrier, by " + ROLLOFF);
    require(
        waveform.frame() == null,
        "frame",
        "filtered multitone takes no [frame]: its pulses would reach into the null symbol");
    checkPulse(waveform.blockSize(), bank);
  }

  private static void checkPulse(int size, Multitone bank) {
    int period = bank.symbolPeriod();
    require(
        period > size,
        PERIOD,
        (PERIOD + " (" + period + ") must be more than block_size (" + size + "),")
            + " or the carriers overlap at any rolloff");
    within(PERIOD, period, Math.ceil((1 + MIN_ROLLOFF) * size), MAX_PERIOD_BLOCKS * size);
    require(
        bank.rolloff() >= MIN_ROLLOFF,
        ROLLOFF,
        ROLLOFF + " must be at least " + MIN_ROLLOFF + ": the timing shows only in the rolloff");
    double widest = Multitone.widestRolloff(size, period);
    require(
        widest == 1 || bank.rolloff() <= widest + ROUNDING,
        ROLLOFF,
        (ROLLOFF + " = " + bank.rolloff() + " makes the carriers overlap: it may be at most")
            + " symbol_period / block_size - 1 = "
            + BigDecimal.valueOf(widest + 1e-12)
                .round(new MathContext(6, RoundingMode.DOWN))
                .stripTrailingZeros()
                .toPlainString());
    within(ROLLOFF, bank.rolloff(), MIN_ROLLOFF, 1);
    int length = 2 * bank.halfSpan() * period;
    require(
        length <= MAX_PULSE_SAMPLES,
        PERIOD,
        ("the pulse would be " + length + " samples long, and may be " + MAX_PULSE_SAMPLES)
            + "; shorten the symbol_period or widen the rolloff");
  }
}
