import blocklock.dsp.kernel.Fft;
import blocklock.dsp.kernel.Iq;

/** FftLoop SIZE SAMPLES: Blocklock's side of what fftw.c does. */
public final class FftLoop {
  private static final int TONE_BIN = 3;

  private FftLoop() {}

  public static void main(String[] args) {
    int size = Integer.parseInt(args[0]);
    long samples = Long.parseLong(args[1]);
    Fft fft = Fft.of(size);
    Iq in = new Iq(size);
    Iq out = new Iq(size);
    for (int n = 0; n < size; n++) {
      double angle = 2 * Math.PI * TONE_BIN * n / size;
      in.set(n, Math.cos(angle) / size, Math.sin(angle) / size);
    }
    for (long done = 0; done < samples; done += size) {
      fft.forward(in, out);
    }
    double error = 0;
    for (int k = 0; k < size; k++) {
      error += Math.hypot(out.re[k] - (k == TONE_BIN ? 1 : 0), out.im[k]);
    }
    System.out.println("{\"error\": " + error + "}");
  }
}
