import { InputError } from '../common/errors.js';
import { mean, variance } from '../numeric/summary.js';
import { asNumbers, notNumbers } from '../table/columns.js';
import { isNumeric } from '../table/text/numbers.js';
import { quote, quoteList } from '../common/wording.js';
import type { Frame } from './frame.js';
import type { Transform, Variable } from './parse.js';

/** A variable whose type, levels and scaling were learnt from data, and hold for any later rows. */
export type Coding =
  | { kind: 'numeric'; variable: Variable; transform(value: number): number }
  | {
      kind: 'categorical';
      variable: Variable;
      /** The reference level comes first. */
      levels: string[];
    };

const FUNCTIONS: Record<Exclude<Transform, 'scale'>, (value: number) => number> = {
  log: Math.log,
  log2: Math.log2,
  log10: Math.log10,
  log1p: Math.log1p,
  sqrt: Math.sqrt,
};

/** In alphabetical order whatever the case, with "lane 2" before "lane 10". */
export function distinctLevels(values: readonly string[]): string[] {
  return [...new Set(values)].sort(new Intl.Collator('en', { numeric: true }).compare);
}

/** `sample "a" has "x"`, for the first few of the given rows. */
function offenders(frame: Frame, values: readonly string[], rows: number[]): string {
  const shown = rows
    .slice(0, 5)
    .map((row) => `${frame.noun} ${quote(frame.ids[row])} has ${quote(values[row])}`);
  return shown.join(', ') + (rows.length > 5 ? `, and ${rows.length - 5} more` : '');
}

function rowsWhere<T>(values: ArrayLike<T>, test: (value: T) => boolean): number[] {
  return Array.from(values).flatMap((value, row) => (test(value) ? [row] : []));
}

/** A column as numbers, with a decimal point or a decimal comma. */
export function readNumbers(frame: Frame, name: string, cure: string): Float64Array {
  if (frame.declaredType?.(name) === 'categorical') throw notNumbers(name, frame.flag);
  const values = frame.column(name);
  const strays = rowsWhere(values, (text) => !isNumeric(text));
  if (strays.length > 0) {
    throw new InputError(
      `${frame.flag}: the column ${quote(name)} should hold numbers, but ` +
        `${offenders(frame, values, strays)}. ${cure}`,
    );
  }
  return asNumbers(
    values,
    (row) => `${frame.flag}: the column ${quote(name)} of ${frame.noun} ${quote(frame.ids[row])}`,
  );
}

export function learnCoding(variable: Variable, frame: Frame): Coding {
  const values = frame.column(variable.column);
  const levels = distinctLevels(values);
  if (levels.length < 2) {
    throw new InputError(
      `${frame.flag}: every ${frame.noun} has ${quote(levels[0])} in the column ` +
        `${quote(variable.column)}, so its effect cannot be estimated. Leave it out of the formula.`,
    );
  }
  // A few words among many numbers ("<0.5", "n.d.") are slips, not categories.
  const numbers = levels.filter((level) => isNumeric(level)).length;
  const guessed = 2 * numbers > levels.length ? 'numeric' : 'categorical';
  const type = frame.declaredType?.(variable.column) ?? guessed;
  const numeric = variable.transforms.length > 0 || type === 'numeric';
  return numeric && !variable.factor
    ? numericCoding(variable, frame)
    : { kind: 'categorical', variable, levels: referenceFirst(levels, variable, frame) };
}

function referenceFirst(levels: string[], variable: Variable, frame: Frame): string[] {
  const reference = variable.factor?.reference ?? levels[0];
  if (!levels.includes(reference)) {
    throw new InputError(
      `${frame.flag}: the column ${quote(variable.column)} has no level ${quote(reference)}. ` +
        `Choose the reference from ${quoteList(levels, 20)}.`,
    );
  }
  return [reference, ...levels.filter((level) => level !== reference)];
}

function numericCoding(variable: Variable, frame: Frame): Coding {
  const cure = `Correct them, or write factor(${quote(variable.column)}) to read categories.`;
  const raw = readNumbers(frame, variable.column, cure);
  let transform = (value: number) => value;
  for (const name of variable.transforms) {
    const before = transform;
    const step = name === 'scale' ? standardiser(raw.map(before)) : FUNCTIONS[name];
    transform = (value) => step(before(value));
  }
  return { kind: 'numeric', variable, transform };
}

/** Values that are not finite stay so, and are reported by name when the rows are coded. */
function standardiser(values: Float64Array): (value: number) => number {
  const finite = values.filter(Number.isFinite);
  const [centre, sd] = [mean(finite), Math.sqrt(variance(finite))];
  return (value) => (value - centre) / sd;
}

/** The transformed value of each row, or the index of its level. */
export function codeRows(coding: Coding, frame: Frame): Float64Array {
  const { column, label } = coding.variable;
  const values = frame.column(column);
  if (coding.kind === 'numeric') {
    const coded = readNumbers(frame, column, 'Correct them.').map(coding.transform);
    const undefinedRows = rowsWhere(coded, (value) => !Number.isFinite(value));
    if (undefinedRows.length === 0) return coded;
    throw new InputError(
      `${frame.flag}: ${quote(label)} is undefined where ${offenders(frame, values, undefinedRows)}. ` +
        'Correct the values, or use log1p() if zeros are real.',
    );
  }
  const index = new Map(coding.levels.map((level, position) => [level, position]));
  const unknown = rowsWhere(values, (text) => !index.has(text));
  if (unknown.length === 0) return Float64Array.from(values, (text) => index.get(text) ?? 0);
  throw new InputError(
    `${frame.flag}: in the column ${quote(column)}, ${offenders(frame, values, unknown)}, which ` +
      `the fit has not seen. Choose from ${quoteList(coding.levels, 20)}.`,
  );
}
