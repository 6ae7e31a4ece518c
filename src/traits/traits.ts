import type { z } from 'zod';
import { InputError } from '../common/errors.js';
import { checkRules, oneOf, TASK_RULES, text, whole } from '../common/option-rules.js';
import { pacer } from '../common/pace.js';
import type { TaskOptions } from '../common/progress.js';
import { DEFAULT_SEED, Stream } from '../random/stream.js';
import type { Run } from '../run/types.js';
import type { InputFile } from '../table/options.js';
import { Remarks } from '../table/remarks.js';
import { counted, quote, quoteList } from '../common/wording.js';
import { describeDesign, INTERCEPT } from '../formula/design.js';
import { parseFormula, usesColumn, type Formula } from '../formula/parse.js';
import { estimate, hasMixed, MIXING_TARGET, signedEstimate } from '../diagnostics/estimate.js';
import { TRAIT_FAMILIES, TRAITS_DEFAULTS } from './names.js';
import { USE } from '../random/purposes.js';
import { observedClusters } from '../run/strains.js';
import { TraitChain } from './chain.js';
import { readResponse, type Response } from './family.js';
import { rowFrame } from './frames.js';
import { traitDesign, type TraitDesign } from './model.js';
import { readTraits, type TraitTable } from './read.js';
import type { TraitCoefficient, Traits, TraitsOptions, TraitsSettings } from './types.js';

const RULES = {
  ...TASK_RULES,
  trait: text,
  formula: text,
  family: oneOf(TRAIT_FAMILIES),
  chains: whole(1, 1024),
  warmup: whole(0, 100_000),
  draws: whole(4, 100_000),
  seed: whole(0),
} satisfies Record<keyof TraitsOptions, z.ZodType>;

/** Regresses a trait of strains on their fitness and on covariates of their groups. */
export async function traits(
  run: Run,
  file: InputFile,
  options: TraitsOptions = {},
): Promise<Traits> {
  checkRules(RULES, options);
  const { formula = TRAITS_DEFAULTS.formula } = options;
  const parsed = parseFormula(formula);
  const clusters = observedClusters(run.study, run.settings);
  const remarks = new Remarks();
  const groups = { names: run.counts.groupNames, groupBy: run.settings.groupBy };
  const read = await readTraits(file, clusters, groups, remarks);
  const trait = chooseTrait(read, parsed, options.trait);
  const table = withTrait(read, trait, remarks);
  const response = readResponse(rowFrame(table), trait, options.family);
  const design = traitDesign(run, clusters, table, parsed.terms);
  const settings = {
    trait,
    formula,
    family: response.family,
    chains: options.chains ?? TRAITS_DEFAULTS.chains,
    warmup: options.warmup ?? TRAITS_DEFAULTS.warmup,
    draws: options.draws ?? TRAITS_DEFAULTS.draws,
    seed: options.seed ?? DEFAULT_SEED,
  };

  const points = await sample(
    (stream) => new TraitChain(run, design, response, stream),
    settings,
    options,
  );
  const coefficients = summariseCoefficients(points, design, response);
  const strains = new Set(table.rows.map(({ strain }) => strain)).size;
  return {
    settings,
    observations: table.rows.length,
    strains,
    coefficients,
    notes: [...remarks.notes, response.note, ...describeDesign(design.design)],
    warnings: [
      ...remarks.warnings,
      ...copiedTraitWarning(table, trait, strains),
      ...mixingWarning(coefficients, settings),
    ],
  };
}

function chooseTrait({ place, names }: TraitTable, formula: Formula, given?: string): string {
  const { response = given, terms } = formula;
  if (given !== undefined && response !== given) {
    throw new InputError(`--trait is ${quote(given)}, but the formula starts with another name.`);
  }
  const free = names.filter((name) => !usesColumn(terms, name));
  if (response === undefined ? free.length === 1 : free.includes(response))
    return response ?? free[0];
  if (free.length === 0) {
    throw new InputError(`${place} has no column that could be the trait. Add one beside the IDs.`);
  }
  const problem = response === undefined ? 'several traits' : `no trait ${quote(response)}`;
  throw new InputError(`${place} has ${problem}. Choose --trait from ${quoteList(free, 40)}.`);
}

