package blocklock.dsp.standard.wifi;

import blocklock.dsp.coding.ConvolutionalCode;
import blocklock.dsp.coding.Puncturing;
import blocklock.dsp.coding.ViterbiDecoder;
import blocklock.dsp.demodulate.Block;
import blocklock.dsp.demodulate.PacketDecoder;
import blocklock.dsp.standard.wifi.FrameLog.Outcome;
import blocklock.dsp.waveform.FramePlan;
import java.util.Arrays;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/**
 * Decodes a packet's SIGNAL and then its frame.
 *
 * <p>Later amendments open with a SIGNAL for 6 Mb/s, and show themselves in the next two blocks.
 * 802.11n turns the first of them by a right angle and 802.11ac the second; 802.11ax repeats
 * SIGNAL. A greenfield packet of 802.11n has a turned block in SIGNAL's place.
 */
final class FrameDecoder implements PacketDecoder {
  static final ConvolutionalCode CODE = new ConvolutionalCode(0133, 0171);

  private static final int MOST_BITS =
      Byte.SIZE * (Scrambler.SERVICE_BYTES + SignalField.LONGEST_FRAME);
  private static final int SIGNAL_BYTES = 3;
  private static final int TELLING_SYMBOLS = 2;

  /** The CRC-32 of any frame that ends in its own. */
  private static final long FCS_RESIDUE = 0x2144DF1CL;

  /** With no valid SIGNAL to vouch for it, Q must hold this many times the energy of I. */
  private static final double GREENFIELD_RATIO = 3;

  /** The correlation of soft bits that a repeat reaches above 2 dB, and data once in 10^5 times. */
  private static final double REPEATED = 0.6;

  private final PcapWriter pcap;
  private final FrameLog log;
  private final Deinterleaver deinterleaver = new Deinterleaver(CODE.softLimit());
  private final ViterbiDecoder viterbi = new ViterbiDecoder(CODE, MOST_BITS);
  private final ViterbiDecoder firstTry = ViterbiDecoder.hasty(CODE, MOST_BITS);
  private final CRC32 crc = new CRC32();
  private final byte[] signalSoft = new byte[Grid.DATA_CARRIERS];
  private final byte[] soft = new byte[CODE.width() * MOST_BITS + 2 * Deinterleaver.MOST_BITS];
  private final byte[] signal = new byte[SIGNAL_BYTES];
  private final byte[] decoded = new byte[MOST_BITS / Byte.SIZE];
  private double seconds;
  private @Nullable Rate rate;
  private int length;
  private int symbols;
  private int softCount;
  private boolean accepted;

  FrameDecoder(PcapWriter pcap, FrameLog log) {
    this.pcap = pcap;
    this.log = log;
  }

  @Override
  public void begin(double seconds) {
    this.seconds = seconds;
    rate = null;
    symbols = 0;
    softCount = 0;
    accepted = false;
  }

  @Override
  public @Nullable FramePlan accept(Block block) {
    return rate == null ? readSignal(block) : readData(block, rate);
  }

  @Override
  public boolean accepted() {
    return accepted;
  }

  @Override
  public void cut() {
    log.count(Outcome.CUT);
  }

  private @Nullable FramePlan readSignal(Block block) {
    if (turned(block, GREENFIELD_RATIO)) {
      return end(Outcome.HT);
    }
    deinterleaver.scaleTo(block);
    deinterleaver.read(block, signalSoft, 0);
    viterbi.decodeTerminated(signalSoft, 0, Puncturing.NONE, SignalField.BITS, signal);
    rate = SignalField.rate(signal);
    if (rate == null) {
      return end(Outcome.BAD_SIGNAL);
    }
    length = SignalField.length(signal);
    accepted = rate.megabits() != Rate.LOWEST.megabits();
    return rate.plan();
  }

  private @Nullable FramePlan readData(Block block, Rate rate) {
    softCount += deinterleaver.read(block, soft, softCount);
    symbols++;
    if (!accepted) {
      if (turned(block, 1)) {
        return end(symbols == 1 ? Outcome.HT : Outcome.VHT);
      }
      if (symbols == 1 && repeatsSignal()) {
        return end(Outcome.HE);
      }
      accepted = symbols == TELLING_SYMBOLS;
    }
    if (symbols < rate.symbols(length)) {
      return rate.plan();
    }
    boolean good = decodeFrame(firstTry, rate) || decodeFrame(viterbi, rate);
    pcap.write(seconds, rate, length, good);
    if (good) {
      log.countGood(rate, length);
    }
    return end(good ? Outcome.GOOD : Outcome.BAD);
  }

  /** Puts the frame in the pcap's record, and returns whether its FCS holds. */
  private boolean decodeFrame(ViterbiDecoder decoder, Rate rate) {
    int bits = Byte.SIZE * (Scrambler.SERVICE_BYTES + length);
    decoder.decodeTerminated(soft, 0, rate.puncturing(), bits, decoded);
    Scrambler.descramble(decoded, length, pcap.record(), PcapWriter.FRAME);
    crc.reset();
    crc.update(pcap.record(), PcapWriter.FRAME, length);
    return crc.getValue() == FCS_RESIDUE;
  }

  private @Nullable FramePlan end(Outcome outcome) {
    log.count(outcome);
    return null;
  }

  /** Whether the first block of data is SIGNAL again, with a length that 3 does not divide. */
  private boolean repeatsSignal() {
    double product = 0;
    double energy = 0;
    for (int i = 0; i < signalSoft.length; i++) {
      product += soft[i] * signalSoft[i];
      energy += (soft[i] * soft[i] + signalSoft[i] * signalSoft[i]) / 2.0;
    }
    if (length % 3 == 0 || !(product > REPEATED * energy)) {
      return false;
    }
    viterbi.decodeTerminated(soft, 0, Puncturing.NONE, SignalField.BITS, decoded);
    return Arrays.equals(signal, 0, SIGNAL_BYTES, decoded, 0, SIGNAL_BYTES);
  }

  /** Whether Q holds more than {@code ratio} times the energy of I. */
  private static boolean turned(Block block, double ratio) {
    double inPhase = 0;
    double quadrature = 0;
    for (int i = 0; i < block.count; i++) {
      float precision = 1 / block.variances[i];
      inPhase += precision * block.symbols.re[i] * block.symbols.re[i];
      quadrature += precision * block.symbols.im[i] * block.symbols.im[i];
    }
    return quadrature > ratio * inPhase;
  }
}
