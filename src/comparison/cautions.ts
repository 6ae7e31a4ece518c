// What can make classes seem to differ when their communities do not.
import { placesOf } from '../common/places.js';
import { shellQuote } from '../common/shell.js';
import { quote, withCommas } from '../common/wording.js';
import { repeatWarning } from '../formula/repeats.js';
import { median, sum } from '../numeric/summary.js';
import { groupDepths } from '../posterior/failed.js';
import type { Run } from '../run/types.js';
import { declaredType } from '../table/columns.js';
import { isNumeric } from '../table/text/numbers.js';
import type { Study } from '../table/types.js';
import { isPooled } from './columns.js';

/** Median depths this far apart are worth a warning. */
const DEPTH_RATIO = 3;
/** Habitats follow the classes if knowing them spares this share of wrong guesses at the class. */
const OVERLAP = 0.5;

export const DEPTH = 'depth';

/** A reason to doubt what is found about one column. */
export interface Caution {
  kind: 'depth' | 'habitat' | 'repeats';
  column: string;
  text: string;
}

export interface Tested {
  column: string;
  /** The run's groups in each class, or in each half of a number's values, by a phrase for it. */
  split: Map<string, number[]>;
  adjustedFor: readonly string[];
}

/** A column's name as a formula takes it. */
const asTerm = (column: string) => (/^[a-z][\w.]*$/i.test(column) ? column : `\`${column}\``);

export function numericCaution(study: Study, by: string, labels: readonly string[]): string[] {
  const values = [...new Set(labels)];
  if (values.length <= 2 || declaredType(study, by) === 'categorical') return [];
  if (!values.every((value) => isNumeric(value))) return [];
  return [
    `${quote(by)} holds numbers, and --by takes each of its ${values.length} values for a class. ` +
      `To test for a trend, give --formula ${shellQuote(`~ ${asTerm(by)}`)}.`,
  ];
}

function depthCaution({ counts }: Run, { column, split, adjustedFor }: Tested): string[] {
  if (column === DEPTH || adjustedFor.includes(DEPTH)) return [];
  const depths = groupDepths(counts);
  const medians = Array.from(split, ([name, groups]) => {
    return { name, reads: Math.round(median(groups.map((j) => depths[j]))) };
  }).sort((a, b) => a.reads - b.reads);
  const [low, high] = [medians[0], medians[medians.length - 1]];
  if (high.reads < DEPTH_RATIO * low.reads) return [];
  const terms = [column, ...adjustedFor].map(asTerm).join(' + ');
  return [
    `Depth differs with ${quote(column)}: the median is ${withCommas(high.reads)} reads in ` +
      `${high.name} and ${withCommas(low.reads)} in ${low.name}. The model allows for depth, but ` +
      'not for what may come with it, such as another run or kit. To adjust for it, give ' +
      `--formula ${shellQuote(`~ ${terms} + log(${DEPTH})`)}.`,
  ];
}

/** Goodman and Kruskal's λ, for guessing the first label from the second. */
function predictability(labels: number[], clues: number[]): number {
  const commonest = (some: number[]) =>
    Math.max(...Array.from(placesOf(some).values(), ({ length }) => length));
  const informed = [...placesOf(clues).values()].map((at) => commonest(at.map((i) => labels[i])));
  const blind = commonest(labels);
  return blind < labels.length ? (sum(informed) - blind) / (labels.length - blind) : 0;
}

/**
 * Samples of one habitat borrow from each other, so habitats that were named after the classes
 * make the classes differ. Those found from the counts know nothing of the labels, and cannot.
 */
function habitatCaution({ settings, counts }: Run, tested: Tested, subject?: string): string[] {
  const { habitat = 'none' } = settings;
  const { column, split, adjustedFor } = tested;
  if (!counts.habitats || ['none', 'auto', subject, ...adjustedFor].includes(habitat)) return [];
  const { ofGroup } = counts.habitats;
  const classes = [...split.values()].flatMap((groups, k) => groups.map(() => k));
  const habitats = [...split.values()].flat().map((j) => ofGroup[j]);
  const overlap = Math.max(predictability(classes, habitats), predictability(habitats, classes));
  if (habitat !== column && overlap < OVERLAP) return [];
  const source = habitat === column ? 'the same column' : `${quote(habitat)}, which follows it`;
  return [
    `${quote(column)} is tested, but the fit took its habitats from ${source}. ` +
      'Samples of a habitat borrow from each other, which alone can make them seem to differ from ' +
      'the rest: the p-values are too small. Fit again with --habitat auto or none.',
  ];
}

/** For samples that are taken as independent. `matrix` has one entry for each of `groups`. */
export function repeatCautions(
  run: Run,
  columns: readonly string[],
  groups: readonly number[],
  matrix: readonly Float64Array[],
): Caution[] {
  if (isPooled(run)) return [];
  const place = new Map(groups.map((group, i) => [group, i]));
  const bySample = matrix.map((values) =>
    Float64Array.from(run.counts.sampleGroup, (group) => values[place.get(group) ?? -1] ?? 0),
  );
  return repeatWarning(run.study, columns, bySample).flatMap((text) =>
    columns.map((column) => ({ kind: 'repeats' as const, column, text })),
  );
}

export function confounders(run: Run, tested: Tested, subject?: string): Caution[] {
  const { column } = tested;
  return [
    ...habitatCaution(run, tested, subject).map((text) => ({
      kind: 'habitat' as const,
      column,
      text,
    })),
    ...depthCaution(run, tested).map((text) => ({ kind: 'depth' as const, column, text })),
  ];
}
