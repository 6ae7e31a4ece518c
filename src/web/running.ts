// The view of an analysis under way: its stage, the time left and the traces.
import { tracePlot } from '../report/plots/trace.js';
import { formatDuration } from '../common/time-left.js';
import { byId, element } from './dom.js';
import type { Trace } from './live-traces.js';
import type { Update } from './messages.js';

const bar = byId<HTMLProgressElement>('bar');

export function startProgress(): void {
  byId('stage').textContent = 'Starting';
  byId('time-left').textContent = '';
  byId('traces').replaceChildren();
  bar.removeAttribute('value');
  byId('cancel').focus({ preventScroll: true });
  byId('running').scrollIntoView({ behavior: 'smooth' });
}

function drawTraces(traces: readonly Trace[]): void {
  const figures = traces.map(({ title }) =>
    element('figure', {}, element('figcaption', {}, title)),
  );
  // The figures are laid out first, so that each plot can be drawn at its true width.
  byId('traces').replaceChildren(...figures);
  const width = figures[0].clientWidth;
  traces.forEach(({ name, chains, iterations }, i) => {
    figures[i].append(tracePlot({ name, chains, iterations }, { document, width, height: 130 }));
  });
}

export function showUpdate({ stage, done, total, secondsLeft, traces }: Update): void {
  const title = stage.charAt(0).toUpperCase() + stage.slice(1);
  // A screen reader announces every assignment, changed or not.
  if (byId('stage').textContent !== title) byId('stage').textContent = title;
  bar.value = total > 0 ? done / total : 0;
  const left = secondsLeft && formatDuration(Math.ceil(secondsLeft)).replace('.0', '');
  byId('time-left').textContent = left ? `about ${left} left in this step` : '';
  if (traces[0]?.iterations.length > 1) drawTraces(traces);
}
