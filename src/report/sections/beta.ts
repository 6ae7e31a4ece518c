import type { BetaDiversity, Diversity, Ordination } from '../../posterior/types.js';
import { SHARING_NOTE } from '../../posterior/sharing.js';
import { soundRows } from '../../posterior/failed.js';
import { mean } from '../../numeric/summary.js';
import { named } from '../cells.js';
import type { View } from '../classes.js';
import { estimateInWords, extremes, fixed, percent } from '../numbers.js';
import { heatMap } from '../plots/heat-map.js';
import { ordinationPlot } from '../plots/ordination.js';
import {
  dataOf,
  note,
  paragraph,
  type Block,
  type Figure,
  type Finding,
  type Section,
} from '../section.js';
import type { Results } from '../types.js';
import { measuredCoverage } from './measured.js';

const MEASURE = 'Bray–Curtis distance';

/** How the figures of one measure are named. */
const BRAY_CURTIS = { name: MEASURE, prefix: '', suffix: '' };
const UNIFRAC = { name: 'Weighted UniFrac', prefix: 'unifrac-', suffix: ', by weighted UniFrac' };
type Naming = typeof UNIFRAC;

function finding(diversity: Diversity, { unit }: View): Finding {
  const pairs = soundRows(diversity).beta.filter(({ measure }) => measure === 'bray_curtis');
  const [nearest, farthest] = extremes(pairs, (row) => row.mean);
  const average = mean(pairs.map((row) => row.mean));
  const pair = (row: BetaDiversity) =>
    `${named(row.group)} and ${named(row.other)}, at ${estimateInWords(row)}`;
  const shared = `share ${percent(1 - average)} of their composition`;
  if (pairs.length === 1) {
    return {
      headline: `The two ${unit}s ${shared}.`,
      detail: `The ${MEASURE} is ${estimateInWords(nearest)}.`,
    };
  }
  return {
    headline: `On average two ${unit}s ${shared}.`,
    detail:
      `The mean ${MEASURE} is ${fixed(average, 2)}. The most alike are ${pair(nearest)}, and the ` +
      `least alike ${pair(farthest)}.`,
  };
}

function heatMapFigure(matrix: Float64Array[], view: View, naming: Naming): Figure {
  const names = view.members.map(({ name }) => name);
  // The full figures are in the run's files; with 500 groups every digit costs 100 kB here.
  const scale = names.length > 100 ? 1e3 : 1e5;
  const round = (distance: number) => Math.round(scale * distance) / scale;
  return {
    kind: 'figure',
    id: `${naming.prefix}distances`,
    title: `Distances between ${view.unit}s${naming.suffix}`,
    level: view.level,
    caption:
      `Posterior mean distances on proportions; dark is alike, and the scale spans the values shown. Rows and columns are ordered ` +
      `${view.column === undefined ? '' : 'by class, and then '}so that neighbours are similar.`,
    drawing: heatMap(view, matrix, naming.name),
    data: {
      columns: ['group', ...names],
      rows: view.members.map(({ name, index }) => [
        name,
        ...view.members.map((other) => round(matrix[index][other.index])),
      ]),
    },
  };
}

function ordinationFigure(ordination: Ordination, view: View, naming: Naming): Figure {
  const rows = ordination.points.map(({ group, position: [axis1, axis2, axis3] }, j) => {
    return { group, class: view.members[j].class, axis1, axis2, axis3 };
  });
  return {
    kind: 'figure',
    id: `${naming.prefix}pcoa`,
    title: `Principal coordinates (PCoA)${naming.suffix}`,
    level: view.level,
    caption:
      `A map of the mean distances, with the share of their variation that each axis shows. The ` +
      `region round a ${view.unit} holds about 95% of its posterior positions, and is often ` +
      'smaller than its symbol. It is not the spread of a class.',
    drawing: ordinationPlot(view, ordination),
    data: dataOf(['group', 'class', 'axis1', 'axis2', 'axis3'], rows),
  };
}

function unifracBlocks({ unifrac }: Diversity, view: View): Block[] {
  if (!unifrac) return [];
  const { meanDistances, ordination } = unifrac;
  return [
    paragraph(
      'Weighted UniFrac counts a difference between close relatives for less than one between ' +
        `distant lineages. ${unifrac.notes.join(' ')}`,
    ),
    heatMapFigure(meanDistances, view, UNIFRAC),
    ...(ordination?.explained.length ? [ordinationFigure(ordination, view, UNIFRAC)] : []),
  ];
}

export function betaSection({ diversity }: Results, view: View): Section | undefined {
  if (!diversity?.meanDistances || view.members.length < 2) return undefined;
  const { meanDistances, ordination } = diversity;
  return {
    id: 'beta',
    title: 'Beta diversity',
    findings: [finding(diversity, view)],
    blocks: [
      paragraph(
        `The ${MEASURE} is 0 for communities with the same proportions and 1 for communities ` +
          'with nothing in common. It is taken on proportions, not on counts.',
      ),
      heatMapFigure(meanDistances.bray_curtis, view, BRAY_CURTIS),
      ordination && ordination.explained.length > 0
        ? ordinationFigure(ordination, view, BRAY_CURTIS)
        : note(`A PCoA needs at least three ${view.unit}s that differ.`),
      note(
        [
          ...diversity.notes.filter((text) => text === SHARING_NOTE),
          measuredCoverage(MEASURE),
        ].join(' '),
      ),
      ...unifracBlocks(diversity, view),
    ],
  };
}
