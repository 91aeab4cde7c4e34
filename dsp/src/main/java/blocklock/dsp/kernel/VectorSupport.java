package blocklock.dsp.kernel;

/** Decides once between the vector kernels and their scalar twins. */
final class VectorSupport {
  /**
   * Whether the JVM was started with {@code --add-modules jdk.incubator.vector}, and without {@code
   * -Dblocklock.scalar=true}. A short run is over before vector code has been compiled.
   */
  static final boolean AVAILABLE =
      !Boolean.getBoolean("blocklock.scalar")
          && ModuleLayer.boot().findModule("jdk.incubator.vector").isPresent();

  private VectorSupport() {}
}
