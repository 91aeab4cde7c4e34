package blocklock.dsp.kernel;

import static blocklock.dsp.kernel.Lanes.SPECIES;

import jdk.incubator.vector.FloatVector;
import jdk.incubator.vector.IntVector;
import jdk.incubator.vector.VectorOperators;

/**
 * {@link SoftBitKernels} on the Vector API. The scalar twin does what is left after whole vectors.
 */
final class VectorSoftBitKernels extends SoftBitKernels {
  /** A factory, so that {@link Kernels} can be verified without the vector module. */
  static SoftBitKernels create() {
    return new VectorSoftBitKernels();
  }

  @Override
  public void demap(
      Axis axis, float[] values, float[] variances, int from, int to, byte[] out, int at) {
    int bound = Lanes.bound(from, to);
    super.demap(axis, values, variances, bound, to, out, at);
    FloatVector gain = FloatVector.broadcast(SPECIES, axis.gain());
    FloatVector top = FloatVector.broadcast(SPECIES, (float) axis.limit());
    FloatVector bottom = FloatVector.broadcast(SPECIES, (float) -axis.limit());
    int bits = axis.bits();
    float outermost = axis.halfSpacing() * (1 << (bits - 1));
    for (int i = from; i < bound; i += Lanes.COUNT) {
      FloatVector weight = gain.div(FloatVector.fromArray(SPECIES, variances, i));
      FloatVector distance = FloatVector.fromArray(SPECIES, values, i);
      IntVector packed = IntVector.zero(IntVector.SPECIES_PREFERRED);
      float boundary = outermost;
      for (int bit = 0; bit < bits; bit++, boundary /= 2) {
        FloatVector level = weight.mul(distance);
        level = level.blend(top, top.lt(level)).blend(bottom, level.lt(bottom));
        // Adding the rounder leaves the whole number in the low byte.
        packed =
            FloatVector.zero(SPECIES)
                .blend(level, level.eq(level))
                .add(DecisionKernels.ROUNDER)
                .reinterpretAsInts()
                .and(0xFF)
                .lanewise(VectorOperators.LSHL, Byte.SIZE * bit)
                .or(packed);
        distance =
            FloatVector.broadcast(SPECIES, -boundary)
                .add(FloatVector.zero(SPECIES).add(distance).abs());
      }
      IntVector.zero(IntVector.SPECIES_PREFERRED)
          .or(packed)
          .reinterpretAsBytes()
          .intoArray(out, at + STRIDE * i);
    }
  }
}
