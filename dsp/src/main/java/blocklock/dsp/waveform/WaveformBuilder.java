package blocklock.dsp.waveform;

import blocklock.dsp.waveform.Waveform.CarrierRange;
import blocklock.dsp.waveform.Waveform.Cell;
import blocklock.dsp.waveform.Waveform.Frame;
import blocklock.dsp.waveform.Waveform.Guard;
import blocklock.dsp.waveform.Waveform.PeriodicModulation;
import blocklock.dsp.waveform.Waveform.Pilot;
import blocklock.dsp.waveform.Waveform.Scheme;
import blocklock.dsp.waveform.Waveform.SuperimposedTraining;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Names the parts of a {@link Waveform} that differ from the defaults. */
public final class WaveformBuilder {
  private final int blockSize;
  private Scheme scheme = Scheme.SINGLE_CARRIER;
  private Guard guard = Guard.CP;
  private List<Integer> guardLengths;
  private double rate = 1e6;
  private Constellation constellation = Constellation.QPSK;
  private double rolloff;
  private List<CarrierRange> carriers = List.of();
  private List<Pilot> pilots = List.of();
  private int pilotPeriod = 1;
  private List<Cell> reserved = List.of();
  private @Nullable PeriodicModulation periodicModulation;
  private @Nullable SuperimposedTraining superimposedTraining;
  private boolean differential;
  private @Nullable Frame frame;
  private BitMap bitMap = BitMap.THREE_GPP;
  private @Nullable Multitone multitone;

  WaveformBuilder(int blockSize, int guardLength) {
    this.blockSize = blockSize;
    guardLengths = List.of(guardLength);
  }

  public WaveformBuilder scheme(Scheme value) {
    scheme = value;
    return this;
  }

  public WaveformBuilder guard(Guard value) {
    guard = value;
    return this;
  }

  public WaveformBuilder guardLengths(List<Integer> value) {
    guardLengths = value;
    return this;
  }

  public WaveformBuilder rate(double value) {
    rate = value;
    return this;
  }

  public WaveformBuilder constellation(Constellation value) {
    constellation = value;
    return this;
  }

  public WaveformBuilder rolloff(double value) {
    rolloff = value;
    return this;
  }

  public WaveformBuilder carriers(List<CarrierRange> value) {
    carriers = value;
    return this;
  }

  public WaveformBuilder pilots(List<Pilot> value) {
    pilots = value;
    return this;
  }

  public WaveformBuilder pilotPeriod(int value) {
    pilotPeriod = value;
    return this;
  }

  public WaveformBuilder reserved(List<Cell> value) {
    reserved = value;
    return this;
  }

  public WaveformBuilder periodicModulation(@Nullable PeriodicModulation value) {
    periodicModulation = value;
    return this;
  }

  public WaveformBuilder superimposedTraining(@Nullable SuperimposedTraining value) {
    superimposedTraining = value;
    return this;
  }

  public WaveformBuilder differential(boolean value) {
    differential = value;
    return this;
  }

  public WaveformBuilder frame(@Nullable Frame value) {
    frame = value;
    return this;
  }

  public WaveformBuilder bitMap(BitMap value) {
    bitMap = value;
    return this;
  }

  /** A filter bank also sets the scheme, and takes the guard away. */
  public WaveformBuilder multitone(@Nullable Multitone value) {
    multitone = value;
    return value == null ? this : scheme(Scheme.FMT).guard(Guard.CP).guardLengths(List.of(0));
  }

  public Waveform build() {
    return new Waveform(
        scheme,
        blockSize,
        guard,
        guardLengths,
        rate,
        constellation,
        rolloff,
        carriers,
        pilots,
        pilotPeriod,
        reserved,
        periodicModulation,
        superimposedTraining,
        differential,
        frame,
        bitMap,
        multitone);
  }
}
