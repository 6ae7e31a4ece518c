import { tableLines } from '../common/delimited.js';
import { counted, printable } from '../common/wording.js';
import { describeEstimate, DIAGNOSTIC_COLUMNS, SIGNED_COLUMNS } from '../diagnostics/estimate.js';
import { TRAITS_FILES } from '../run/names.js';
import type { Traits } from './types.js';

export function traitsFiles(result: Traits): Record<string, Iterable<string>> {
  const { trait } = result.settings;
  return {
    [TRAITS_FILES.coefficients]: tableLines(
      ['trait', 'term', ...SIGNED_COLUMNS, ...DIAGNOSTIC_COLUMNS],
      result.coefficients.map((row) => ({ trait, ...row })),
    ),
    [TRAITS_FILES.overview]: [`${JSON.stringify(result, null, 2)}\n`],
  };
}

/** The findings in plain words, one sentence a line. */
export function describeTraits({
  settings,
  observations,
  strains,
  coefficients,
}: Traits): string[] {
  return [
    `Fitted ${counted(observations, 'value')} of ${printable(settings.trait)} from ` +
      `${counted(strains, 'strain')}, with the uncertainty of their fitness.`,
    ...coefficients.map((row) => `  ${printable(row.term)}: ${describeEstimate(row)}.`),
  ];
}
