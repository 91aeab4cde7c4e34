package blocklock.dsp.channel;

import static blocklock.dsp.kernel.Kernels.SPECTRA;
import static org.assertj.core.api.Assertions.assertThat;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.Waveform;
import blocklock.dsp.waveform.Waveform.CarrierRange;
import blocklock.dsp.waveform.Waveform.Pilot;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class PhaseAmbiguityTest {
  private static final double NOISE = 0.01;
  private static final BlockLayout LAYOUT =
      new BlockLayout(
          Waveform.builder(64, 16)
              .scheme(Waveform.Scheme.OFDM)
              .carriers(List.of(new CarrierRange(-26, -1), new CarrierRange(1, 26)))
              .pilots(
                  List.of(new Pilot(0, -18, 1, 0), new Pilot(0, -5, 1, 0), new Pilot(0, 5, 1, 0)))
              .build());

  /** Two paths, with nulls at carriers -9.6, 11.7 and, beyond the band, at -31. */
  private static Iq response() {
    Iq response = new Iq(64);
    for (int carrier = -32; carrier < 32; carrier++) {
      double radians = 2 * Math.PI * (4 * carrier + 3 * (carrier - 11.7)) / 64;
      double direct = 2 * Math.PI * 4 * carrier / 64;
      response.set(
          carrier & 63,
          Math.cos(direct) - 0.95 * Math.cos(radians),
          0.95 * Math.sin(radians) - Math.sin(direct));
    }
    return response;
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 2, 3})
  void carriersBeyondANullAreTurnedBackAndRightOnesLeftAlone(int quarters) {
    Iq truth = response();
    Iq seen = response();
    Phasor turn = new Phasor().set(quarters / 4.0);
    for (int carrier = 12; carrier <= 26; carrier++) {
      turn.turn(seen, carrier, seen, carrier);
    }

    assertThat(new PhaseAmbiguity(LAYOUT, -3, 19).mend(seen, NOISE, PhaseAmbiguity.UNSETTLED, true))
        .isEqualTo(quarters != 0);

    SPECTRA.blend(seen, 1, truth, 0, -1, 0, 64);
    for (int bin : LAYOUT.used()) {
      assertThat(seen.power(bin)).as("the error in bin %d", bin).isLessThan(NOISE);
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 0.25, -0.4})
  void aWeakResponseThatWindsOffBetweenTwoPilotsIsMendedAndARightOneLeftAlone(double turns) {
    double noise = 1.2;
    Iq truth = response();
    Iq seen = response();
    for (int carrier = -4; carrier <= 4; carrier++) {
      double bulge = turns * Math.pow(Math.cos(Math.PI * carrier / 10), 2);
      new Phasor().set(bulge).turn(seen, carrier & 63, seen, carrier & 63);
    }

    WeakSpans spans = new PhaseAmbiguity(LAYOUT, -3, 19).weakSpans();
    assertThat(spans.mend(seen, noise, PhaseAmbiguity.SETTLED)).isEqualTo(turns != 0);

    SPECTRA.blend(seen, 1, truth, 0, -1, 0, 64);
    for (int bin : LAYOUT.used()) {
      assertThat(seen.power(bin)).as("the error in bin %d", bin).isLessThan(noise / 20);
    }
  }
}
