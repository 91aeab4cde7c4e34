package blocklock.dsp.kernel;

/** Decides once between the vector kernels and their scalar twins. */
final class VectorSupport {
  /** Whether the JVM was started with {@code --add-modules jdk.incubator.vector}. */
  static final boolean AVAILABLE =
      ModuleLayer.boot().findModule("jdk.incubator.vector").isPresent();

  private VectorSupport() {}
}
