// Traces and rank plots for any number of chains: a few as lines, and all of them as a band.
import * as Plot from '@observablehq/plot';
import { ascendingOrder } from '../../diagnostics/order.js';
import { joinChains } from '../../diagnostics/transforms.js';
import { quantile } from '../../numeric/summary.js';
import type { Drawing } from './drawing.js';
import { band, reference, type BandPoint } from './marks.js';
import { panel } from './panel.js';
import { GREY, STYLES } from './theme.js';

const MOST_POINTS = 300;

/** The central 95% of the values of all chains at one place. */
function across(x: number, values: readonly number[]): BandPoint {
  const sorted = Float64Array.from(values).sort();
  return { x, low: quantile(sorted, 0.025), high: quantile(sorted, 0.975) };
}

/** The chains `shown`, at evenly spaced draws, and the spread of all if there are more. */
export function thinnedTrace(chains: readonly Float64Array[], shown: readonly number[]) {
  const stride = Math.ceil(chains[0].length / MOST_POINTS);
  const places = Array.from({ length: Math.ceil(chains[0].length / stride) }, (_, i) => i * stride);
  const spread = (place: number) =>
    across(
      place + 1,
      chains.map((chain) => chain[place]),
    );
  return {
    iterations: places.map((place) => place + 1),
    chains: shown.map((c) => places.map((place) => chains[c][place])),
    spread: chains.length > shown.length ? places.map(spread) : [],
  };
}

/** For each chain, the share of its draws in each of equal bins of the ranks over all chains. */
export function rankShares(chains: readonly Float64Array[]): number[][] {
  const { values, length } = joinChains(chains);
  const bins = length >= 400 ? 20 : length >= 40 ? 10 : 4;
  const counts = chains.map(() => new Array<number>(bins).fill(0));
  ascendingOrder(values).forEach((place, rank) => {
    counts[Math.floor(place / length)][Math.floor((rank * bins) / values.length)]++;
  });
  return counts.map((row) => row.map((count) => count / length));
}

export function rankSpread(shares: readonly number[][]): BandPoint[] {
  return shares[0].map((_, bin) =>
    across(
      bin / shares[0].length,
      shares.map((row) => row[bin]),
    ),
  );
}

export function rankPanel(
  shares: readonly number[][],
  shown: readonly number[],
  size: { width: number; height: number },
): Drawing {
  const bins = shares[0].length;
  // A step needs a last point to end on.
  const closed = <T extends { x: number }>(steps: T[]) => [...steps, { ...steps[bins - 1], x: 1 }];
  const lines = shown.map((c) => closed(shares[c].map((y, bin) => ({ x: bin / bins, y }))));
  const spread = shares.length > shown.length ? closed(rankSpread(shares)) : [];
  const heights = [...lines.flat().map(({ y }) => y), ...spread.map(({ high }) => high)];
  const steps = { x: 'x', y: 'y', curve: 'step-after', strokeWidth: 1.1 } as const;
  return panel({
    ...size,
    title: '',
    x: { label: 'Rank among all draws', values: [0, 1], limits: [0, 1], percent: true },
    y: {
      label: 'Share of chain',
      values: [0, 2 / bins, ...heights],
      limits: [0, 1],
      percent: true,
    },
    marks: [
      band(spread, GREY, 'step-after'),
      reference('y', 1 / bins),
      lines.map((line, i) => Plot.line(line, { ...steps, stroke: STYLES[i].colour })),
    ],
  });
}
