import { InputError } from '../common/errors.js';
import { tableLines } from '../common/delimited.js';
import { SUMMARY_COLUMNS } from '../numeric/summary.js';
import type { KeptDraw, ParameterSummary, Run } from '../run/types.js';
import { printable, quote, quoteList } from '../common/wording.js';
import { describeDesign, designMatrix } from '../formula/design.js';
import type { Frame } from '../formula/frame.js';
import { readNumbers } from '../formula/variables.js';
import { describeEstimate, DIAGNOSTIC_COLUMNS } from '../diagnostics/estimate.js';
import {
  exposureModel,
  logExposures,
  NOISE_TERM,
  type ExposureModel,
} from '../sampler/exposure/model.js';
import { logSumExp } from '../numeric/special.js';

const FLAG = '--covariates';
/** More coefficients than this are left to the file. */
const MOST_DESCRIBED = 12;

/** A row of exposure-effects.tsv: a change in log exposure per unit of a column of the design. */
export interface ExposureEffect extends ParameterSummary {
  term: string;
}

/** The coefficients of the run's exposure formula; none if it has no formula. */
export function exposureEffects(run: Run): ExposureEffect[] {
  if (run.settings.exposureFormula === undefined) return [];
  const parameters = exposureModel(run, run.settings).blocks.flatMap((block) => block.parameters);
  const terms = new Map(parameters.map(({ name, term }) => [name, term]));
  return run.summary.flatMap((row) => {
    const term = terms.get(row.parameter);
    return term === undefined ? [] : [{ ...row, term }];
  });
}

export function exposureLines(run: Run): Iterable<string> {
  const columns = ['parameter', 'group', 'term', ...SUMMARY_COLUMNS] as const;
  return tableLines([...columns, ...DIAGNOSTIC_COLUMNS], exposureEffects(run));
}

export function describeExposure(run: Run): string[] {
  const effects = exposureEffects(run);
  if (effects.length === 0) return [];
  const lines = effects.map(({ term, group, ...summary }) => {
    const what = term === NOISE_TERM ? 'Unexplained scatter of depth' : printable(term);
    return `  ${what}${group ? ` in ${quote(group)}` : ''}: ${describeEstimate(summary)}.`;
  });
  const reading = describeDesign(exposureModel(run, run.settings).design).join(' ');
  return [
    `Effects on the log of a sample's exposure are in exposure-effects.tsv. ${reading}`,
    ...(lines.length <= MOST_DESCRIBED ? lines : []),
  ];
}

/** The metadata of a sample that is yet to be taken, by column. */
export type Covariates = Readonly<Record<string, string | number>>;

function futureFrame({ design, offsetColumn }: ExposureModel, covariates: Covariates): Frame {
  const used = design.codings.map(({ variable }) => variable.column);
  const needed = [...new Set(offsetColumn === undefined ? used : [...used, offsetColumn])];
  const given = new Map(Object.entries(covariates).map(([name, value]) => [name, String(value)]));
  const unknown = [...given.keys()].filter((name) => !needed.includes(name));
  const lacking = needed.filter((name) => !given.get(name)?.trim());
  if (unknown.length + lacking.length > 0) {
    const problem =
      unknown.length > 0
        ? `the run's exposure does not depend on ${quoteList(unknown)}`
        : `there is no value for ${quoteList(lacking)}`;
    throw new InputError(`${FLAG}: ${problem}. Give COLUMN=VALUE for ${quoteList(needed, 20)}.`);
  }
  const column = (name: string) => [given.get(name)?.trim() ?? ''];
  return { flag: FLAG, noun: 'sample', ids: ['to come'], column };
}

function futureOffset({ offsetColumn }: ExposureModel, frame: Frame): number {
  if (offsetColumn === undefined) return 0;
  const [known] = readNumbers(frame, offsetColumn, 'Give a number above 0.');
  if (known > 0) return Math.log(known);
  throw new InputError(`${FLAG}: ${quote(offsetColumn)} must be above 0.`);
}

/** For each draw, the exposure that one more sample with these covariates has in each group. */
export function futureExposure(run: Run, covariates: Covariates): (draw: KeptDraw) => Float64Array {
  if (run.settings.exposureFormula === undefined) {
    throw new InputError(`${FLAG} needs a run that was fitted with --exposure-formula.`);
  }
  const model = exposureModel(run, run.settings);
  const frame = futureFrame(model, covariates);
  const future = {
    reads: new Float64Array(1),
    offsets: Float64Array.of(futureOffset(model, frame)),
    matrix: designMatrix(model.design, frame),
  };
  const byName = new Map(run.draws.map(({ name, chains }) => [name, chains]));
  return ({ chain, draw }) =>
    run.counts.exposure.map((total, j) => {
      const { parameters } = model.blocks[model.blocks.length > 1 ? j : 0];
      const beta = parameters.map(({ name }) => byName.get(name)?.[chain][draw] ?? NaN);
      const [logFuture] = logExposures(future, beta);
      return total * Math.exp(logFuture - logSumExp(logExposures(model.groups[j], beta)));
    });
}
