// The parts of the page that are words and figures. Whatever they show goes in as text.

function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), {className});
  made.append(...children);
  return made;
}

function fixed(value, decimals, signDisplay = 'auto') {
  const digits = {minimumFractionDigits: decimals, maximumFractionDigits: decimals, signDisplay};
  return value === null ? '–' : value.toLocaleString('en', digits).replace('-', '−');
}

function showMessage(id, text) {
  if (byId(id).textContent !== text) byId(id).textContent = text;
  byId(id).hidden = !text;
}

function showState(text, className) {
  if (byId('state').textContent !== text) Object.assign(byId('state'), {textContent: text, className});
}

function showHeader({about, status, hint}) {
  const [unit, unitName] = hertzUnit(2 * about.rateHz);
  const rate = `${plain(about.rateHz / unit, 5)} ${unitName.replace('Hz', 'S/s')}`;
  const equalizer = about.equalizer === 'auto' ? '' : `${about.equalizer} equalizer`;
  document.title = `${about.waveform} · Blocklock`;
  showMessage('waveform', about.waveform);
  showMessage('about', [about.description, about.source, rate, equalizer].filter(Boolean).join(' · '));
  showMessage('hint', hint);
  showState(...{
    locked: ['Locked', 'good'],
    searching: ['Searching', 'warn'],
    failed: ['Failed', 'bad'],
    ended: status.blocks > 0 ? ['Ended', ''] : ['Ended with no lock', 'warn'],
  }[status.state]);
}

function showFigures({status}) {
  const figures = [
    ['mer', 'MER', fixed(status.merDb, 1), 'dB'],
    ['cfo', 'Carrier offset', fixed(status.cfoHz, Math.abs(status.cfoHz) < 100 ? 1 : 0, 'exceptZero'), 'Hz'],
    ['clock', 'Clock offset', fixed(status.clockPpm, 1, 'exceptZero'), 'ppm'],
    ['level', 'Level', fixed(status.levelDb, 1), 'dBFS'],
    ['time', 'Stream time', fixed(status.seconds, status.seconds < 10 ? 3 : 1), 's'],
    ['blocks', 'Blocks', fixed(status.blocks, 0), ''],
    ['locks', 'Locks', fixed(status.locks, 0), ''],
    ['dropped', 'Samples dropped', fixed(status.dropped, 0), status.gaps ? `in ${status.gaps} gap${status.gaps > 1 ? 's' : ''}` : ''],
  ];
  byId('figures').replaceChildren(...figures.map(([name, label, value, unit]) => element(
    'div', name === 'dropped' && status.gaps ? 'bad' : '',
    element('dt', '', label),
    element('dd', name, value, element('small', '', unit)))));
}

function duration(micros) {
  if (micros === null) return '–';
  const [value, unit] = micros >= 999500 ? [micros / 1e6, 's'] : micros >= 999.5 ? [micros / 1e3, 'ms'] : [micros, 'µs'];
  return `${fixed(value, value < 10 ? 1 : 0)} ${unit}`;
}

function showLatency({latency}) {
  note('latency', latency.span);
  byId('latency').replaceChildren(...latency.stages.map(({name, p50, p99, max}) =>
    element('tr', '', ...[name, ...[p50, p99, max].map(duration)].map(text => element('td', '', text)))));
}

function showEvents({events}) {
  byId('events').replaceChildren(...events.map(({seconds, kind, text}) =>
    element('li', kind, element('time', '', `${fixed(seconds, 3)} s`), text)));
}
