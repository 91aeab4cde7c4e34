package blocklock.dsp.demodulate;

import static org.assertj.core.api.Assertions.assertThat;

import blocklock.dsp.demodulate.Link.Reception;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.ShrinkingMode;
import net.jqwik.api.constraints.LongRange;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RandomLinksTest {
  @Property(tries = 100, seed = "1", shrinking = ShrinkingMode.OFF)
  void anyValidWaveformSurvivesWhatCheapRadiosDoToIt(
      @ForAll @LongRange(min = 0, max = 1_000_000) long seed) {
    assertSurvives(seed);
  }

  /** A false clock, a null at the band's edge, long padded blocks, and BPSK that seems to pause. */
  @ParameterizedTest
  @ValueSource(longs = {2000239, 2000265, 2000343, 2000144, 2000459})
  void soDoTheKindsThatAHundredDrawsRarelyHold(long seed) {
    assertSurvives(seed);
  }

  /** Dense grids: a band edge that is fitted slowly or is lost, and a data carrier on the DC. */
  @ParameterizedTest
  @ValueSource(longs = {2000156, 3000837, 5001539, 4001259})
  void soDoDenseConstellationsWhereDecisionsCanMislead(long seed) {
    assertSurvives(seed);
  }

  /**
   * Short blocks that by chance seem to step in gain, to pause, or to go on after the end, and a
   * still channel that was first fitted as a moving one.
   */
  @ParameterizedTest
  @ValueSource(longs = {6000586, 6000981, 6001476, 6001327})
  void soDoLinksOnWhichChanceImitatesAChange(long seed) {
    assertSurvives(seed);
  }

  private static void assertSurvives(long seed) {
    Link link = RandomLinks.draw(seed);
    Reception reception = link.run();
    boolean dense = link.waveform.constellation().bitsPerSymbol() > 4;
    assertThat(reception.locks()).isOne();
    assertThat(reception.missing()).isLessThanOrEqualTo(dense ? 4 : 1);
    assertThat(reception.errors.strayBlocks()).isLessThanOrEqualTo(1);
    assertThat(reception.lossDb()).isLessThan(dense ? 1.5 : 1);
  }
}
