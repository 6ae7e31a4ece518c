import { shortfall } from '../../diagnostics/verdict.js';
import type { Value } from '../../common/delimited.js';
import { mean } from '../../numeric/summary.js';
import type { ParameterSummary, Run } from '../../run/types.js';
import { counted } from '../../common/wording.js';
import { extremes } from '../numbers.js';
import { rankPanel, rankShares, rankSpread, thinnedTrace } from '../plots/chains.js';
import { sideBySide, stacked } from '../plots/drawing.js';
import { legend, type Key } from '../plots/legend.js';
import type { BandPoint } from '../plots/marks.js';
import { FIGURE_WIDTH, MUTED, STYLES } from '../plots/theme.js';
import { tracePanel } from '../plots/trace.js';
import type { Figure } from '../section.js';

const PARAMETERS_SHOWN = 5;
const CHAINS_SHOWN = 4;
const HEIGHT = 92;
const OF_THE_STUDY: Record<string, string> = {
  alpha0: 'Rare species in the whole study',
  theta0: 'Richness of the whole study',
};

/** Those of the whole study, and then the farthest from convergence first. */
export function byConcern(summary: readonly ParameterSummary[]): ParameterSummary[] {
  const concern = (row: ParameterSummary) => Math.min(shortfall(row), Number.MAX_VALUE);
  const global = summary.filter(({ parameter }) => parameter in OF_THE_STUDY);
  const others = summary.filter((row) => !global.includes(row));
  return [...global, ...others.sort((a, b) => concern(b) - concern(a))];
}

/** The first few chains, and always the one that is stuck or whose ranks are least even. */
function chainsToShow({ chains }: Run, shares: number[][][]): number[] {
  const all = [...chains.keys()];
  if (all.length <= CHAINS_SHOWN) return all;
  const unevenness = (c: number) =>
    mean(shares.flatMap((one) => one[c].map((share) => share ** 2)));
  const [, oddest] = extremes(all, (c) => unevenness(c) + (chains[c].stuck ? 1 : 0));
  return [...all.filter((c) => c !== oddest).slice(0, CHAINS_SHOWN - 1), oddest];
}

function keysFor(shown: number[], chains: number): Key[] {
  const keys = shown.map((c, i): Key => ({
    label: `Chain ${c + 1}`,
    look: 'line',
    style: STYLES[i],
  }));
  if (shown.length === chains) return keys;
  return [...keys, { label: `95% of all ${counted(chains, 'chain')}`, look: 'band', style: MUTED }];
}

/** What one panel draws, in long form. */
function panelRows(
  start: Value[],
  lines: Map<number, number[]>,
  places: number[],
  spread: BandPoint[],
) {
  return [
    ...[...lines].flatMap(([c, values]) => values.map((y, i) => [...start, c + 1, places[i], y])),
    ...spread.flatMap(({ x, low, high }) => [
      [...start, 'q2.5', x, low],
      [...start, 'q97.5', x, high],
    ]),
  ];
}

export function tracesFigure(run: Run): Figure {
  const parameters = byConcern(run.summary)
    .slice(0, PARAMETERS_SHOWN)
    .flatMap(({ parameter }) => run.draws.filter(({ name }) => name === parameter));
  const shares = parameters.map(({ chains }) => rankShares(chains));
  const shown = chainsToShow(run, shares);
  const traces = parameters.map(({ chains }) => thinnedTrace(chains, shown));
  const rows = parameters.map(({ name, group }, p) => {
    const trace = {
      ...traces[p],
      name,
      title: OF_THE_STUDY[name] ?? (group ? `Group ${group}` : name),
      unit: 'Draw',
    };
    return sideBySide([
      tracePanel(trace, { width: 0.62 * FIGURE_WIDTH, height: HEIGHT, left: 70 }),
      rankPanel(shares[p], shown, { width: 0.38 * FIGURE_WIDTH, height: HEIGHT }),
    ]);
  });
  const data = parameters.flatMap(({ name }, p) => {
    const { chains, iterations, spread } = traces[p];
    const bins = rankSpread(shares[p]);
    const starts = bins.map(({ x }) => x);
    return [
      ...panelRows(
        [name, 'trace'],
        new Map(shown.map((c, i) => [c, chains[i]])),
        iterations,
        spread,
      ),
      ...panelRows(
        [name, 'rank'],
        new Map(shown.map((c) => [c, shares[p][c]])),
        starts,
        spread.length > 0 ? bins : [],
      ),
    ];
  });
  const last =
    shown.length < run.chains.length ? ' The last chain named is the least typical of all.' : '';
  return {
    kind: 'figure',
    id: 'traces',
    title: 'Traces and rank plots',
    level: 'Model parameters',
    caption:
      'The parameters of the whole study, and those of the groups that mixed worst, after warm-up. ' +
      `Good chains overlap with no trend (left), and their ranks scatter about the dashed line (right).${last}`,
    drawing: stacked([legend(keysFor(shown, run.chains.length)), ...rows], 4),
    data: { columns: ['parameter', 'plot', 'chain', 'x', 'y'], rows: data },
  };
}
