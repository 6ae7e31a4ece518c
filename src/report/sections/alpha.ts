import type { AlphaDiversity, Diversity } from '../../posterior/types.js';
import { SHARING_NOTE } from '../../posterior/sharing.js';
import { soundRows } from '../../posterior/failed.js';
import { SUMMARY_COLUMNS } from '../../numeric/summary.js';
import { lacksSingletons } from '../../table/singletons.js';
import { named } from '../cells.js';
import type { View } from '../classes.js';
import { estimateInWords, extremes, fixed, interval, percent } from '../numbers.js';
import { byGroupPlot } from '../plots/by-group.js';
import { dataOf, note, paragraph, type Figure, type Finding, type Section } from '../section.js';
import type { Results } from '../types.js';
import { measuredCoverage } from './measured.js';

export const MEASURE_AXES = {
  shannon: { label: 'Shannon entropy (nats)', limits: [0, Infinity] },
  inverse_simpson: { label: 'Inverse Simpson', limits: [0, Infinity] },
  richness: { label: 'Richness', limits: [0, Infinity] },
  coverage: { label: 'Coverage', percent: true, limits: [0, 1] },
} as const;

const COVERAGE_CAVEAT =
  'This table has few or no singletons, and was fitted without a detection curve. Coverage is ' +
  'then too high, and entropy too low in shallow samples.';
const DETECTION_CAVEAT =
  'The estimates count the reads that were dropped before the table was made, and the plain values ' +
  'cannot. That part rests on the model. Good’s estimate of coverage needs singletons, so it is too high.';

/** One row for each group, in the order of the run. */
export function measureRows({ alpha }: Pick<Diversity, 'alpha'>, wanted: string): AlphaDiversity[] {
  return alpha.filter(({ measure }) => measure === wanted);
}

function finding(diversity: Diversity, { unit, level }: View, withCoverage: boolean): Finding {
  const sound = soundRows(diversity);
  const [low, high] = extremes(measureRows(sound, 'shannon'), ({ mean }) => mean);
  const [thinnest] = extremes(measureRows(sound, 'coverage'), ({ mean }) => mean);
  const covered = (where: string, bound: string) =>
    withCoverage
      ? ` In ${where} the species seen make up an estimated ${percent(thinnest.mean, 1)}${bound} of the community.`
      : '';
  if (diversity.groups.length === 1) {
    return {
      headline: `The ${unit} has a Shannon entropy of ${fixed(low.mean, 2)}.`,
      detail: `The 95% interval is ${interval(low)}.${covered(`this ${unit}`, '')}`,
    };
  }
  const place = (row: AlphaDiversity) => `${named(row.group)}, at ${estimateInWords(row)}`;
  const scope = level === 'Per sample' ? 'per sample' : 'per pooled community';
  return {
    headline: `Shannon entropy ${scope} runs from ${fixed(low.mean, 2)} to ${fixed(high.mean, 2)}.`,
    detail: `The most diverse is ${place(high)}, and the least ${place(low)}.${covered(`every ${unit}${sound.alpha.length < diversity.alpha.length ? ' that did not fail' : ''}`, ' or more')}`,
  };
}

function figure(diversity: Diversity, view: View, caveats: string[]): Figure {
  const panels = Object.entries(MEASURE_AXES).map(([measure, axis]) => {
    return { axis, estimates: measureRows(diversity, measure) };
  });
  const rows = panels.flatMap(({ estimates }) =>
    view.members.map((member) => ({ ...estimates[member.index], class: member.class })),
  );
  return {
    kind: 'figure',
    id: 'alpha-diversity',
    title: `Alpha diversity${view.column === undefined ? '' : ` by ${view.column}`}`,
    level: view.level,
    caption:
      `Posterior mean and 95% interval for each ${view.unit}, beside the plain value from its ` +
      `counts (for coverage, Good’s estimate). Richness is at ${fixed(diversity.richnessDepth ?? NaN)} reads; its plain value is rarefied, and in a shallower ${view.unit} is the species seen. ` +
      'An interval may be narrower than its symbol.',
    caveats,
    drawing: byGroupPlot(view, panels),
    data: dataOf(['group', 'class', 'measure', 'observed', ...SUMMARY_COLUMNS, 'level'], rows),
  };
}

export function alphaSection({ run, diversity }: Results, view: View): Section | undefined {
  if (!diversity) return undefined;
  const filtered = run.kept[0].hyperparameters.detection !== undefined;
  const unmodelled = !filtered && lacksSingletons(run.study.table);
  const caveats = [filtered && DETECTION_CAVEAT, unmodelled && COVERAGE_CAVEAT].filter(
    (text) => text !== false,
  );
  const notes = [
    ...diversity.notes.filter((text) => text !== SHARING_NOTE),
    measuredCoverage('Shannon entropy'),
  ];
  return {
    id: 'alpha',
    title: 'Alpha diversity',
    findings: [finding(diversity, view, !unmodelled)],
    warnings: diversity.warnings,
    blocks: [
      paragraph(
        'Shannon entropy grows with the number of species and with their evenness. Inverse Simpson ' +
          'is the effective number of common species. Richness is the number of species that one common depth ' +
          'would show. Coverage is the share of a community that ' +
          'belongs to species already seen in it.',
      ),
      figure(diversity, view, caveats),
      // The --draws of `analyze` is another option, that of the fit.
      note(notes.join(' ').replaceAll('--draws', '`phibp report --draws`')),
    ],
  };
}
