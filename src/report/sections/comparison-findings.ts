import type { Comparison, ComparisonRow } from '../../comparison/types.js';
import { counted } from '../../common/wording.js';
import { named } from '../cells.js';
import { estimateInWords, extremes, fixed } from '../numbers.js';
import type { Finding } from '../section.js';

/** The share of 95% intervals that exclude zero when nothing differs. */
const BY_CHANCE = 0.05;
/** A class of at most this many subjects gets a caveat. */
const FEW = 3;

export function rowsOf({ rows }: Comparison, measure: string, quantity: ComparisonRow['quantity']) {
  return rows.filter((row) => row.measure === measure && row.quantity === quantity);
}

const excludesZero = (row: ComparisonRow) => row['q2.5'] > 0 || row['q97.5'] < 0;
const pairOf = (row: ComparisonRow) => `${named(row.other)} and ${named(row.class)}`;
const NOT_SAME = 'That does not show that they are the same.';

function manyPairs(what: string, clear: number, pairs: number, by: string): string {
  const classes = `classes of ${named(by)}`;
  if (clear === 0) return `No clear difference in ${what} between the ${classes}.`;
  if (clear <= BY_CHANCE * pairs) {
    return `The ${classes} differ in ${what} no more often than chance would have it.`;
  }
  const which = clear === pairs ? `all ${fixed(pairs)}` : `${fixed(clear)} of the ${fixed(pairs)}`;
  return `The ${classes} differ in ${what} in ${which} pairs.`;
}

function diversityFinding(comparison: Comparison): Finding {
  const differences = rowsOf(comparison, 'shannon', 'difference');
  const [low, high] = extremes(rowsOf(comparison, 'shannon', 'class_mean'), ({ mean }) => mean);
  if (differences.length > 1) {
    const clear = differences.filter(excludesZero).length;
    return {
      headline: manyPairs('Shannon diversity', clear, differences.length, comparison.by),
      detail:
        `The class mean of Shannon entropy is highest in ${named(high.class)}, at ` +
        `${estimateInWords(high)}, and lowest in ${named(low.class)}, at ${estimateInWords(low)}. ` +
        `The intervals are not adjusted for the ${counted(differences.length, 'pair')}.`,
    };
  }
  const [row] = differences;
  const detail =
    `The class mean of Shannon entropy is ${fixed(high.mean, 2)} in ${named(high.class)} and ` +
    `${fixed(low.mean, 2)} in ${named(low.class)}; ${named(row.class)} minus ${named(row.other)} ` +
    `is ${estimateInWords(row)}.`;
  return excludesZero(row)
    ? {
        headline: `Shannon diversity is higher in ${named(high.class)} than in ${named(low.class)}.`,
        detail,
      }
    : {
        headline: `No clear difference in Shannon diversity between ${pairOf(row)}.`,
        detail: `${detail} ${NOT_SAME}`,
      };
}

function compositionFinding(comparison: Comparison): Finding[] {
  const rows = rowsOf(comparison, 'bray_curtis', 'between_minus_within');
  if (rows.length === 0) return [];
  const clear = rows.filter((row) => row['q2.5'] > 0).length;
  const [closest, farthest] = extremes(rows, ({ mean }) => mean);
  const gap = 'The mean Bray–Curtis distance between classes, less that within them, is';
  if (rows.length > 1) {
    const detail =
      `${gap} largest for ${pairOf(farthest)}, at ${estimateInWords(farthest)}, and smallest ` +
      `for ${pairOf(closest)}, at ${estimateInWords(closest)}.`;
    return [{ headline: manyPairs('composition', clear, rows.length, comparison.by), detail }];
  }
  const detail = `${gap} ${estimateInWords(farthest)}.`;
  return [
    clear > 0
      ? { headline: `The composition differs between ${pairOf(farthest)}.`, detail }
      : { headline: `No clear difference in composition between ${pairOf(farthest)}.`, detail },
  ];
}

function sizeCaveats(comparison: Comparison): string[] {
  const [smallest] = extremes(rowsOf(comparison, 'shannon', 'class_mean'), (row) => row.subjects);
  if (smallest.subjects > FEW) return [];
  const units = counted(smallest.subjects, comparison.subject === undefined ? 'sample' : 'subject');
  return [
    `With only ${units} in a class the intervals are wide, and even a large difference may not show as clear.`,
  ];
}

export function comparisonFindings(comparison: Comparison): Finding[] {
  const design =
    comparison.subject === undefined
      ? 'Samples count as independent; if several come from one subject, give --subject.'
      : `Samples with one ${named(comparison.subject)} count as one subject.`;
  const first = diversityFinding(comparison);
  const opening = {
    ...first,
    detail: `${first.detail} ${design}`,
    caveats: sizeCaveats(comparison),
  };
  return [opening, ...compositionFinding(comparison)];
}
