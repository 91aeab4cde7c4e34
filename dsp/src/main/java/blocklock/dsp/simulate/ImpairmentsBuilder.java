package blocklock.dsp.simulate;

import blocklock.dsp.simulate.Impairments.Echo;
import blocklock.dsp.simulate.Impairments.Tap;
import java.util.List;

/** Names the {@link Impairments} that differ from those it started with. */
public final class ImpairmentsBuilder {
  private List<Tap> taps;
  private int drawnTaps;
  private Echo echo;
  private double dopplerHz;
  private double scatter;
  private double snrDb;
  private double cfoHz;
  private double cfoDriftHzPerSecond;
  private double linewidthHz;
  private double clockPpm;
  private double delay;
  private double dcRe;
  private double dcIm;
  private double iqGainDb;
  private double iqPhaseDegrees;
  private boolean swapIq;
  private double gainStepDb;
  private Spans gainSteps;
  private double amplitude;
  private double clipLevel;
  private long leadSamples;
  private long trailSamples;
  private long burstBlocks;
  private long pauseLength;
  private Spans lostSamples;
  private Spans notANumber;

  ImpairmentsBuilder(Impairments start) {
    taps = start.taps();
    drawnTaps = start.drawnTaps();
    echo = start.echo();
    dopplerHz = start.dopplerHz();
    scatter = start.scatter();
    snrDb = start.snrDb();
    cfoHz = start.cfoHz();
    cfoDriftHzPerSecond = start.cfoDriftHzPerSecond();
    linewidthHz = start.linewidthHz();
    clockPpm = start.clockPpm();
    delay = start.delay();
    dcRe = start.dcRe();
    dcIm = start.dcIm();
    iqGainDb = start.iqGainDb();
    iqPhaseDegrees = start.iqPhaseDegrees();
    swapIq = start.swapIq();
    gainStepDb = start.gainStepDb();
    gainSteps = start.gainSteps();
    amplitude = start.amplitude();
    clipLevel = start.clipLevel();
    leadSamples = start.leadSamples();
    trailSamples = start.trailSamples();
    burstBlocks = start.burstBlocks();
    pauseLength = start.pauseLength();
    lostSamples = start.lostSamples();
    notANumber = start.notANumber();
  }

  public ImpairmentsBuilder taps(List<Tap> value) {
    taps = value;
    drawnTaps = 0;
    return this;
  }

  public ImpairmentsBuilder drawnTaps(int value) {
    drawnTaps = value;
    taps = List.of();
    return this;
  }

  public ImpairmentsBuilder echo(Echo value) {
    echo = value;
    return this;
  }

  public ImpairmentsBuilder dopplerHz(double value) {
    dopplerHz = value;
    return this;
  }

  public ImpairmentsBuilder scatter(double value) {
    scatter = value;
    return this;
  }

  public ImpairmentsBuilder snrDb(double value) {
    snrDb = value;
    return this;
  }

  public ImpairmentsBuilder cfoHz(double value) {
    cfoHz = value;
    return this;
  }

  public ImpairmentsBuilder cfoDriftHzPerSecond(double value) {
    cfoDriftHzPerSecond = value;
    return this;
  }

  public ImpairmentsBuilder linewidthHz(double value) {
    linewidthHz = value;
    return this;
  }

  public ImpairmentsBuilder clockPpm(double value) {
    clockPpm = value;
    return this;
  }

  public ImpairmentsBuilder delay(double value) {
    delay = value;
    return this;
  }

  public ImpairmentsBuilder dc(double dcRe, double dcIm) {
    this.dcRe = dcRe;
    this.dcIm = dcIm;
    return this;
  }

  public ImpairmentsBuilder iqImbalance(double iqGainDb, double iqPhaseDegrees) {
    this.iqGainDb = iqGainDb;
    this.iqPhaseDegrees = iqPhaseDegrees;
    return this;
  }

  public ImpairmentsBuilder swapIq(boolean value) {
    swapIq = value;
    return this;
  }

  public ImpairmentsBuilder gainSteps(double gainStepDb, Spans gainSteps) {
    this.gainStepDb = gainStepDb;
    this.gainSteps = gainSteps;
    return this;
  }

  public ImpairmentsBuilder amplitude(double value) {
    amplitude = value;
    return this;
  }

  public ImpairmentsBuilder clipLevel(double value) {
    clipLevel = value;
    return this;
  }

  public ImpairmentsBuilder leadSamples(long value) {
    leadSamples = value;
    return this;
  }

  public ImpairmentsBuilder trailSamples(long value) {
    trailSamples = value;
    return this;
  }

  public ImpairmentsBuilder bursts(long burstBlocks, long pauseLength) {
    this.burstBlocks = burstBlocks;
    this.pauseLength = pauseLength;
    return this;
  }

  public ImpairmentsBuilder lostSamples(Spans value) {
    lostSamples = value;
    return this;
  }

  public ImpairmentsBuilder notANumber(Spans value) {
    notANumber = value;
    return this;
  }

  public Impairments build() {
    return new Impairments(
        taps,
        drawnTaps,
        echo,
        dopplerHz,
        scatter,
        snrDb,
        cfoHz,
        cfoDriftHzPerSecond,
        linewidthHz,
        clockPpm,
        delay,
        dcRe,
        dcIm,
        iqGainDb,
        iqPhaseDegrees,
        swapIq,
        gainStepDb,
        gainSteps,
        amplitude,
        clipLevel,
        leadSamples,
        trailSamples,
        burstBlocks,
        pauseLength,
        lostSamples,
        notANumber);
  }
}
