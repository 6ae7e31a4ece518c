import { InputError } from '../common/errors.js';
import type { Normal } from '../model/priors.js';
import { mean, variance } from '../numeric/summary.js';
import { isNumeric } from '../table/text/numbers.js';
import { printable, quote, quoteList } from '../common/wording.js';
import type { Frame } from '../formula/frame.js';
import { distinctLevels, readNumbers } from '../formula/variables.js';
import type { TraitFamily } from './names.js';
import { positiveLogPmf, shapeOf, zeroLogPmf } from '../model/negative-binomial.js';
import { softplus } from '../numeric/special.js';

/** A trait's values and their law. A predictor η stands for `centre + scale × η` of the user's. */
export interface Response {
  family: TraitFamily;
  centre: number;
  scale: number;
  /** The log of the residual sd or of the dispersion, where the family has one. */
  spread?: { term: string; prior: Normal };
  /** The log-likelihood of one row given its predictor, up to a constant. */
  law(logSpread: number): (row: number, predictor: number) => number;
  note: string;
}

/** Of two labels, one of these means that the trait is absent, wherever the alphabet puts it. */
const NEGATIVE = /^(?:-|0|f|false|n|no|neg|negative|absent|none|non.+|susceptible|sensitive)$/i;

function binary(name: string, values: readonly string[], levels: string[]): Response {
  if (levels.length !== 2) {
    throw new InputError(
      `The trait ${quote(name)} has ${levels.length} values (${quoteList(levels)}), and a binary ` +
        'trait has two. Recode it as two classes, or as numbers.',
    );
  }
  const [no, yes] = NEGATIVE.test(levels[1]) ? levels.toReversed() : levels;
  const signs = values.map((value) => (value === yes ? -1 : 1));
  return {
    family: 'binary',
    centre: 0,
    scale: 1,
    law: () => (row, predictor) => -softplus(signs[row] * predictor),
    note: `${printable(name)} is binary: coefficients are log odds of ${quote(yes)} against ${quote(no)}.`,
  };
}

function isCount(value: number): boolean {
  return Number.isInteger(value) && value >= 0;
}

function count(name: string, counts: Float64Array, frame: Frame): Response {
  const stray = counts.findIndex((value) => !isCount(value));
  if (stray >= 0) {
    throw new InputError(
      `The trait ${quote(name)} of ${quote(frame.ids[stray])} is ${counts[stray]}, which is not a ` +
        'count. Correct it, or use --family continuous.',
    );
  }
  const centre = Math.log(mean(counts));
  return {
    family: 'count',
    centre,
    scale: 1,
    spread: { term: '(dispersion)', prior: { mean: -1, sd: 2 } },
    law(logDispersion) {
      const shape = shapeOf(logDispersion);
      return (row, predictor) =>
        counts[row] > 0
          ? positiveLogPmf(counts[row], centre + predictor, shape)
          : zeroLogPmf(centre + predictor, shape);
    },
    note: `${printable(name)} is a count: coefficients are natural-log fold changes in its mean.`,
  };
}

function continuous(name: string, numbers: Float64Array): Response {
  const [centre, scale] = [mean(numbers), Math.sqrt(variance(numbers))];
  const standard = numbers.map((value) => (value - centre) / scale);
  return {
    family: 'continuous',
    centre,
    scale,
    spread: { term: '(sd)', prior: { mean: -0.5, sd: 1.5 } },
    law(logSd) {
      const precision = Math.exp(-2 * logSd);
      return (row, predictor) => -logSd - 0.5 * precision * (standard[row] - predictor) ** 2;
    },
    note: `${printable(name)} is continuous: coefficients are in its own units.`,
  };
}

/** Two values make a binary trait, whole numbers from 0 a count, and other numbers a continuous one. */
export function readResponse(frame: Frame, name: string, family?: TraitFamily): Response {
  const values = frame.column(name);
  const levels = distinctLevels(values);
  const words = 2 * levels.filter((level) => isNumeric(level)).length <= levels.length;
  const isBinary = family ? family === 'binary' : levels.length === 2 || words;
  const numbers = isBinary ? undefined : readNumbers(frame, name, 'Correct them.');
  if (levels.length < 2 || numbers?.every((value) => value === numbers[0])) {
    throw new InputError(
      `The trait ${quote(name)} is ${quote(levels[0])} for every strain, so there is nothing to explain.`,
    );
  }
  if (!numbers) return binary(name, values, levels);
  const isCounted = family ? family === 'count' : numbers.every(isCount);
  return isCounted ? count(name, numbers, frame) : continuous(name, numbers);
}
