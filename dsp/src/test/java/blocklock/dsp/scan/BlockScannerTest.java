package blocklock.dsp.scan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.simulate.GaussianNoise;
import blocklock.dsp.simulate.Impairments;
import blocklock.dsp.simulate.ImpairmentsBuilder;
import blocklock.dsp.simulate.Transmission;
import blocklock.dsp.waveform.Waveform;
import blocklock.dsp.waveform.Waveform.CarrierRange;
import blocklock.dsp.waveform.Waveform.Guard;
import blocklock.dsp.waveform.Waveform.PeriodicModulation;
import blocklock.dsp.waveform.Waveform.Pilot;
import blocklock.dsp.waveform.Waveform.Scheme;
import blocklock.dsp.waveform.WaveformBuilder;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class BlockScannerTest {
  private static final double RATE = 1e6;

  private static WaveformBuilder ofdm(int size, int guard) {
    int edge = size * 2 / 5;
    return Waveform.builder(size, guard)
        .scheme(Scheme.OFDM)
        .carriers(List.of(new CarrierRange(-edge, edge)));
  }

  private static ImpairmentsBuilder link(double snrDb) {
    return Impairments.builder().snrDb(snrDb).dc(0.3, 0.1).delay(-5);
  }

  private static Iq send(
      WaveformBuilder waveform, ImpairmentsBuilder link, double oversampling, int blocks) {
    return new Transmission(waveform.build(), link.build(), oversampling * RATE, blocks, 1)
        .readAll();
  }

  private static Candidate only(Iq samples) {
    List<Candidate> found = BlockScanner.scan(samples);
    assertThat(found).hasSize(1);
    return found.get(0);
  }

  @ParameterizedTest
  @CsvSource({
    "CP,16,4,1500",
    "CP,64,64,300",
    "CP,399,8,300",
    "CP,1000,37,60",
    "CP,32768,1024,12",
    "ZP,16,4,1500",
    "ZP,399,20,200",
    "ZP,5000,1000,30"
  })
  void findsAnySize(Guard guard, int size, int length, int blocks) {
    Candidate found = only(send(Waveform.builder(size, length).guard(guard), link(12), 1, blocks));
    assertThat(found.guard()).isEqualTo(guard);
    assertThat(found.wholePeriod()).isEqualTo(size + length);
    assertThat(found.wholeBlockSize()).isCloseTo(size, within(guard == Guard.CP ? 0 : 1));
    assertThat(found.scheme()).isEqualTo(Scheme.SINGLE_CARRIER);
  }

  @Test
  void measuresOfdmThatIsOffCentreAtAnotherRate() {
    Candidate found = only(send(ofdm(64, 16), link(15).cfoHz(83_000).drawnTaps(3), 1.7, 500));
    assertThat(found.blockSize()).isCloseTo(108.8, within(0.1));
    assertThat(found.carrierOffset().orElseThrow() * 1.7e6).isCloseTo(83_000, within(100.0));
    assertThat(found.bandwidth() * 1.7).isCloseTo(0.8, within(0.08));
    Waveform guess = WaveformGuess.of(found, 1.7e6);
    assertThat(List.of(guess.blockSize(), guess.guardLengths().get(0))).containsExactly(64, 16);
    assertThat(guess.rate()).isCloseTo(RATE, within(300.0));
    assertThat(WaveformGuess.misfit(found, ofdm(64, 16).build(), 1.7e6)).isFinite();
    assertThat(WaveformGuess.misfit(found, ofdm(64, 8).build(), 1.7e6)).isInfinite();
    assertThat(WaveformGuess.misfit(found, Waveform.builder(64, 16).build(), 1.7e6)).isInfinite();
  }

  @Test
  void recoversTheSymbolsOfAShapedCarrierWithPeriodicModulation() {
    WaveformBuilder shaped =
        Waveform.builder(48, 12)
            .rolloff(0.25)
            .periodicModulation(new PeriodicModulation(0.8, 0, Double.POSITIVE_INFINITY));
    Waveform guess =
        WaveformGuess.of(only(send(shaped, link(15).drawnTaps(3).clockPpm(60), 2.4, 800)), 2.4e6);
    assertThat(guess.scheme()).isEqualTo(Scheme.SINGLE_CARRIER);
    assertThat(List.of(guess.blockSize(), guess.guardLengths().get(0))).containsExactly(48, 12);
    assertThat(guess.rolloff()).isBetween(0.15, 0.35);
  }

  @ParameterizedTest
  @EnumSource(Guard.class)
  void aCombOfPilotsIsNotTakenForTheGuard(Guard guard) {
    List<Pilot> comb =
        IntStream.rangeClosed(-100, 100).mapToObj(k -> new Pilot(0, 4 * k, 1, 0)).toList();
    Candidate found = only(send(ofdm(1024, 48).guard(guard).pilots(comb), link(15), 1, 100));
    assertThat(found.guard()).isEqualTo(guard);
    assertThat(found.wholeGuardLength()).isCloseTo(48, within(2));
  }

  @ParameterizedTest
  @EnumSource(Guard.class)
  void findsASignalBelowTheNoiseAndOneInBursts(Guard guard) {
    Candidate faint = only(send(ofdm(64, 16).guard(guard), link(-4), 1, 1500));
    Candidate bursts = only(send(ofdm(64, 16).guard(guard), link(12).bursts(30, 5011), 1, 300));
    for (Candidate found : List.of(faint, bursts)) {
      assertThat(found.guard()).isEqualTo(guard);
      assertThat(found.wholePeriod()).isEqualTo(80);
    }
    assertThat(faint.contrast()).isBetween(0.15, 0.35);
  }

  @Test
  void aPilotInMidBlockDoesNotHalveThePeriod() {
    WaveformBuilder padded =
        Waveform.builder(25, 2).guard(Guard.ZP).pilots(List.of(new Pilot(0, 12, 1, 0)));
    assertThat(only(send(padded, link(11), 1, 2000)).wholePeriod()).isEqualTo(27);
  }

  @Test
  void aPrefixOutranksALoadThatPulses() {
    Iq samples = send(ofdm(128, 9), link(-2), 1, 700);
    for (int n = 0; n < samples.length(); n++) {
      Series.scale(samples, n, n % (7 * 137) < 190 ? 0.2 : 1);
    }
    assertThat(only(samples).wholeBlockSize()).isEqualTo(128);
  }

  @Test
  void blocksThatRepeatWithinThemselvesKeepTheirTrueSize() {
    // Every third carrier is boosted, as the pilots of an idle cell are.
    List<CarrierRange> everyThird =
        IntStream.rangeClosed(-50, 50).mapToObj(k -> new CarrierRange(3 * k, 3 * k)).toList();
    Iq samples = send(ofdm(384, 27), link(0), 1, 200);
    Iq pilots = send(ofdm(384, 27).carriers(everyThird), link(30), 1, 200);
    for (int n = 0; n < samples.length(); n++) {
      samples.set(n, samples.re[n] + 1.2 * pilots.re[n], samples.im[n] + 1.2 * pilots.im[n]);
    }
    assertThat(only(samples).wholeBlockSize()).isEqualTo(384);
  }

  @Test
  void shortPacketsDoNotPullThePeriod() {
    Candidate found = only(send(ofdm(64, 16), link(25).bursts(7, 246), 1, 140));
    assertThat(found.period()).isCloseTo(80, within(0.15));
  }

  @Test
  void ofdmWithALimitedEnvelopeIsStillOfdm() {
    Iq samples = send(ofdm(128, 48), Impairments.builder().amplitude(1), 1, 200);
    for (int n = 0; n < samples.length(); n++) {
      Series.scale(samples, n, Math.pow(1 + Math.pow(samples.power(n) / 3, 2), -0.25));
    }
    assertThat(only(samples).scheme()).isEqualTo(Scheme.OFDM);
  }

  @Test
  void theBandIsTheSignalsOwnBesideAnother() {
    WaveformBuilder narrow = ofdm(512, 64).carriers(List.of(new CarrierRange(-100, 100)));
    Iq samples = send(narrow, link(20).cfoHz(-0.2 * RATE), 1, 250);
    Iq other = send(Waveform.builder(997, 1).rolloff(0.2), link(30).cfoHz(0.75 * RATE), 3, 50);
    for (int n = 0; n < samples.length(); n++) {
      samples.set(n, samples.re[n] + other.re[n], samples.im[n] + other.im[n]);
    }
    Candidate found = BlockScanner.scan(samples).get(0);
    assertThat(found.carrierOffset().orElseThrow()).isCloseTo(-0.2, within(0.02));
    assertThat(found.bandwidth()).isCloseTo(0.39, within(0.05));
  }

  @Test
  void findsNothingInFskWhoseFramesRepeatInPart() {
    Random random = new Random(1);
    Iq samples = new Iq(60_000);
    new GaussianNoise(1).add(samples, 1e-3);
    int[] frame = new int[40];
    double phase = 0;
    for (int n = 0; n < samples.length(); n++) {
      for (int i = 0; n % 160 == 0 && i < frame.length; i++) {
        frame[i] = i >= 30 && random.nextInt(8) > 0 ? frame[i - 30] : 2 * random.nextInt(4) - 3;
      }
      phase += 0.25 * frame[n % 160 / 4];
      samples.set(n, samples.re[n] + Math.cos(phase), samples.im[n] + Math.sin(phase));
    }
    assertThat(BlockScanner.scan(samples)).isEmpty();
  }

  @Test
  void neitherATonesPowerNorWildSamplesHideTheSignal() {
    Iq samples = send(ofdm(128, 16), link(15).amplitude(1e-6), 1, 300);
    for (int n = 0; n < samples.length(); n++) {
      samples.set(n, samples.re[n] + 1e-5 * Math.cos(n), samples.im[n] + 1e-5 * Math.sin(n));
    }
    samples.set(1000, Double.NaN, Double.POSITIVE_INFINITY);
    samples.set(2000, 1e30, 0);
    assertThat(only(samples).wholeBlockSize()).isEqualTo(128);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"noise", "red noise", "echo", "tone", "am", "fm", "fm by a tone", "keyed", "hum"})
  void findsNothingIn(String kind) {
    Iq samples = new Iq(60_000);
    Random random = new Random(1);
    new GaussianNoise(1).add(samples, 1);
    double audio = 0;
    double phase = 0;
    for (int n = 64; n < samples.length(); n++) {
      audio = 0.98 * audio + 0.2 * random.nextGaussian();
      double tone = Math.sin(2 * Math.PI * n / 200);
      phase +=
          0.3 + (kind.equals("fm") ? 0.2 * audio : kind.equals("fm by a tone") ? 0.4 * tone : 0);
      double carrier =
          switch (kind) {
            case "tone", "fm", "fm by a tone" -> 10;
            case "am" -> 10 + 2 * audio + 5 * tone;
            case "keyed" -> n % 500 < 400 ? 10 : 0;
            default -> 0;
          };
      int lag = kind.equals("echo") ? 64 : 1;
      double feedback = kind.equals("echo") ? 0.6 : kind.equals("red noise") ? 0.95 : 0;
      double gain = kind.equals("hum") ? 1 + 0.5 * tone : 1;
      samples.set(
          n,
          gain * samples.re[n] + feedback * samples.re[n - lag] + carrier * Math.cos(phase),
          gain * samples.im[n] + feedback * samples.im[n - lag] + carrier * Math.sin(phase));
    }
    assertThat(BlockScanner.scan(samples)).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 511, 512, 777, 5000})
  void findsNothingInSilenceOrAScrapOfNoise(int length) {
    Iq samples = new Iq(length);
    assertThat(BlockScanner.scan(samples)).isEmpty();
    new GaussianNoise(length).add(samples, 1);
    assertThat(BlockScanner.scan(samples)).isEmpty();
  }
}
