package blocklock.dsp.frontend;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import blocklock.dsp.frontend.FrontEnd.Options;
import blocklock.dsp.frontend.Interference.Tone;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.simulate.Impairments;
import blocklock.dsp.simulate.ImpairmentsBuilder;
import blocklock.dsp.waveform.Waveform;
import blocklock.dsp.waveform.Waveform.CarrierRange;
import blocklock.dsp.waveform.Waveform.Frame;
import blocklock.dsp.waveform.Waveform.Guard;
import blocklock.dsp.waveform.Waveform.PeriodicModulation;
import blocklock.dsp.waveform.Waveform.Pilot;
import blocklock.dsp.waveform.Waveform.Scheme;
import blocklock.dsp.waveform.Waveform.SuperimposedTraining;
import blocklock.dsp.waveform.WaveformBuilder;
import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class InterferenceTest {
  private static final int LENGTH = 80_000;
  private static final int HALF = LENGTH / 2;
  private static final Waveform SHORT = Waveform.builder(32, 8).build();
  private static final Waveform PADDED = Waveform.builder(16, 4).guard(Guard.ZP).build();
  private static final Waveform WIDE = ofdm(2048, 504, 768).build();
  private static final Waveform PILOTED = ofdm(64, 16, 26).pilots(pilots(-21, -7, 7, 21)).build();

  private static WaveformBuilder ofdm(int size, int guard, int edge) {
    return Waveform.builder(size, guard)
        .scheme(Scheme.OFDM)
        .carriers(List.of(new CarrierRange(-edge, -1), new CarrierRange(1, edge)));
  }

  private static List<Pilot> pilots(int... carriers) {
    return IntStream.of(carriers).mapToObj(k -> new Pilot(0, k, 1.4, 0)).toList();
  }

  private static ImpairmentsBuilder link(double snrDb) {
    return Impairments.builder().snrDb(snrDb);
  }

  @ParameterizedTest
  @CsvSource({"0.137,-6", "0.137,0", "-0.44,3", "0.2,30"})
  void aToneIsGoneFromTheFirstSampleOnAndIsListed(double frequency, double db) {
    Scene scene = new Scene(WIDE, LENGTH).tone(frequency, db).run();
    assertThat(scene.errorDb(0, 1000)).isLessThan(-18);
    assertThat(scene.errorDb(HALF)).isLessThan(-33);
    assertThat(scene.found.tones()).hasSize(1);
    Tone tone = scene.found.tones().get(0);
    assertThat(tone.frequencyHz()).isCloseTo(frequency * 1e6, within(10.0));
    assertThat(tone.levelDb()).isCloseTo(db, within(2.0));
    assertThat(tone.present()).isTrue();
  }

  @ParameterizedTest
  @ValueSource(doubles = {4e-6, -1.2e-5, 2.5e-5, 6e-5, 2e-4})
  void aToneBesideDcGoesOnceDcRemovalHasSettled(double frequency) {
    Scene scene = new Scene(WIDE, 600_000).tone(frequency, 0).run();
    assertThat(scene.errorDb(300_000)).isLessThan(-25);
  }

  @Test
  void aWeakToneGoesAndThePilotsThatAreStrongerStay() {
    // Each pilot has -14 dB, so the loss of one would show.
    Scene scene = new Scene(PILOTED, LENGTH).tone(0.2071, -17).run();
    assertThat(scene.found.tones()).hasSize(1);
    assertThat(scene.errorDb(HALF)).isLessThan(-30);
  }

  @Test
  void tonesAreFollowedAsTheyDriftAndWander() {
    Scene drifting = new Scene(SHORT, LENGTH).tone(i -> 0.11 + 2e-7 * i, 10, 0, LENGTH - 99).run();
    assertThat(drifting.errorDb(HALF, LENGTH - 99)).isLessThan(-30);
    Scene wandering =
        new Scene(SHORT, LENGTH)
            .tone(i -> 0.11 + 1e-4 * Math.sin(i / 3e3), 3, 0, LENGTH - 99)
            .run();
    assertThat(wandering.errorDb(HALF, LENGTH - 99)).isLessThan(-20);
  }

  @Test
  void severalTonesGoThoughOneHidesTheOthers() {
    Scene scene = new Scene(SHORT, LENGTH).tone(0.11, 25).tone(0.114, -3).tone(-0.3, 0).run();
    assertThat(scene.found.tones()).hasSize(3);
    assertThat(scene.errorDb(HALF)).isLessThan(-28);
  }

  @Test
  void aToneThatComesAndGoesIsRemovedOnlyWhileItIsThere() {
    Scene scene = new Scene(SHORT, LENGTH).tone(i -> 0.11, 3, 20_000, 60_000).run();
    assertThat(scene.errorDb(28_000, 60_000)).isLessThan(-27);
    assertThat(scene.errorDb(62_000)).isLessThan(-50);
    assertThat(scene.found.tones()).extracting(Tone::present).containsExactly(false);
  }

  @Test
  void aToneInAWideStreamIsListedAtItsOwnFrequency() {
    Scene scene = new Scene(SHORT, LENGTH, 9, link(20).cfoHz(2e6)).tone(0.25, 0);
    FrontEnd frontEnd = new FrontEnd(new Tuning(SHORT, 9e6, 2e6), Options.PLAIN, 4096);
    FrontEndTest.run(frontEnd, scene.spoilt, 4096);
    assertThat(frontEnd.interference().tones().get(0).frequencyHz())
        .isCloseTo(2.25e6, within(100.0));
  }

  @ParameterizedTest
  @ValueSource(doubles = {20, 35})
  void aStrongNeighbourIsFilteredOff(double db) {
    Scene scene = new Scene(WIDE, LENGTH).neighbour(0.42, 0.5, db).run();
    assertThat(scene.errorDb(200, scene.out.length() - 200)).isLessThan(-22);
    assertThat(scene.found.neighbours().get(0).lowHz()).isCloseTo(420e3, within(5e3));
    assertThat(scene.found.neighbours().get(0).levelDb()).isCloseTo(db - 1.2, within(2.0));
  }

  @Test
  void theFilterSparesASignalThatIsOffItsPlaceTowardsTheNeighbour() {
    Scene scene = new Scene(WIDE, LENGTH, 1, link(20).cfoHz(35e3)).neighbour(0.44, 0.5, 20).run();
    // A cut at the waveform's own edge would take -13 dB.
    assertThat(scene.errorDb(200, scene.out.length() - 200)).isLessThan(-24);
  }

  @Test
  void nothingWithinTheSignalsReachIsANeighbour() {
    Scene scene = new Scene(WIDE, 20_000).neighbour(0.42, 0.45, 20);
    FrontEnd frontEnd = new FrontEnd(scene.tuning, Options.PLAIN, 4096, 470e3);
    FrontEndTest.run(frontEnd, scene.spoilt, 4096);
    assertThat(frontEnd.interference()).isEqualTo(Interference.NONE);
  }

  @Test
  void impulsesAreBlankedAndCountedAlsoBesideAToneAndANeighbour() {
    Scene scene = new Scene(WIDE, LENGTH).tone(0.1, 10).neighbour(0.42, 0.5, 20);
    for (int from = 3000; from < 70_000; from += 10_000) {
      scene.spark(from, 100, 20);
    }
    scene.run();
    assertThat(scene.found.impulses()).isEqualTo(7);
    assertThat(scene.found.impulseSamples()).isBetween(660L, 760L);
    assertThat(scene.out.meanPower(33_010, 80)).isZero();
    // The impulses had -0.6 dB.
    assertThat(scene.errorDb(0)).isLessThan(-14);
  }

  @Test
  void anImpulseOfSeveralBlocksIsBlankedOnASignal() {
    for (Waveform waveform : List.of(SHORT, PADDED)) {
      Scene scene = new Scene(waveform, 20_000).spark(9000, 150, 20).run();
      assertThat(scene.found.impulses()).isEqualTo(1);
      assertThat(scene.out.meanPower(9010, 130)).isZero();
    }
  }

  @Test
  void whatTheWaveformItselfSendsComesOutUnchanged() {
    var peaked = new PeriodicModulation(0.5, 0, Double.POSITIVE_INFINITY);
    int[] comb = IntStream.rangeClosed(-96, 95).map(k -> 4 * k + 1).toArray();
    Waveform training =
        Waveform.builder(64, 4).superimposedTraining(new SuperimposedTraining(8, 0.5, 3)).build();
    List<Scene> scenes =
        List.of(
            new Scene(PILOTED, LENGTH, 1, link(30).drawnTaps(8).cfoHz(5e3).dopplerHz(400)),
            new Scene(training, LENGTH, 1, link(30).drawnTaps(3).cfoHz(2e3)),
            new Scene(Waveform.builder(512, 16).periodicModulation(peaked).build(), LENGTH),
            new Scene(ofdm(1024, 64, 400).pilots(pilots(comb)).build(), LENGTH),
            new Scene(
                ofdm(256, 64, 96).differential(true).frame(new Frame(20, 400)).build(), LENGTH),
            new Scene(PADDED, 2000, 1, link(25).bursts(2, 700)),
            new Scene(SHORT, 8000, 1, link(8).bursts(6, 900)),
            new Scene(PILOTED, 8000, 1, link(40).bursts(5, 5000).dc(0.3, 0)));
    for (Scene scene : scenes) {
      assertThat(scene.run().found).isEqualTo(Interference.NONE);
      assertThat(scene.out.re).isEqualTo(scene.reference().re);
    }
  }

  @Test
  void aCleanStreamIsNotDelayed() {
    Scene scene = new Scene(WIDE, LENGTH);
    FrontEnd frontEnd = new FrontEnd(scene.tuning, Options.PLAIN, 1024);
    Iq buffer = new Iq(1024 + FrontEnd.HEADROOM);
    for (int from = 0; from < 70_000; from += 1024) {
      scene.clean.copyTo(from, buffer, 0, 1024);
      assertThat(frontEnd.process(buffer, 1024, false)).isEqualTo(1024);
    }
  }

  @ParameterizedTest
  @CsvSource({"5,60", "5,240", "30000,60", "30000,100", "30000,240"})
  void noEstimateRemembersAWildSample(int index, double db) {
    Scene scene = new Scene(SHORT, LENGTH).tone(0.11, 0).spark(index, 1, db);
    scene.out =
        FrontEndTest.run(
            new FrontEnd(scene.tuning, new Options(false, true, false), 4096), scene.spoilt, 4096);
    assertThat(scene.out.power(index)).isLessThan(4);
    assertThat(scene.errorDb(index + 4000, index + 8000)).isLessThan(-22);
  }

  @Test
  void aLongRunOfWildSamplesIsForgottenWhenItEnds() {
    Scene scene = new Scene(SHORT, LENGTH).spark(20_000, 10_000, 90).run();
    assertThat(scene.errorDb(31_000, 35_000)).isLessThan(-22);
  }

  @Test
  void theSizeOfTheChunksChangesNothingAndNoSampleIsLost() {
    Scene scene = everything(30_000).run();
    assertThat(scene.out.length()).isEqualTo(scene.spoilt.length());
    for (int chunk : new int[] {1, 333}) {
      FrontEnd frontEnd = new FrontEnd(scene.tuning, Options.PLAIN, chunk);
      assertThat(FrontEndTest.run(frontEnd, scene.spoilt, chunk).re).isEqualTo(scene.out.re);
      assertThat(frontEnd.interference()).isEqualTo(scene.found);
    }
  }

  @Test
  void removingAllocatesNothing() {
    Scene scene = everything(LENGTH);
    FrontEnd frontEnd = new FrontEnd(scene.tuning, Options.PLAIN, 4096);
    Iq buffer = new Iq(4096 + FrontEnd.HEADROOM);
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    long least = Long.MAX_VALUE;
    // Vector code boxes until it is compiled, which takes a number of passes.
    for (int pass = 0; pass < 3000 && least > 0; pass++) {
      long before = threads.getCurrentThreadAllocatedBytes();
      for (int from = 0; from + 4096 <= scene.spoilt.length(); from += 4096) {
        scene.spoilt.copyTo(from, buffer, 0, 4096);
        frontEnd.process(buffer, 4096, false);
      }
      least = threads.getCurrentThreadAllocatedBytes() - before;
    }
    assertThat(least).isZero();
  }

  private static Scene everything(int length) {
    return new Scene(WIDE, length)
        .tone(i -> 0.1 + 1e-8 * i, 3, 6000, 22_000)
        .neighbour(0.42, 0.5, 20)
        .spark(500, 20, 25)
        .spark(12_000, 500, 20)
        .spark(25_000, 1500, 20);
  }
}
