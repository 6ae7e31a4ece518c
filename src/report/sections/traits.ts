import { z } from 'zod';
import { INTERCEPT } from '../../formula/design.js';
import { TRAIT_FAMILIES } from '../../traits/names.js';
import { TRAITS_FILES } from '../../run/names.js';
import { SUMMARY_COLUMNS } from '../../numeric/summary.js';
import { counted, quote } from '../../common/wording.js';
import { estimateInWords } from '../numbers.js';
import { dataOf, note, paragraph, type Finding, type Section } from '../section.js';
import type { Results } from '../types.js';
import { coefficientPlot, excludesZero } from './coefficients.js';
import { readSaved, sentences, summaryShape } from './saved.js';

const AXES = {
  binary: 'Log odds ratio',
  count: 'Log fold change',
  continuous: 'Change in the trait',
};

const overviewSchema = z.object({
  settings: z.object({ trait: z.string(), formula: z.string(), family: z.enum(TRAIT_FAMILIES) }),
  observations: z.number(),
  strains: z.number(),
  coefficients: z.array(
    z.object({ ...summaryShape, term: z.string(), p_positive: z.number().optional() }),
  ),
  notes: sentences,
  warnings: sentences,
});
type Overview = z.output<typeof overviewSchema>;

function findings({ settings: { trait } }: Overview, slopes: Overview['coefficients']): Finding[] {
  const onFitness = slopes.filter(({ term }) => /\b(?:relative_)?fitness\b/.test(term));
  const [first] = onFitness;
  let headline = `No clear link between ${quote(trait)} and the fitness of strains.`;
  if (onFitness.some(excludesZero)) {
    const verb = onFitness.length > 1 ? 'changes' : first.mean > 0 ? 'rises' : 'falls';
    headline = `The trait ${quote(trait)} ${verb} with the fitness of strains.`;
  }
  const detail = onFitness.map(
    (row) => `The coefficient of ${row.term} is ${estimateInWords(row)}.`,
  );
  return [{ headline, detail: detail.join(' ') }];
}

export function traitsSection(results: Results): Section | undefined {
  const overview = readSaved(results, TRAITS_FILES.overview, overviewSchema);
  if (!overview) return undefined;
  const { settings, coefficients, observations, strains } = overview;
  const slopes = coefficients.filter(
    ({ term, p_positive }) => term !== INTERCEPT && p_positive !== undefined,
  );
  return {
    id: 'traits',
    title: 'Traits of strains',
    findings: findings(overview, slopes),
    warnings: overview.warnings,
    blocks: [
      paragraph(
        `${counted(observations, 'value')} of ${quote(settings.trait)} from ${counted(strains, 'strain')} ` +
          `were regressed on ${settings.formula}. ${overview.notes.join(' ')}`,
      ),
      {
        kind: 'figure',
        id: 'trait-coefficients',
        title: `What goes with ${settings.trait}`,
        level: 'Across strains',
        caption: "The intervals include the uncertainty of every strain's fitness.",
        drawing: coefficientPlot(
          slopes.map((row) => ({ ...row, label: row.term })),
          AXES[settings.family],
        ),
        data: dataOf(['term', ...SUMMARY_COLUMNS, 'p_positive'], coefficients),
      },
      note(
        'Strains count as independent. If related strains share the trait, the intervals are too narrow.',
      ),
    ],
  };
}
