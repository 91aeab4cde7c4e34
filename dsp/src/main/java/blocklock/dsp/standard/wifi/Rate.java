package blocklock.dsp.standard.wifi;

import blocklock.dsp.coding.ConvolutionalCode;
import blocklock.dsp.coding.Puncturing;
import blocklock.dsp.waveform.FramePlan;
import java.util.List;

/**
 * One of the eight rates (IEEE 802.11-2020, tables 17-4 and 17-6).
 *
 * @param code the bits R1 to R4 of SIGNAL, with R1 on top
 */
record Rate(int megabits, int code, FramePlan plan, Puncturing puncturing) {
  private static final Puncturing TWO_THIRDS = new Puncturing("1110");
  private static final Puncturing THREE_QUARTERS = new Puncturing("111001");
  private static final int SYMBOL_MICROSECONDS = 4;

  static final List<Rate> ALL =
      List.of(
          new Rate(6, 0b1101, Grid.BPSK, Puncturing.NONE),
          new Rate(9, 0b1111, Grid.BPSK, THREE_QUARTERS),
          new Rate(12, 0b0101, Grid.QPSK, Puncturing.NONE),
          new Rate(18, 0b0111, Grid.QPSK, THREE_QUARTERS),
          new Rate(24, 0b1001, Grid.QAM16, Puncturing.NONE),
          new Rate(36, 0b1011, Grid.QAM16, THREE_QUARTERS),
          new Rate(48, 0b0001, Grid.QAM64, TWO_THIRDS),
          new Rate(54, 0b0011, Grid.QAM64, THREE_QUARTERS));

  /** That of SIGNAL itself. */
  static final Rate LOWEST = ALL.get(0);

  /** The symbols that carry a frame of this many bytes, with SERVICE and the code's tail. */
  int symbols(int length) {
    int bits = Byte.SIZE * (Scrambler.SERVICE_BYTES + length) + ConvolutionalCode.MEMORY;
    int perSymbol = megabits * SYMBOL_MICROSECONDS;
    return (bits + perSymbol - 1) / perSymbol;
  }
}
