import { exposureModel, NOISE_TERM } from '../../sampler/exposure/model.js';
import { exposureEffects } from '../../posterior/exposure.js';
import { describeDesign } from '../../formula/design.js';
import { EXPOSURE_FILE } from '../../run/names.js';
import { SUMMARY_COLUMNS } from '../../numeric/summary.js';
import { estimateInWords, fixed } from '../numbers.js';
import { dataOf, note, paragraph, type Figure, type Section } from '../section.js';
import type { Results } from '../types.js';
import { coefficientPlot } from './coefficients.js';

const MOST_ROWS = 48;

export function exposureSection({ run }: Results): Section | undefined {
  const all = exposureEffects(run);
  if (all.length === 0) return undefined;
  const { exposureFormula, exposureScope } = run.settings;
  const { design } = exposureModel(run, run.settings);
  const byGroup = exposureScope === 'group';
  const each = Math.max(1, Math.floor(MOST_ROWS / design.columns.length));
  const rows = design.columns
    .flatMap(({ name }) => all.filter(({ term }) => term === name).slice(0, each))
    .slice(0, MOST_ROWS)
    .map((row) => ({
      ...row,
      ...(byGroup ? { label: row.group, heading: row.term } : { label: row.term }),
    }));
  const noise = all.filter(({ term }) => term === NOISE_TERM);
  const total = all.length - noise.length;
  const cut =
    rows.length < total ? ` ${fixed(rows.length)} of ${fixed(total)} coefficients are drawn.` : '';
  const figure: Figure = {
    kind: 'figure',
    id: 'exposure-effects',
    title: 'What changes the exposure of a sample',
    level: byGroup ? 'Per group' : 'Shared by all groups',
    caption: `A coefficient of 0.69 doubles the reads expected of every species in a sample.${cut}`,
    caveats: run.warnings.filter((warning) => warning.includes('--exposure-noise')),
    drawing: coefficientPlot(rows, 'Change in log exposure'),
    data: dataOf(['parameter', 'group', 'term', ...SUMMARY_COLUMNS], all),
  };
  const scatter =
    noise.length === 1
      ? ` Depths scatter round the formula with a coefficient of variation of ${estimateInWords(noise[0])}.`
      : '';
  return {
    id: 'exposure',
    title: 'Technical variation',
    blocks: [
      paragraph(
        `Within each group, exposure follows ${exposureFormula}. ${describeDesign(design).join(' ')}${scatter}`,
      ),
      figure,
      note(
        `Only differences between samples of one group inform these coefficients. ${EXPOSURE_FILE} lists them.`,
      ),
    ],
  };
}
