// What all plots share: a uPlot that fills its box, with labelled axes and a readout at the pointer.

const byId = id => document.getElementById(id);
const colour = name => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
const plain = (value, digits = 9) => String(Number(value.toPrecision(digits))).replace('-', '−');

/** The multiple of hertz in which values up to `hertz` read best. */
function hertzUnit(hertz) {
  return hertz >= 2e6 ? [1e6, 'MHz'] : hertz >= 2e3 ? [1e3, 'kHz'] : [1, 'Hz'];
}

/** Limits that hold the values, a multiple of `step` and at least one step apart. */
function limits(values, step) {
  const known = values.filter(Number.isFinite);
  if (known.length === 0) return [0, step];
  return [Math.floor(Math.min(...known) / step - 0.2) * step, Math.ceil(Math.max(...known) / step + 0.2) * step];
}

class Plot {
  /** `paint` draws over the series; `bare` leaves the x axis's text to the plot below. */
  constructor(id, {stroke = 'trace', fill = false, paint, bare = false, tickSpace = 70}) {
    this.box = byId(id);
    this.ranges = {x: [0, 1], y: [0, 1]};
    const font = '11px system-ui, sans-serif';
    const line = {stroke: colour('line'), width: 1};
    const axis = {
      stroke: colour('dim'), font, labelFont: font, label: '', labelSize: 16, gap: 3,
      grid: line, ticks: {...line, size: 4}, values: (plot, ticks) => ticks.map(tick => plain(tick)),
    };
    const trace = {stroke: colour(stroke), width: 1.5, points: {size: 4, space: 40, fill: colour(stroke)}};
    if (fill) Object.assign(trace, {fill: colour(stroke) + '26', fillTo: plot => plot.scales.y.min});
    this.plot = new uPlot({
      width: this.box.clientWidth, height: this.box.clientHeight, padding: [10, 18, bare ? 6 : 0, 0],
      legend: {show: false},
      cursor: {show: !paint || fill, y: false, drag: {x: false}},
      scales: {x: {time: false, range: () => this.ranges.x}, y: {range: () => this.ranges.y}},
      axes: [
        bare ? {...axis, label: null, size: 0, space: tickSpace, values: () => []} : {...axis, size: 20, space: tickSpace},
        {...axis, size: (plot, texts) => 7 * Math.max(6, ...(texts ?? []).map(text => text.length + 1)), space: 24},
      ],
      series: [{}, trace],
      hooks: {draw: [() => paint && this.clipped(paint)], setCursor: [() => this.readOut()]},
    }, [[], []], this.box);
    this.readout = this.box.appendChild(document.createElement('output'));
    new ResizeObserver(() => this.plot.setSize({width: this.box.clientWidth, height: this.box.clientHeight}))
      .observe(this.box);
  }

  show({x, y, xLabel, yLabel, xRange = [x[0], x.at(-1)], yRange, stale = false}) {
    delete this.box.dataset.empty;
    this.box.classList.toggle('stale', stale);
    this.ranges = {x: xRange, y: yRange};
    if (xLabel) this.plot.axes[0].label = xLabel;
    this.plot.axes[1].label = yLabel;
    this.plot.setData([x, y]);
  }

  showNothing(why) {
    this.box.dataset.empty = why;
  }

  /** Calls `paint` with the canvas and with functions from values to its pixels. */
  clipped(paint) {
    const {ctx, bbox} = this.plot;
    ctx.save();
    ctx.beginPath();
    ctx.rect(bbox.left, bbox.top, bbox.width, bbox.height);
    ctx.clip();
    paint(ctx, x => this.plot.valToPos(x, 'x', true), y => this.plot.valToPos(y, 'y', true));
    ctx.restore();
  }

  readOut() {
    const [x, y] = this.plot?.data.map(values => values[this.plot.cursor.idx]) ?? [];
    if (this.readout) this.readout.textContent = y == null ? '' : `${plain(y)} at ${plain(x)}`;
  }
}
