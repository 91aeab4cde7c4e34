package blocklock.signals;

import blocklock.dsp.kernel.Interpolator;
import blocklock.dsp.kernel.Iq;
import blocklock.dsp.kernel.Phasor;
import java.util.random.RandomGenerator;

/** A stretch of noise, to which packets are added that each come over a link of their own. */
public final class WifiAir {
  /** The noise's deviation within 20 MHz, on a scale of 1. */
  public static final double NOISE = 3e-4;

  private static final double RATE_HZ = 20e6;
  private static final double CARRIER_HZ = 5.8e9;
  private static final int MARGIN = 64;
  private static final Interpolator FILTER = Interpolator.lowPass(0.5, 24);

  /**
   * The way from one transmitter.
   *
   * @param snrDb the packet's power over that of the noise in 20 MHz
   * @param ppm how fast its crystal runs, which sets both its carrier at 5.8 GHz and its clock
   * @param echoes whether two more paths come, 200 and 550 ns late and 6 and 12 dB down
   * @param dopplerHz the shift of the first echo; the second has the opposite
   */
  public record Link(double snrDb, double ppm, boolean echoes, double dopplerHz) {
    public Link(double snrDb, double ppm, boolean echoes) {
      this(snrDb, ppm, echoes, 0);
    }
  }

  private final RandomGenerator random;
  private final double rateHz;
  private final Iq samples;
  private final Phasor phasor = new Phasor();

  public WifiAir(RandomGenerator random, double rateHz, double seconds) {
    this.random = random;
    this.rateHz = rateHz;
    samples = new Iq((int) Math.round(seconds * rateHz));
    double deviation = NOISE * Math.sqrt(rateHz / RATE_HZ / 2);
    for (int n = 0; n < samples.length(); n++) {
      samples.set(n, deviation * random.nextGaussian(), deviation * random.nextGaussian());
    }
  }

  public Iq samples() {
    return samples;
  }

  /** Adds a packet that starts at this time, and returns the time at which it ends. */
  public double add(Iq packet, double seconds, Link link) {
    Iq received = new Iq(packet.length() + 2 * MARGIN);
    double level =
        NOISE * Math.pow(10, link.snrDb() / 20) / (link.echoes() ? Math.sqrt(21 / 16.0) : 1);
    addPath(packet, received, 0, level, 0);
    if (link.echoes()) {
      addPath(packet, received, 4, level / 2, link.dopplerHz());
      addPath(packet, received, 11, level / 4, -link.dopplerHz());
    }
    double step = RATE_HZ / rateHz * (1 + link.ppm() * 1e-6);
    long first = (long) Math.ceil(seconds * rateHz - MARGIN / 2.0 / step);
    Iq read = new Iq((int) ((packet.length() + MARGIN - 2) / step));
    FILTER.read(received, MARGIN + (first - seconds * rateHz) * step, step, read, 0, read.length());
    for (int i = (int) Math.max(0, -first);
        i < Math.min(read.length(), samples.length() - first);
        i++) {
      phasor.set(link.ppm() * 1e-6 * CARRIER_HZ / rateHz * i).turn(read, i, read, i);
      samples.re[(int) first + i] += read.re[i];
      samples.im[(int) first + i] += read.im[i];
    }
    return seconds + (packet.length() - 1) / step / rateHz;
  }

  /** Adds a tone from this time on, with a power in dB over the noise. At 0 Hz it is DC. */
  public void addTone(double seconds, double hertz, double db) {
    double level = NOISE * Math.pow(10, db / 20);
    for (int n = (int) (seconds * rateHz); n < samples.length(); n++) {
      phasor.set(0.1 + hertz / rateHz * n);
      samples.re[n] += (float) (level * phasor.re);
      samples.im[n] += (float) (level * phasor.im);
    }
  }

  private void addPath(Iq packet, Iq received, int delay, double level, double dopplerHz) {
    double turns = random.nextDouble();
    Iq turned = new Iq(1);
    for (int n = 0; n < packet.length(); n++) {
      phasor.set(turns + dopplerHz / RATE_HZ * n).turn(packet, n, turned, 0);
      received.re[MARGIN + delay + n] += (float) (level * turned.re[0]);
      received.im[MARGIN + delay + n] += (float) (level * turned.im[0]);
    }
  }
}
