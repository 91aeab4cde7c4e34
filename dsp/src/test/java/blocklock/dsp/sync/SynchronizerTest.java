package blocklock.dsp.sync;

import static org.assertj.core.api.Assertions.assertThat;

import blocklock.dsp.frontend.Cursor;
import blocklock.dsp.frontend.History;
import blocklock.dsp.frontend.Tuning;
import blocklock.dsp.kernel.Fft;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.Waveform;
import java.util.Arrays;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SynchronizerTest {
  private static final int SIZE = 64;

  /** A response with the wrong phase would make the DC loop run away. */
  @ParameterizedTest
  @ValueSource(doubles = {0, 40, -220})
  void theDcResponseIsWhatACutOfDcGivesWhileTheClockSlips(double ppm) {
    Waveform ofdm = Waveform.builder(SIZE, 16).scheme(Waveform.Scheme.OFDM).build();
    Tuning tuning = new Tuning(ofdm, ofdm.rate(), 0);
    Synchronizer synchronizer = new Synchronizer(tuning, tuning.filter(), 0, SIZE, 1);
    Iq ones = new Iq(1024);
    Arrays.fill(ones.re, 1);
    History history = new History(2048, synchronizer.span());
    history.append(ones, 0, ones.length());
    Cursor at = new Cursor();
    at.sample = 500;
    at.fraction = 0.4;
    at.step = 1 + ppm * 1e-6;
    at.frequency = 0.14;
    at.interpolating = true;
    synchronizer.start(at, 0, 1);

    Iq seen = new Iq(SIZE);
    Fft.of(SIZE).forward(synchronizer.cut(history, new Iq(1)), seen);
    synchronizer.align(seen);
    Iq error = new Iq(SIZE);
    Fft.of(SIZE).forward(synchronizer.dcResponse(), error);
    synchronizer.alignDc(error);

    for (int bin = 0; bin < SIZE; bin++) {
      error.set(bin, error.re[bin] - seen.re[bin], error.im[bin] - seen.im[bin]);
    }
    assertThat(error.meanPower(0, SIZE)).isLessThan(0.005 * seen.meanPower(0, SIZE));
  }
}
