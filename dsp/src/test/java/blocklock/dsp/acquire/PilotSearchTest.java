package blocklock.dsp.acquire;

import static org.assertj.core.api.Assertions.assertThat;

import blocklock.dsp.channel.Spectra;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.waveform.BlockLayout;
import blocklock.dsp.waveform.FramePlan;
import blocklock.dsp.waveform.Waveform;
import blocklock.dsp.waveform.Waveform.Pilot;
import blocklock.dsp.waveform.Waveform.Scheme;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class PilotSearchTest {
  /** DRM's time references come once a frame, so a short excerpt may hold no two of them. */
  @Test
  void everyPlaceHasAScoreThoughTheExcerptHoldsNoPairOfPilots() {
    Waveform waveform =
        Waveform.builder(16, 4)
            .scheme(Scheme.OFDM)
            .pilotPeriod(8)
            .pilots(List.of(new Pilot(0, 3, 1, 0)))
            .build();
    Random random = new Random(1);
    Iq samples = new Iq(10 * 20);
    for (int n = 0; n < samples.length(); n++) {
      samples.set(n, random.nextGaussian(), random.nextGaussian());
    }
    Spectra spectra = new Spectra(waveform, 10);
    spectra.load(samples, samples.length(), 0);
    PilotSearch search = new PilotSearch(new BlockLayout(FramePlan.of(waveform)));

    search.measure(spectra, spectra.count());

    for (int first = 0; first < 8; first++) {
      assertThat(search.score(0, first)).isFinite();
    }
  }
}
