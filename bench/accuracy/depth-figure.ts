import * as Plot from '@observablehq/plot';
import { mean, sum } from '../../src/numeric/summary.js';
import { Stream } from '../../src/random/stream.js';
import { writeFigure } from '../support/validation/pages.js';
import type { Section } from './context.js';
import { choose, samplesOf, shannon, type Sample } from './depth.js';

const RAREFACTIONS = 50;

function rarefiedShannon(stream: Stream, sample: Sample, depth: number): number {
  const reads = [...sample.values()].flatMap((count, l) => Array<number>(count).fill(l));
  const once = () => {
    const counts = new Float64Array(sample.size);
    for (const l of choose(stream, reads, depth)) counts[l]++;
    return -sum(counts.map((count) => (count > 0 ? (count / depth) * Math.log(count / depth) : 0)));
  };
  return mean(Array.from({ length: RAREFACTIONS }, once));
}

/** Writes docs/figures/depth.svg. Each sample is rarefied to the reads that it has at 10%. */
export const depthFigure: Section = async (context): ReturnType<Section> => {
  if (context.chosen(['mouse']).length === 0) return {};
  const stream = new Stream(1, 0);
  const least = samplesOf(await context.study('mouse-010')).map((own) => sum([...own.values()]));
  const points: { reads: number; method: string; shannon: number }[] = [];
  for (const depth of ['010', '025', '050', '100']) {
    const run = await context.run(`mouse-${depth}`);
    const rows = await shannon(context, run);
    const values = {
      phibp: rows.map((row) => row.mean),
      Counts: rows.map((row) => row.observed),
      Rarefied: samplesOf(run.study).map((sample, j) => rarefiedShannon(stream, sample, least[j])),
    };
    for (const [method, own] of Object.entries(values)) {
      points.push({ reads: Number(depth), method, shannon: Number(mean(own).toFixed(3)) });
    }
  }
  const place = { x: 'reads', y: 'shannon' };
  const last = points.filter(({ reads }) => reads === 100);
  await writeFigure('depth.svg', {
    ...{ width: 520, height: 300, marginRight: 70, marginBottom: 40 },
    ariaLabel:
      'Mean Shannon entropy of 19 mouse gut samples against the share of raw reads denoised',
    x: {
      type: 'log',
      ticks: [10, 25, 50, 100],
      tickFormat: (x) => `${x}%`,
      inset: 12,
      label: 'Raw reads given to DADA2',
      labelAnchor: 'center',
      labelArrow: 'none',
    },
    y: { grid: true, nice: true, label: 'Mean Shannon entropy (nats)', labelArrow: 'none' },
    color: { domain: ['phibp', 'Counts', 'Rarefied'], range: ['#0072b2', '#555555', '#d55e00'] },
    marks: [
      Plot.line(points, { ...place, stroke: 'method', strokeWidth: 2 }),
      Plot.dot(points, { ...place, fill: 'method' }),
      Plot.text(last, {
        ...place,
        text: 'method',
        fill: 'method',
        dx: 8,
        textAnchor: 'start',
        fontSize: 13,
      }),
    ],
  });
  return { 'Mean Shannon by the percentage of raw reads': points };
};
