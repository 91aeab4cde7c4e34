package blocklock.dsp.kernel;

/** The equalized cells of a block, the square grid that data lies on, and the decisions made. */
public final class Cells {
  public final Iq values;

  /** How reliable each cell is, in proportion to the inverse of its noise; 0 leaves a cell out. */
  public final float[] weights;

  public final Iq decided;

  /** The variance of each soft decision. */
  public final float[] doubt;

  float spacing;
  float imaginarySpacing;
  float perSpacing;

  /** The outermost boundary between levels, in spacings. */
  float lastBoundary;

  /** With {@code real}, the grid has its {@code levels} on the real axis alone. */
  public Cells(int count, int levels, float halfSpacing, boolean real) {
    values = new Iq(count);
    weights = new float[count];
    decided = new Iq(count);
    doubt = new float[count];
    setGrid(levels, halfSpacing, real);
  }

  /** Changes the grid, for a block of another constellation. */
  public void setGrid(int levels, float halfSpacing, boolean real) {
    spacing = 2 * halfSpacing;
    imaginarySpacing = real ? 0 : spacing;
    perSpacing = 1 / spacing;
    lastBoundary = levels / 2f - 1;
  }
}
