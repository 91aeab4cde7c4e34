package blocklock.dsp.demodulate;

import blocklock.dsp.waveform.Waveform;
import blocklock.dsp.waveform.Waveform.CarrierRange;
import blocklock.dsp.waveform.Waveform.Frame;
import blocklock.dsp.waveform.Waveform.PeriodicModulation;
import blocklock.dsp.waveform.Waveform.Pilot;
import blocklock.dsp.waveform.Waveform.Scheme;
import blocklock.dsp.waveform.Waveform.SuperimposedTraining;
import blocklock.dsp.waveform.WaveformBuilder;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** One waveform of each family, at any size. */
final class Waveforms {
  private Waveforms() {}

  static WaveformBuilder plain(int size, int guard) {
    return Waveform.builder(size, guard).pilots(List.of(new Pilot(0, size / 2, 1, 0)));
  }

  static WaveformBuilder modulated(int size, int guard) {
    return plain(size, guard)
        .periodicModulation(new PeriodicModulation(0.8, 0, Double.POSITIVE_INFINITY));
  }

  static WaveformBuilder trained(int size, int guard, int period, int taps) {
    return Waveform.builder(size, guard)
        .superimposedTraining(new SuperimposedTraining(period, 0.2, taps));
  }

  /** Pilots every {@code spacing} carriers, which move along over {@code period} blocks. */
  static WaveformBuilder ofdm(int size, int guard, int spacing, int period) {
    int edge = size * 13 / 32;
    int count = 2 * edge / spacing;
    Random signs = new Random(size);
    List<Pilot> pilots = new ArrayList<>();
    for (int block = 0; block < period; block++) {
      int first = (2 * edge - count * spacing) / 2 + (2 * block + 1) * spacing / (2 * period);
      for (int i = 0; i < count; i++) {
        int carrier = first + i * spacing - edge;
        pilots.add(
            new Pilot(block, carrier < 0 ? carrier : carrier + 1, signs.nextBoolean() ? 1 : -1, 0));
      }
    }
    return carriers(size, guard).pilots(pilots).pilotPeriod(period);
  }

  /** The carriers of 802.11a, with four constant pilots. */
  static WaveformBuilder fourPilots() {
    return carriers(64, 16)
        .pilots(
            List.of(
                new Pilot(0, -21, 1, 0),
                new Pilot(0, -7, -1, 0),
                new Pilot(0, 7, -1, 0),
                new Pilot(0, 21, 1, 0)));
  }

  /** A pilot on every third carrier, in one block of four, from edge to edge as DVB-T has them. */
  static WaveformBuilder scattered(int size, int guard) {
    int edge = size * 13 / 32 / 6 * 6;
    Random signs = new Random(size);
    List<Pilot> pilots = new ArrayList<>();
    for (int carrier = -edge; carrier <= edge; carrier += 3) {
      pilots.add(
          new Pilot((carrier + edge) / 3 % 4, carrier, signs.nextBoolean() ? 1.33 : -1.33, 0));
    }
    return carriers(size, guard)
        .carriers(List.of(new CarrierRange(-edge, edge)))
        .pilots(pilots)
        .pilotPeriod(4);
  }

  static WaveformBuilder differential(int size, int guard, int frameBlocks) {
    return carriers(size, guard)
        .differential(true)
        .frame(frameBlocks == 0 ? null : new Frame(frameBlocks, size + guard + guard / 4));
  }

  static WaveformBuilder carriers(int size, int guard) {
    int edge = size * 13 / 32;
    return Waveform.builder(size, guard)
        .scheme(Scheme.OFDM)
        .carriers(List.of(new CarrierRange(-edge, -1), new CarrierRange(1, edge)));
  }
}
