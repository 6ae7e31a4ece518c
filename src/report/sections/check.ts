import type { FrequencyCheck, FrequencyRow, KsRow } from '../../evaluation/types.js';
import { SUMMARY_COLUMNS } from '../../numeric/summary.js';
import { filterOf } from '../../posterior/depth/filter.js';
import { counted } from '../../common/wording.js';
import type { View } from '../classes.js';
import { fixed, interval, percent } from '../numbers.js';
import { grid, stacked } from '../plots/drawing.js';
import { frequencyPanel } from '../plots/frequencies.js';
import { OBSERVED_KEY } from '../plots/intervals.js';
import { legend } from '../plots/legend.js';
import { shortenAll } from '../plots/text.js';
import { FIGURE_WIDTH, PLAIN } from '../plots/theme.js';
import { dataOf, note, paragraph, type Figure, type Finding, type Section } from '../section.js';
import type { Results } from '../types.js';

const GROUPS_SHOWN = 5;
/** Counts up to this are the rare ones, on which forecasts rest. */
const RARE = 10;
/** Of 95% intervals, fewer than this share holding the truth is taken as a misfit. */
const LEAST_HELD = 0.85;

const isHeld = (row: FrequencyRow) => row.observed >= row['q2.5'] && row.observed <= row['q97.5'];

const singletonsOf = ({ frequencies }: FrequencyCheck) =>
  frequencies.filter(({ group }) => group === '')[0];

/** Whether the model expects more or fewer singletons than the study has, if it plainly does. */
export function singletonMisfit(check: FrequencyCheck): 'more' | 'fewer' | undefined {
  const row = singletonsOf(check);
  if (isHeld(row)) return undefined;
  return row.observed < row.mean ? 'more' : 'fewer';
}

function finding(check: FrequencyCheck, { unit }: View): Finding {
  // The bins of large counts are mostly empty, and hold the truth whatever the model.
  const rare = check.frequencies.filter(({ group, to }) => group !== '' && to <= RARE);
  const held = rare.filter(isHeld).length / rare.length;
  const [once, misfit] = [singletonsOf(check), singletonMisfit(check)];
  let headline = 'The model reproduces the pattern of rare counts.';
  if (misfit) {
    headline = `The model expects ${misfit} singletons than the table has.`;
  } else if (held < LEAST_HELD) {
    headline = 'The model misses part of the pattern of rare counts.';
  }
  return {
    headline,
    detail:
      `The study has ${fixed(once.observed)} species with a single read, and simulated tables ` +
      `have ${interval(once, 0)}. Within ${unit}s, the number of species with 1, 2, …, ${RARE} ` +
      `reads is inside the simulated 95% interval in ${percent(held)} of cases.`,
  };
}

/** From the best fit to the worst, at even steps. */
function spreadOfFits(ks: readonly KsRow[]): KsRow[] {
  const sorted = ks.filter(({ group }) => group !== '').sort((a, b) => a.mean - b.mean);
  if (sorted.length <= GROUPS_SHOWN) return sorted.length === 1 ? [] : sorted;
  const step = (sorted.length - 1) / (GROUPS_SHOWN - 1);
  return Array.from({ length: GROUPS_SHOWN }, (_, i) => sorted[Math.round(i * step)]);
}

function figure(check: FrequencyCheck, view: View): Figure {
  const groups = ['', ...spreadOfFits(check.ks).map(({ group }) => group)];
  const columns = groups.length === 4 ? 2 : Math.min(groups.length, 3);
  const width = FIGURE_WIDTH / columns;
  const titles = shortenAll(
    groups.map((group) => group || 'Whole study'),
    width - 80,
    true,
  );
  const rows = groups.map((name) => check.frequencies.filter(({ group }) => group === name));
  const panels = rows.map((some, i) =>
    frequencyPanel({
      title: titles[i],
      series: [{ rows: some, style: PLAIN }],
      width,
      rank: view.rank,
    }),
  );
  const keys = legend([
    OBSERVED_KEY,
    { label: 'Mean of simulated tables', look: 'line', style: PLAIN },
    { label: '95% interval', look: 'band', style: PLAIN },
  ]);
  const total = check.ks.filter(({ group }) => group !== '').length;
  const chosen =
    total > GROUPS_SHOWN
      ? `${GROUPS_SHOWN} of the ${counted(total, view.unit)}`
      : `the ${view.unit}s`;
  return {
    kind: 'figure',
    id: 'frequencies',
    title: 'Frequencies of frequencies',
    level: `Whole study; ${view.level.toLowerCase()}`,
    caption:
      'The number of species with each count, on log axes. Counts above 10 are binned, and a bin ' +
      'is divided by its width; a cross marks a bin with none. Values below half a species are drawn at a half.' +
      (groups.length > 1
        ? ` After the whole study come ${chosen}, from the best fit to the worst.`
        : ''),
    drawing: stacked([keys, grid(panels, columns)]),
    data: dataOf(['group', 'from', 'to', 'observed', ...SUMMARY_COLUMNS], rows.flat()),
  };
}

export function checkSection({ run, frequencies }: Results, view: View): Section | undefined {
  if (!frequencies) return undefined;
  const filtered = filterOf(run.kept) ? ', and filtered by its curve of detection' : '';
  return {
    id: 'check',
    title: 'Does the model fit?',
    findings: [finding(frequencies, view)],
    blocks: [
      paragraph(
        `${counted(frequencies.draws, 'table')} were simulated from the fitted model${filtered}. Where it ` +
          'fits, the observed points lie in the band. A misfit at counts of 1 or 2 bears on ' +
          'coverage and forecasts more than on Shannon entropy or distances.',
      ),
      figure(frequencies, view),
      note(
        'The mean Kolmogorov–Smirnov distance between observed and simulated counts is ' +
          `${fixed(frequencies.meanKs, 3)}; 0 is a perfect match. This check reuses the fitted ` +
          'table. `phibp split` and `phibp evaluate` make a stricter one on held-out reads.',
      ),
    ],
  };
}
