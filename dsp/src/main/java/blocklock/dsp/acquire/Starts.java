package blocklock.dsp.acquire;

import java.util.function.BooleanSupplier;

/** First guesses of channel and carrier, from which a few-block fit may converge. */
interface Starts {
  /** How many kinds of guess there are. The cheapest and likeliest come first. */
  int kinds();

  /**
   * Puts each guess of one kind into the model and calls {@code finish}, until that returns true.
   *
   * @param firstPath where the first block is thought to begin
   * @param frequency the carrier offset in cycles a sample, or NaN if it is unknown
   * @return whether {@code finish} did
   */
  boolean offer(int kind, int firstPath, int blocks, double frequency, BooleanSupplier finish);

  /** The carrier offset that a prefix shows, modulo a carrier spacing; 0 with zero padding. */
  static double prefixFrequency(BlockModel model) {
    double re = 0;
    double im = 0;
    for (int block = 0; block < model.blocks; block++) {
      // The prefix's first samples hold the echoes of the block before.
      for (int i = model.prefix / 4; i < model.prefix; i++) {
        int early = block * model.period + i;
        int late = early + model.size;
        var x = model.received;
        re += x.re[late] * x.re[early] + x.im[late] * x.im[early];
        im += x.im[late] * x.re[early] - x.re[late] * x.im[early];
      }
    }
    return model.frequency + Math.atan2(im, re) / (2 * Math.PI * model.size);
  }
}
