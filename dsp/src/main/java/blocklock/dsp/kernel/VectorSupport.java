package blocklock.dsp.kernel;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import java.util.Set;

/** Decides once between the vector kernels and their scalar twins. */
final class VectorSupport {
  /**
   * Whether the JVM was started with {@code --add-modules jdk.incubator.vector}, and without {@code
   * -Dblocklock.scalar=true}. A short run is over before vector code has been compiled.
   */
  static final boolean AVAILABLE =
      !Boolean.getBoolean("blocklock.scalar")
          && ModuleLayer.boot().findModule("jdk.incubator.vector").isPresent();

  /**
   * Whether vectors can also be compared, blended and shuffled. On an x86 processor without AVX, C2
   * has no instructions for that, and such kernels would box every vector.
   */
  static final boolean SHUFFLES = AVAILABLE && !x86WithoutAvx();

  private VectorSupport() {}

  /** The lanes are looked at first, because asking the JVM lengthens the start-up. */
  private static boolean x86WithoutAvx() {
    if (Lanes.COUNT > 4 || !Set.of("amd64", "x86_64").contains(System.getProperty("os.arch"))) {
      return false;
    }
    try {
      var hotSpot = ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
      return hotSpot != null && hotSpot.getVMOption("UseAVX").getValue().equals("0");
    } catch (IllegalArgumentException notHotSpot) {
      return false;
    }
  }
}