/** A strain whose trait was not measured is left out, by name. */
function withTrait(table: TraitTable, trait: string, remarks: Remarks): TraitTable {
  const column = table.names.indexOf(trait);
  const lacking = table.rows.filter(({ values }) => values[column] === '');
  if (lacking.length === table.rows.length) {
    throw new InputError(
      `${table.place} has no value of ${quote(trait)} for any strain of the run.`,
    );
  }
  if (lacking.length > 0) {
    const labels = quoteList(lacking.map(({ label }) => label));
    remarks.warn(`Left out ${counted(lacking.length, 'row')} with no ${quote(trait)}: ${labels}.`);
  }
  return { ...table, rows: table.rows.filter(({ values }) => values[column] !== '') };
}

/** One measurement that is copied into a row for each group would count many times. */
function copiedTraitWarning({ names, rows }: TraitTable, trait: string, strains: number): string[] {
  const column = names.indexOf(trait);
  const pairs = new Set(rows.map(({ strain, values }) => `${strain} ${values[column]}`));
  if (pairs.size > strains || rows.length === strains) return [];
  return [
    `Each strain has the same ${quote(trait)} in all its groups, and every row counts as a new ` +
      'measurement. If it was measured once, give one row per strain and no group column.',
  ];
}

/** The points of each chain. */
async function sample(
  start: (stream: Stream) => TraitChain,
  { chains, warmup, draws, seed }: TraitsSettings,
  task: TaskOptions,
): Promise<Float64Array[][]> {
  const length = warmup + draws;
  const pace = pacer(task, 'Sampling traits', chains * length);
  const points = Array.from({ length: chains }, (): Float64Array[] => []);
  for (let c = 0; c < chains; c++) {
    const chain = start(new Stream(seed, USE.traitsStart, c));
    for (let iteration = 0; iteration < length; iteration++) {
      if (iteration === Math.floor(warmup / 2)) chain.adapt();
      chain.step(new Stream(seed, USE.traitsStep, c, iteration));
      if (iteration >= warmup) points[c].push(chain.point);
      await pace(c * length + iteration + 1);
    }
  }
  return points;
}

function summariseCoefficients(
  points: Float64Array[][],
  { design, centres, units }: TraitDesign,
  { centre, scale, spread }: Response,
): TraitCoefficient[] {
  const chainsOf = (read: (point: Float64Array) => number) =>
    points.map((chain) => Float64Array.from(chain, read));
  const slope = (point: Float64Array, k: number) => (scale * point[k + 1]) / units[k];
  const intercept = (point: Float64Array) =>
    centres.reduce((sum, own, k) => sum - own * slope(point, k), centre + scale * point[0]);
  const spreadOf = (point: Float64Array) => scale * Math.exp(point[point.length - 1]);
  return [
    { term: INTERCEPT, ...signedEstimate(chainsOf(intercept)) },
    ...design.columns.map(({ name }, k) => ({
      term: name,
      ...signedEstimate(chainsOf((point) => slope(point, k))),
    })),
    ...(spread ? [{ term: spread.term, ...estimate(chainsOf(spreadOf)) }] : []),
  ];
}

function mixingWarning(coefficients: TraitCoefficient[], { draws }: TraitsSettings): string[] {
  const unmixed = coefficients.filter((row) => !hasMixed(row)).map(({ term }) => term);
  if (unmixed.length === 0) return [];
  return [
    `The chains miss ${MIXING_TARGET} for ${quoteList(unmixed)}, so the intervals are rough. ` +
      `Run again with --draws ${4 * draws}.`,
  ];
}
