package blocklock.dsp.simulate;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.Constellation;
import blocklock.dsp.waveform.Waveform;
import blocklock.dsp.waveform.Waveform.CarrierRange;
import blocklock.dsp.waveform.Waveform.Cell;
import blocklock.dsp.waveform.Waveform.Frame;
import blocklock.dsp.waveform.Waveform.Guard;
import blocklock.dsp.waveform.Waveform.PeriodicModulation;
import blocklock.dsp.waveform.Waveform.Pilot;
import blocklock.dsp.waveform.Waveform.Scheme;
import blocklock.dsp.waveform.Waveform.SuperimposedTraining;
import blocklock.dsp.waveform.WaveformBuilder;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;

class ModulatorTest {
  private static WaveformBuilder bpsk(int size, int guard) {
    return Waveform.builder(size, guard).constellation(Constellation.BPSK);
  }

  private static Iq block(Modulator modulator, long block, int... labels) {
    Iq out = new Iq(modulator.longestBlock());
    Iq cut = new Iq(modulator.modulate(block, labels, out));
    out.copyTo(0, cut, 0, cut.length());
    return cut;
  }

  /** One carrier of the unitary DFT, by its definition. */
  private static double[] carrier(Iq samples, int from, int size, int k) {
    double[] sum = new double[2];
    for (int n = 0; n < size; n++) {
      double cos = Math.cos(2 * Math.PI * k * n / size) / Math.sqrt(size);
      double sin = Math.sin(2 * Math.PI * k * n / size) / Math.sqrt(size);
      sum[0] += samples.re[from + n] * cos + samples.im[from + n] * sin;
      sum[1] += samples.im[from + n] * cos - samples.re[from + n] * sin;
    }
    return sum;
  }

  @Test
  void prefixesFollowTheGuardListAndDataStepsRoundPilots() {
    var pilots = List.of(new Pilot(0, 1, 2, 0), new Pilot(1, 3, 3, 0));
    var modulator =
        new Modulator(bpsk(4, 1).guardLengths(List.of(2, 1)).pilots(pilots).pilotPeriod(2).build());
    assertThat(block(modulator, 0, 0, 1, 0).re).containsExactly(-1, 1, 1, 2, -1, 1);
    assertThat(block(modulator, 1, 0, 1, 0).re).containsExactly(3, 1, -1, 1, 3);
  }

  @Test
  void zerosFollowAPaddedBlock() {
    var modulator = new Modulator(bpsk(4, 2).guard(Guard.ZP).build());
    assertThat(block(modulator, 0, 1, 0, 0, 1).re).containsExactly(-1, 1, 1, -1, 0, 0);
  }

  @Test
  void aPeakLimitHandsItsSparePowerToTheOtherPositions() {
    var limited = bpsk(8, 1).periodicModulation(new PeriodicModulation(0.5, 2, 2.4)).build();
    Iq samples = block(new Modulator(limited), 0, new int[8]);
    assertThat(samples.power(3)).isCloseTo(2.4, within(1e-5));
    assertThat(samples.power(1)).isCloseTo(0.8, within(1e-5));
  }

  @Test
  void trainingIsAllThatIsLeftInTheCyclicMean() {
    var waveform = bpsk(9, 1).superimposedTraining(new SuperimposedTraining(3, 0.25, 1)).build();
    Iq x = block(new Modulator(waveform), 0, 0, 1, 1, 0, 0, 1, 0, 1, 0);
    for (int k = 0; k < 3; k++) {
      double phase = Math.PI * k * (k + 1) / 3;
      assertThat((x.re[1 + k] + x.re[4 + k] + x.re[7 + k]) / 3.0)
          .isCloseTo(Math.sqrt(0.2) * Math.cos(phase), within(1e-6));
      assertThat((double) x.im[4 + k]).isCloseTo(Math.sqrt(0.2) * Math.sin(phase), within(1e-6));
    }
  }

  @Test
  void carriersAreFilledLowestFirstAndReservedOnesVary() {
    var modulator =
        new Modulator(
            bpsk(10, 2)
                .scheme(Scheme.OFDM)
                .carriers(List.of(new CarrierRange(1, 2), new CarrierRange(-2, -1)))
                .reserved(List.of(new Cell(0, 1)))
                .build());
    double reservedSum = 0;
    for (int n = 0; n < 100; n++) {
      Iq samples = block(modulator, n, 1, 0, 1);
      double[] grid =
          Arrays.stream(new int[] {-2, -1, 0, 2, 3})
              .mapToDouble(k -> carrier(samples, 2, 10, k)[0])
              .toArray();
      assertThat(grid).containsExactly(new double[] {-1, 1, 0, -1, 0}, within(1e-5));
      assertThat(Math.abs(carrier(samples, 2, 10, 1)[0])).isCloseTo(1, within(1e-5));
      reservedSum += carrier(samples, 2, 10, 1)[0];
    }
    assertThat(reservedSum).isBetween(-30.0, 30.0);
  }

  @Test
  void aDifferentialFrameIsAReferenceThenPhaseStepsThenTheNull() {
    Waveform waveform =
        Waveform.builder(4, 1)
            .scheme(Scheme.OFDM)
            .differential(true)
            .frame(new Frame(2, 3))
            .build();
    var modulator = new Modulator(waveform);
    Iq reference = block(modulator, 0, 0, 0, 0, 0);
    Iq data = block(modulator, 1, 0, 1, 2, 3);
    for (int k = 0; k < 4; k++) {
      double[] a = carrier(reference, 1, 4, k - 2);
      double[] b = carrier(data, 1, 4, k - 2);
      double[] product = {b[0] * a[0] + b[1] * a[1], b[1] * a[0] - b[0] * a[1]};
      double[] expected = {(k < 2 ? 1 : -1) / Math.sqrt(2), (k % 2 == 0 ? 1 : -1) / Math.sqrt(2)};
      assertThat(product).containsExactly(expected, within(1e-5));
    }
    assertThat(data.length()).isEqualTo(8);
    assertThat(data.meanPower(5, 3)).isZero();
    assertThat(block(modulator, 2, 3, 3, 3, 3).re).isEqualTo(reference.re);
    assertThat(DataBlocks.before(waveform, 5)).isEqualTo(2);
    assertThat(DataBlocks.blocksToCarry(waveform, 3)).isEqualTo(6);
  }

  @Test
  void suppliedBitsAreTakenFromTheTopOfEachByteAndRepeat() {
    int[] labels = new int[3];
    DataSource.ofBits(Constellation.QAM16, new byte[] {0x12, (byte) 0xAB}).labels(1, labels);
    assertThat(labels).containsExactly(0xB, 1, 2);
  }
}
