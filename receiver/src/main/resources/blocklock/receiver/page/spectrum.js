// The source's spectrum, and under it the waterfall with the newest row at the top.

const SHADES = [[8, 12, 28], [28, 44, 110], [32, 120, 170], [64, 200, 180], [250, 230, 110], [255, 255, 255]];
const PALETTE = Array.from({length: 256}, (unused, level) => {
  const place = level / 256 * (SHADES.length - 1);
  const [low, high] = SHADES.slice(Math.floor(place));
  return [...low.map((part, i) => part + (high[i] - part) * (place % 1)), 255];
});

class Spectrum {
  rows = [];
  rowsSeen = 0;
  image = document.createElement('canvas');
  marks = {tones: [], bands: []};
  trace = new Plot('spectrum', {fill: true, bare: true, paint: (...canvas) => this.mark(...canvas)});
  waterfall = new Plot('waterfall', {paint: (...canvas) => this.paint(...canvas)});

  forget() {
    this.rows = [];
    this.rowsSeen = 0;
  }

  show({spectrum, about, status, interference}) {
    const fresh = spectrum.rows.map(row => ({
      seconds: row.seconds,
      db: Float32Array.from(atob(row.levels), level => row.topDb - level.charCodeAt(0) / 2),
    }));
    this.rows = [...this.rows, ...fresh].slice(-spectrum.mostRows);
    this.rowsSeen = spectrum.rowCount;
    if (this.rows.length === 0) {
      [this.trace, this.waterfall].forEach(plot => plot.showNothing('No samples'));
      return;
    }
    const centre = about.centreHz ?? 0;
    const [unit, unitName] = hertzUnit(Math.abs(centre) + about.rateHz / 2);
    const bins = spectrum.db.length;
    const x = spectrum.db.map((db, bin) => (centre + (bin / bins - 0.5) * about.rateHz) / unit);
    this.band = [x[0], x.at(-1)];
    this.endSeconds = status.seconds;
    const onAxis = hertz => (centre + hertz) / unit;
    this.marks = {tones: interference.tonesHz.map(onAxis), bands: interference.bandsHz.map(band => band.map(onAxis))};
    this.trace.show({x, y: spectrum.db, yLabel: 'dBFS per bin', yRange: this.steadyRange(spectrum.db)});
    this.colourRows(bins);
    this.waterfall.show({
      x: this.band, y: [null, null], yRange: [this.rows[0].seconds, this.endSeconds], yLabel: 'Time (s)',
      xLabel: `${centre ? 'Frequency' : 'Frequency from the centre'} (${unitName})`,
    });
    const [binUnit, binUnitName] = hertzUnit(about.rateHz / bins);
    const counted = (count, name) => count ? `${count} ${name}${count > 1 ? 's' : ''}` : '';
    const removed = [
      counted(this.marks.tones.length, 'tone'), counted(this.marks.bands.length, 'neighbour'), counted(interference.impulses, 'impulse'),
    ].filter(Boolean).join(', ');
    byId('spectrum-note').textContent =
      `bins of ${plain(about.rateHz / bins / binUnit, 3)} ${binUnitName}${removed && `; taken out: ${removed}`}`;
  }

  /** A line at each tone that is taken out, and a shade over each band that is filtered off. */
  mark(canvas, xAt) {
    const fill = (left, right) => canvas.fillRect(left, 0, right - left, canvas.canvas.height);
    canvas.fillStyle = colour('bad');
    this.marks.tones.map(xAt).forEach(x => fill(x - devicePixelRatio / 2, x + devicePixelRatio / 2));
    canvas.fillStyle = colour('bad') + '26';
    this.marks.bands
      .flatMap(([low, high]) => low <= high ? [[low, high]] : [[low, this.band[1]], [this.band[0], high]])
      .forEach(band => fill(...band.map(xAt)));
  }

  /** Keeps the axis still for as long as the trace fits it well. */
  steadyRange(db) {
    const top = Math.max(...db);
    const [low, high] = limits(db.map(level => Math.max(level, top - 100)), 10);
    const [oldLow, oldHigh] = this.range ?? [];
    const fits = low >= oldLow && high <= oldHigh && oldHigh - oldLow <= high - low + 10;
    return this.range = fits ? this.range : [low, high];
  }

  /** The colours span nearly all levels in view, so that a tone or a notch takes up none of them. */
  colourRows(bins) {
    const levels = Float32Array.from({length: 16 * this.rows.length}, (unused, i) => this.rows[i >> 4].db[i * 37 % bins]).sort();
    const low = levels[Math.floor(0.02 * levels.length)];
    const span = Math.max(20, 1.2 * (levels[Math.floor(0.99 * levels.length)] - low));
    const pixels = new ImageData(bins, this.rows.length);
    this.rows.forEach((row, line) => row.db.forEach((db, bin) => {
      const shade = Math.max(0, Math.min(255, Math.round(255 * (db - low) / span)));
      pixels.data.set(PALETTE[shade], 4 * (line * bins + bin));
    }));
    Object.assign(this.image, {width: bins, height: this.rows.length});
    this.image.getContext('2d').putImageData(pixels, 0, 0);
  }

  /** Rows need not be evenly spaced: each lasts until the next. */
  paint(canvas, xAt, yAt) {
    this.rows.forEach((row, line) => {
      const [left, right] = this.band.map(xAt);
      const top = Math.floor(yAt(this.rows[line + 1]?.seconds ?? this.endSeconds));
      const height = Math.ceil(yAt(row.seconds)) - top;
      canvas.drawImage(this.image, 0, line, this.image.width, 1, left, top, right - left, height);
    });
  }
}
