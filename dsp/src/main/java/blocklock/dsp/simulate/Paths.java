package blocklock.dsp.simulate;

import blocklock.dsp.kernel.Iq;
import blocklock.dsp.simulate.Impairments.Echo;
import blocklock.dsp.simulate.Impairments.Tap;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;

/** The paths of a channel, of unit mean energy, as a function of time. Immutable. */
final class Paths {
  private static final double DRAWN_DECAY = 0.6;
  private static final double FIRST_PATH_LEAD = 1.2;

  /** Rays from random directions that add up to a path's diffuse part (Clarke, 1968). */
  private static final int DIFFUSE_RAYS = 16;

  private record Ray(double amplitude, double phase, double radiansPerSample) {}

  private final int[] delays;
  private final Ray[][] rays;

  Paths(Impairments link, Echo echo, double blockRate, long seed) {
    Random random = new Random(seed);
    List<Tap> taps = withEcho(baseTaps(link, random), echo);
    double norm = norm(taps);
    double doppler = 2 * Math.PI * link.dopplerHz() / blockRate;
    List<Integer> found = new ArrayList<>();
    List<Ray[]> foundRays = new ArrayList<>();
    for (int delay = 0; delay < taps.size(); delay++) {
      // Drawn for absent taps too, so that moving the echo leaves the other paths as they were.
      Random own = new Random(random.nextLong());
      Tap tap = taps.get(delay);
      if (magnitude(tap) > 0) {
        found.add(delay);
        foundRays.add(raysOf(tap, norm, doppler, link.scatter(), own));
      }
    }
    delays = found.stream().mapToInt(Integer::intValue).toArray();
    rays = foundRays.toArray(Ray[][]::new);
  }

  int count() {
    return delays.length;
  }

  int delay(int path) {
    return delays[path];
  }

  int longestDelay() {
    return delays[delays.length - 1];
  }

  /** Writes the gain of a path at a time in block samples to {@code out[index]}. */
  void gain(int path, double time, Iq out, int index) {
    double re = 0;
    double im = 0;
    for (Ray ray : rays[path]) {
      double phase = ray.phase() + ray.radiansPerSample() * time;
      re += ray.amplitude() * Math.cos(phase);
      im += ray.amplitude() * Math.sin(phase);
    }
    out.set(index, re, im);
  }

  private static Ray[] raysOf(Tap tap, double norm, double doppler, double scatter, Random random) {
    double amplitude = magnitude(tap) / norm;
    Ray[] rays = new Ray[scatter > 0 ? 1 + DIFFUSE_RAYS : 1];
    rays[0] =
        new Ray(
            amplitude * Math.sqrt(1 - scatter),
            Math.atan2(tap.im(), tap.re()),
            doppler * random.nextDouble(-1, 1));
    for (int i = 1; i < rays.length; i++) {
      rays[i] =
          new Ray(
              amplitude * Math.sqrt(scatter / DIFFUSE_RAYS),
              random.nextDouble(2 * Math.PI),
              doppler * Math.cos(Math.PI * (i - random.nextDouble()) / DIFFUSE_RAYS));
    }
    return rays;
  }

  private static List<Tap> baseTaps(Impairments link, Random random) {
    if (link.drawnTaps() == 0) {
      return link.taps().isEmpty() ? List.of(new Tap(1, 0)) : link.taps();
    }
    List<Tap> taps = new ArrayList<>();
    for (int k = 0; k < link.drawnTaps(); k++) {
      Tap drawn = new Tap(random.nextGaussian(), random.nextGaussian());
      taps.add(scaled(drawn, Math.pow(DRAWN_DECAY, k)));
    }
    double rival = taps.stream().skip(1).mapToDouble(Paths::magnitude).max().orElse(0);
    Tap first = taps.get(0);
    taps.set(0, scaled(first, Math.max(1, FIRST_PATH_LEAD * rival / magnitude(first))));
    return taps;
  }

  private static List<Tap> withEcho(List<Tap> base, Echo echo) {
    List<Tap> taps = new ArrayList<>(base);
    while (taps.size() <= echo.delay()) {
      taps.add(new Tap(0, 0));
    }
    double amplitude = echo.gain() * norm(base);
    double phase = Math.toRadians(echo.phaseDegrees());
    Tap there = taps.get(echo.delay());
    taps.set(
        echo.delay(),
        new Tap(
            there.re() + amplitude * Math.cos(phase), there.im() + amplitude * Math.sin(phase)));
    return norm(taps) > 0 ? taps : base;
  }

  private static Tap scaled(Tap tap, double factor) {
    return new Tap(tap.re() * factor, tap.im() * factor);
  }

  private static double magnitude(Tap tap) {
    return Math.hypot(tap.re(), tap.im());
  }

  private static double norm(List<Tap> taps) {
    return taps.stream().mapToDouble(Paths::magnitude).reduce(0, Math::hypot);
  }
}
