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
  const equalizer = {zf: 'zero-forcing equalizer', mmse: 'MMSE equalizer', dfe: 'decision-feedback equalizer'}[about.equalizer];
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

function errorRate(rate) {
  return rate === null ? '–' : rate === 0 ? '0' : rate.toExponential(1).replace('-', '−');
}

function showFigures({status}) {
  const figures = [
    ['mer', 'MER', fixed(status.merDb, 1), 'dB'],
    ...('bitErrorRate' in status ? [['ber', 'Bit error rate', errorRate(status.bitErrorRate), '']] : []),
    ['cfo', 'Carrier offset', fixed(status.cfoHz, Math.abs(status.cfoHz) < 100 ? 1 : 0, 'exceptZero'), 'Hz'],
    ['clock', 'Clock offset', fixed(status.clockPpm, 1, 'exceptZero'), 'ppm'],
    ['level', 'Input level', fixed(status.levelDb, 1), 'dBFS'],
    ['time', 'Stream time', fixed(status.seconds, status.seconds < 10 ? 3 : 1), 's'],
    ['blocks', 'Blocks received', fixed(status.blocks, 0), status.withheld ? `${fixed(status.withheld, 0)} withheld` : ''],
    ['locks', 'Times locked', fixed(status.locks, 0), ''],
    ['dropped', 'Samples dropped', fixed(status.dropped, 0), status.gaps ? `in ${status.gaps} gap${status.gaps > 1 ? 's' : ''}` : ''],
  ];
  byId('figures').replaceChildren(...figures.map(([name, label, value, unit]) => element(
    'div', name === 'dropped' && status.gaps ? 'bad' : '',
    element('dt', '', label),
    element('dd', name, value, element('small', '', unit)))));
}

let decodedShown;

/** Text from the air goes in a bdi element, so that right-to-left script stays in its own cell. */
function showDecoded({decoded}) {
  byId('decoded-card').hidden = !decoded;
  if (!decoded || decodedShown === (decodedShown = JSON.stringify(decoded))) return;
  const cell = (tag, text) => element(tag, '', element('bdi', '', text));
  note('decoded', decoded.anything ? '' : 'nothing has passed its check');
  byId('decoded').replaceChildren(
    element('dl', '', ...decoded.fields.map(({label, text}) => element('div', '', element('dt', '', label), cell('dd', text)))),
    ...decoded.tables.map(({title, columns, rows}) => element(
      'table', '',
      element('caption', '', title),
      element('thead', '', element('tr', '', ...columns.map(column => element('th', '', column)))),
      element('tbody', '', ...rows.map(row => element('tr', '', ...row.map(text => cell('td', text))))))));
}

function duration(micros) {
  if (micros === null) return '–';
  const [value, unit] = micros >= 999500 ? [micros / 1e6, 's'] : micros >= 999.5 ? [micros / 1e3, 'ms'] : [micros, 'µs'];
  return `${fixed(value, value < 10 ? 1 : 0)} ${unit}`;
}

function showLatency({latency}) {
  showMessage('latency-title', latency.realTime ? 'Latency' : 'Processing time');
  note('latency', latency.realTime ? latency.span : 'for each buffer');
  byId('latency').classList.toggle('total', latency.realTime);
  byId('latency').replaceChildren(...latency.stages.map(({name, p50, p99, max}) =>
    element('tr', '', ...[name, ...[p50, p99, max].map(duration)].map(text => element('td', '', text)))));
}

function showEvents({events}) {
  byId('events').replaceChildren(...events.map(({seconds, kind, text}) =>
    element('li', kind, element('time', '', `${fixed(seconds, 3)} s`), text)));
}
