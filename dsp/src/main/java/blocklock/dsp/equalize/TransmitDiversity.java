package blocklock.dsp.equalize;

import blocklock.dsp.kernel.Iq;

/**
 * The matched filter for data cells that are sent in pairs from two antennas (Alamouti, 1998), as
 * 3GPP TS 36.211 section 6.3.4.3 has it. With four, the pairs alternate between ports 0 and 2 and
 * ports 1 and 3.
 */
final class TransmitDiversity {
  private static final float HALF_POWER = (float) Math.sqrt(0.5);

  private TransmitDiversity() {}

  /** Replaces the first port's matched output and power at the data cells by those of all ports. */
  static void combine(Observation seen, int[] data, Iq matched, float[] power) {
    Iq y = seen.spectrum;
    int stride = seen.responses.length / 2;
    for (int pair = 0; 2 * pair + 1 < data.length; pair++) {
      Iq direct = seen.responses[pair % stride];
      Iq crossed = seen.responses[pair % stride + stride];
      for (int member = 0; member < 2; member++) {
        int own = data[2 * pair + member];
        int other = data[2 * pair + 1 - member];
        float sign = 1 - 2 * member;
        float re = crossed.re[other] * y.re[other] + crossed.im[other] * y.im[other];
        float im = crossed.im[other] * y.re[other] - crossed.re[other] * y.im[other];
        matched.re[own] =
            HALF_POWER * (direct.re[own] * y.re[own] + direct.im[own] * y.im[own] + sign * re);
        matched.im[own] =
            HALF_POWER * (direct.re[own] * y.im[own] - direct.im[own] * y.re[own] + sign * im);
        power[own] = (float) (direct.power(own) + crossed.power(other)) / 2;
      }
    }
  }
}
