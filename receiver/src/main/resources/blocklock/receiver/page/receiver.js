// The plots of what the receiver makes of the signal. Those of a lock that has been lost are dimmed.

const isStale = state => state.status.state === 'searching';
const note = (id, text) => { byId(`${id}-note`).textContent = text; };

class Constellation {
  symbols = {re: [], im: []};
  plot = new Plot('constellation', {tickSpace: 34, paint: (...canvas) => this.paint(...canvas)});

  show(state) {
    this.symbols = state.symbols;
    const count = this.symbols.re.length;
    const kind = {differential: 'differential products', none: 'cells, not equalized'}[state.about.channel];
    note('constellation', count ? `${state.about.constellation.toUpperCase()}, ${count} ${kind ?? 'symbols'}` : '');
    if (count === 0) return this.plot.showNothing('No lock, so no symbols');
    const range = kind ? [-2.5, 2.5] : [-1.6, 1.6];
    this.plot.show({x: range, y: [null, null], yRange: range, xLabel: 'In phase', yLabel: 'Quadrature', stale: isStale(state)});
  }

  paint(canvas, xAt, yAt) {
    const size = 2 * devicePixelRatio;
    Object.assign(canvas, {fillStyle: colour('trace'), globalAlpha: 0.6, globalCompositeOperation: 'lighter'});
    this.symbols.re.forEach((re, i) => canvas.fillRect(xAt(re) - size / 2, yAt(this.symbols.im[i]) - size / 2, size, size));
  }
}

const TIMING_METHODS = {
  'cml': 'conditional maximum likelihood',
  'uml': 'unconditional maximum likelihood',
  'uml-multipath': 'maximum likelihood with echoes',
  'van-de-beek': 'the cyclic prefix',
  'rank-zp': 'the rank method',
  'rank-cp': 'the rank method',
  'sgb': 'the rank method',
  'negi-cioffi': 'the rank method',
  'ddst': 'the training sequence',
  'energy': 'the dip in power',
};

class Timing {
  timing = {};
  plot = new Plot('timing', {fill: true, paint: (...canvas) => this.paint(...canvas)});

  show({timing, about, status}) {
    this.timing = timing;
    note('timing', timing.cost ? `best start: sample ${timing.choice}, by ${TIMING_METHODS[about.sync] ?? about.sync}` : '');
    if (!timing.cost) return this.plot.showNothing(status.blocks > 0 ? 'The timing did not come from the guard interval' : 'No guard interval found');
    // Some methods try only a few offsets.
    const tried = (value, i) => timing.cost.y[i] !== null;
    const {x, y} = timing.cost;
    const margin = 0.02 * (x.at(-1) - x[0]);
    this.plot.show({
      x: x.filter(tried), y: y.filter(tried), xRange: [x[0] - margin, x.at(-1) + margin], yRange: [-0.1, 1.05],
      xLabel: 'Start of the block (samples)', yLabel: 'Misfit (0 is best)',
    });
  }

  paint(canvas, xAt, yAt) {
    const x = xAt(this.timing.choice);
    canvas.fillStyle = colour('warn');
    canvas.fillRect(x - devicePixelRatio / 2, 0, devicePixelRatio, canvas.canvas.height);
    canvas.beginPath();
    canvas.arc(x, yAt(this.timing.chosenCost), 4 * devicePixelRatio, 0, 2 * Math.PI);
    canvas.fill();
  }
}

class Channel {
  guardMicros = 0;
  impulse = new Plot('impulse', {stroke: 'second', fill: true, paint: (...canvas) => this.shadeGuard(...canvas)});
  response = new Plot('response', {stroke: 'second', fill: true});

  show(state) {
    const {impulse, frequency, guardMicros, guarded, autocorrelation} = state.channel;
    note('impulse', !impulse ? '' : `${autocorrelation ? 'its autocorrelation; ' : ''}${guarded ? 'the guard interval' : 'the tolerated spread'} is shaded`);
    note('response', autocorrelation ? 'from the carriers’ power' : '');
    if (!impulse) {
      const why = state.about.channel === 'none' ? 'This waveform is not equalized' : 'No lock, so no estimate';
      return [this.impulse, this.response].forEach(plot => plot.showNothing(why));
    }
    this.guardMicros = guardMicros;
    const stale = isStale(state);
    this.impulse.show({...impulse, yRange: [-50, 3], xLabel: 'Delay (µs)', yLabel: 'Power (dB)', stale});
    const [unit, unitName] = hertzUnit(frequency.x.at(-1));
    const [low, high] = limits([...frequency.y, -5, 2], 5);
    this.response.show({
      x: frequency.x.map(hertz => hertz / unit), y: frequency.y, yRange: [Math.max(low, -40), high],
      xLabel: `Frequency from the carrier (${unitName})`, yLabel: 'Gain (dB)', stale,
    });
  }

  shadeGuard(canvas, xAt) {
    canvas.fillStyle = colour('text') + '12';
    canvas.fillRect(xAt(0), 0, xAt(this.guardMicros) - xAt(0), canvas.canvas.height);
  }
}

class Trends {
  mer = new Plot('mer', {stroke: 'good', tickSpace: 44});
  cfo = new Plot('cfo', {stroke: 'warn', tickSpace: 44});

  show({trend, status}) {
    if (trend.seconds.length === 0) return [this.mer, this.cfo].forEach(plot => plot.showNothing('No lock'));
    const time = {x: trend.seconds, xRange: [trend.seconds[0], Math.max(status.seconds, trend.seconds.at(-1))], xLabel: 'Time (s)'};
    this.mer.show({...time, y: trend.merDb, yRange: limits(trend.merDb, 2), yLabel: 'MER (dB)'});
    if (trend.merDb.every(db => db === null)) this.mer.showNothing('This waveform is not equalized');
    const [unit, unitName] = hertzUnit(Math.max(...trend.cfoHz.map(Math.abs)));
    const [low, high] = limits(trend.cfoHz, 2);
    const margin = 0.1 * (high - low);
    this.cfo.show({
      ...time, y: trend.cfoHz.map(hertz => hertz === null ? null : hertz / unit),
      yRange: [(low - margin) / unit, (high + margin) / unit], yLabel: `Offset (${unitName})`,
    });
  }
}
