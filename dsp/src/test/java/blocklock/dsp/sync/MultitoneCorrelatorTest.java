package blocklock.dsp.sync;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import blocklock.dsp.channel.Spectra;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import blocklock.dsp.simulate.GaussianNoise;
import blocklock.dsp.simulate.Impairments;
import blocklock.dsp.simulate.Transmission;
import blocklock.dsp.waveform.Multitone;
import blocklock.dsp.waveform.Waveform;
import blocklock.dsp.waveform.Waveform.CarrierRange;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class MultitoneCorrelatorTest {
  @ParameterizedTest
  @CsvSource({"40, 0.25, 0.37, 0.2", "45, 0.3, 0.5, -2.45", "64, 1, 0.81, 1.4"})
  void findsAFractionalDelayAndTheOffset(int period, double rolloff, double delay, double offset) {
    Waveform waveform = waveform(period, rolloff);
    Transmission sent = send(waveform, delay, offset, 20, 600);
    Iq samples = sent.readAll();
    var correlator = new MultitoneCorrelator(waveform);
    double found = correlator.estimate(samples, samples.length()) + correlator.fraction();
    assertThat(period * Phasor.wrap((found - sent.truth().startSample(0)) / period))
        .isCloseTo(0, within(0.12));
    assertThat(correlator.offsetCarriers()).isCloseTo(Phasor.wrap(offset), within(0.01));
    assertThat(correlator.signalShare()).isCloseTo(1, within(0.1));
  }

  /** The paper's cost (26) is the energy that the matched bank leaves over. */
  @Test
  void itsCostIsWhatTheMatchedBankCannotExplain() {
    Waveform waveform = waveform(40, 0.25);
    Iq samples = send(waveform, 0, 0, 10, 600).readAll();
    var correlator = new MultitoneCorrelator(waveform);
    correlator.estimate(samples, samples.length());
    Spectra spectra = new Spectra(waveform, 700);
    double energy = samples.meanPower(0, samples.length()) * samples.length();
    for (int start = 0; start < 40; start += 5) {
      spectra.load(samples, samples.length(), start);
      double explained = 0;
      for (int block = 0; block < spectra.count(); block++) {
        explained += spectra.get(block).meanPower(0, 32) * 32;
      }
      assertThat((double) correlator.cost()[start]).isCloseTo(1 - explained / energy, within(0.01));
    }
  }

  @Test
  void detectsASignalUnderTheNoise() {
    Waveform waveform = waveform(40, 0.25);
    Iq samples = send(waveform, 0.3, 0.3, -3, 600).readAll();
    assertThat(new MultitoneCorrelator(waveform).significance(samples, samples.length()))
        .isGreaterThan(21);
  }

  @Test
  void noiseAndAToneRaiseNoMoreAlarmsThanTheSignificanceSays() {
    var correlator = new MultitoneCorrelator(waveform(40, 0.25));
    GaussianNoise noise = new GaussianNoise(1);
    Iq samples = new Iq(4000);
    int alarms = 0;
    for (int trial = 0; trial < 400; trial++) {
      for (int i = 0; i < samples.length(); i++) {
        Phasor tone = new Phasor().set(0.0011 * trial * i);
        samples.set(i, trial % 2 * tone.re, trial % 2 * tone.im);
      }
      noise.add(samples, 1);
      alarms += correlator.significance(samples, samples.length()) > 3 ? 1 : 0;
    }
    // At most exp(-3) of 400 is 20.
    assertThat(alarms).isLessThan(30);
  }

  private static Waveform waveform(int period, double rolloff) {
    return Waveform.builder(32, 0)
        .multitone(new Multitone(period, rolloff))
        .carriers(List.of(new CarrierRange(-13, 13)))
        .build();
  }

  private static Transmission send(
      Waveform waveform, double delay, double offset, double snrDb, int blocks) {
    var link = Impairments.builder().delay(delay).cfoHz(offset * 1e6 / 32).snrDb(snrDb).build();
    return new Transmission(waveform, link, 1e6, blocks, 1);
  }
}
