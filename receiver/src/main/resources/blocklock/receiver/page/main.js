// Shows the state that a report holds, or else keeps asking the program for it.

const token = new URLSearchParams(location.search).get('token');

async function request(path, options = {}) {
  const headers = token ? {Authorization: `Bearer ${token}`} : {};
  const reply = await fetch(path, {...options, headers, signal: AbortSignal.timeout(15000)});
  if (!reply.ok) throw new Error(await reply.text());
  return reply;
}

const spectrum = new Spectrum();
const controls = new Controls(request);
const views = [spectrum, controls, new Constellation(), new Timing(), new Channel(), new Trends()];
let run;

function show(state) {
  [showHeader, showFigures, showDecoded, showLatency, showEvents].forEach(panel => panel(state));
  views.forEach(view => view.show(state));
}

/** Returns the milliseconds until it should be called again. */
async function refresh() {
  const state = await request(`state?rows=${spectrum.rowsSeen}`).then(reply => reply.json()).catch(() => null);
  if (state === null) {
    showState('Disconnected', 'bad');
    return 2000;
  }
  const restarted = run !== undefined && run !== state.run;
  run = state.run;
  if (restarted) {
    [spectrum, controls].forEach(view => view.forget());
    return 0;
  }
  show(state);
  return ['ended', 'failed'].includes(state.status.state) ? 2000 : 200;
}

/** The next request waits for a frame, so a slow or hidden browser simply asks less often. */
async function follow() {
  for (;;) {
    const millis = await refresh();
    await new Promise(resolve => setTimeout(() => requestAnimationFrame(resolve), millis));
  }
}

const saved = JSON.parse(byId('saved').textContent);
if (saved) show(saved); else follow();
