package blocklock.receiver.plot;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.awt.Graphics2D;
import java.awt.Rectangle;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.io.OutputStream;
import java.text.DecimalFormat;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import javax.imageio.ImageIO;
import org.jfree.chart.JFreeChart;
import org.jfree.chart.axis.LogAxis;
import org.jfree.chart.axis.NumberAxis;
import org.jfree.chart.axis.NumberTickUnit;
import org.jfree.chart.axis.ValueAxis;
import org.jfree.chart.plot.XYPlot;
import org.jfree.chart.renderer.xy.XYErrorRenderer;
import org.jfree.chart.ui.RectangleInsets;
import org.jfree.data.Range;
import org.jfree.data.xy.YIntervalSeries;
import org.jfree.data.xy.YIntervalSeriesCollection;
import org.jspecify.annotations.Nullable;

/** Named lines, with optional error bars, drawn without a display. */
public final class LinePlot {
  private static final int WIDTH = 480;
  private static final int HEIGHT = 420;
  private static final Font FONT = new Font(Font.SANS_SERIF, Font.PLAIN, 12);

  /** Mostly Okabe and Ito's colours, which colour-blind readers can tell apart. */
  private static final int[] COLOURS = {
    0x0072B2, 0xD55E00, 0x009E73, 0xCC79A7, 0x000000, 0xE69F00, 0x56B4E9, 0x888888, 0x6A3D9A
  };

  private final String title;
  private final Axis horizontal;
  private final Axis vertical;
  private final Map<String, YIntervalSeries> lines = new LinkedHashMap<>();

  /** An axis; a logarithmic one spans whole decades. */
  public record Axis(String label, boolean logarithmic) {
    private boolean shows(double value) {
      return Double.isFinite(value) && (!logarithmic || value > 0);
    }
  }

  public LinePlot(String title, Axis horizontal, Axis vertical) {
    System.setProperty("java.awt.headless", "true");
    this.title = title;
    this.horizontal = horizontal;
    this.vertical = vertical;
  }

  /** Adds a point to a line. One that the vertical axis cannot show leaves a gap. */
  public void add(String line, double x, double y) {
    add(line, x, y, y, y);
  }

  /** The same, with an error bar from {@code low} to {@code high}. */
  public void add(String line, double x, double y, double low, double high) {
    YIntervalSeries series = lines.computeIfAbsent(line, YIntervalSeries::new);
    if (!horizontal.shows(x)) {
      return;
    }
    if (vertical.shows(y)) {
      // A bar that reaches zero runs off the foot of a logarithmic axis.
      double foot = vertical.logarithmic() && low <= 0 ? y / 1e9 : y;
      series.add(x, y, vertical.shows(low) ? low : foot, vertical.shows(high) ? high : y);
    } else {
      series.add(x, Double.NaN, Double.NaN, Double.NaN);
    }
  }

  /** Draws one or more plots in a grid. */
  public static void writePng(List<LinePlot> plots, OutputStream out) throws IOException {
    int columns = plots.size() <= 3 ? plots.size() : plots.size() == 4 ? 2 : 3;
    int rows = (plots.size() + columns - 1) / columns;
    var image = new BufferedImage(columns * WIDTH, rows * HEIGHT, BufferedImage.TYPE_INT_RGB);
    Graphics2D graphics = image.createGraphics();
    graphics.fillRect(0, 0, image.getWidth(), image.getHeight());
    for (int i = 0; i < plots.size(); i++) {
      var area = new Rectangle(i % columns * WIDTH, i / columns * HEIGHT, WIDTH, HEIGHT);
      plots.get(i).chart().draw(graphics, area);
    }
    graphics.dispose();
    ImageIO.write(image, "png", out);
  }

  private JFreeChart chart() {
    var data = new YIntervalSeriesCollection();
    var renderer = new XYErrorRenderer();
    renderer.setDefaultLinesVisible(true);
    renderer.setDrawXError(false);
    renderer.setErrorStroke(new BasicStroke(0.6f));
    Range across = null;
    Range up = null;
    for (YIntervalSeries line : lines.values()) {
      int index = data.getSeriesCount();
      Color colour = new Color(COLOURS[index % COLOURS.length]);
      renderer.setSeriesPaint(index, colour);
      renderer.setSeriesStroke(index, new BasicStroke(1.6f));
      data.addSeries(line);
      for (int i = 0; i < line.getItemCount(); i++) {
        across = Range.expandToInclude(across, line.getX(i).doubleValue());
        up = Double.isNaN(line.getYValue(i)) ? up : Range.expandToInclude(up, line.getYValue(i));
      }
    }
    var plot = new XYPlot(data, axis(horizontal, across), axis(vertical, up), renderer);
    plot.setDomainGridlinePaint(Color.GRAY);
    plot.setRangeGridlinePaint(Color.GRAY);
    var chart = new JFreeChart(title, FONT.deriveFont(Font.BOLD, 14f), plot, true);
    chart.setBackgroundPaint(Color.WHITE);
    chart.setPadding(new RectangleInsets(8, 4, 8, 4));
    chart.getLegend().setItemFont(FONT);
    return chart;
  }

  private static ValueAxis axis(Axis spec, @Nullable Range values) {
    ValueAxis axis;
    if (spec.logarithmic()) {
      var decades = new LogAxis(spec.label());
      double low = values == null ? 0 : Math.floor(Math.log10(values.getLowerBound()));
      double high = values == null ? 0 : Math.ceil(Math.log10(values.getUpperBound()));
      decades.setRange(Math.pow(10, Math.min(low, high - 1) - 0.05), Math.pow(10, high + 0.05));
      decades.setTickUnit(new NumberTickUnit(1, new DecimalFormat(), 9));
      axis = decades;
    } else {
      var linear = new NumberAxis(spec.label());
      linear.setAutoRangeIncludesZero(false);
      axis = linear;
    }
    axis.setLabelFont(FONT);
    axis.setTickLabelFont(FONT);
    return axis;
  }
}
