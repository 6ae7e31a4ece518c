import { z } from 'zod';
import { InputError } from '../common/errors.js';
import { MAX_ALPHA, MODELS, type Model } from '../model/priors.js';
import { checkRules, oneOf, positive, TASK_RULES, truth, whole } from '../common/option-rules.js';
import type { TaskOptions } from '../common/progress.js';
import { DETECTION_KINDS, type DetectionKind } from '../model/detection.js';
import { DIVERSITY_SPECIES, PRESETS, type DiversitySpecies, type Preset } from './names.js';

/** One value for all, or a list that is repeated as often as needed. */
export type OneOrMany = number | readonly number[];

/** Whatever is left out comes from the preset. */
export interface SimulateOptions extends TaskOptions {
  /** `example` (the default) is a small realistic study; `paper` is the paper's simulation. */
  preset?: Preset;
  /** `gamma` sets every α to 0, and only `flexible` allows α₀ < 0. */
  model?: Model;
  groups?: number;
  /** Samples in each group. */
  samples?: OneOrMany;
  /** γ_ij, sample by sample through all groups. */
  exposure?: OneOrMany;
  /** Also draws a test table from the same communities, at this multiple of each group's exposure. */
  testEffort?: OneOrMany;
  alpha0?: number;
  theta0?: number;
  /** In place of `theta0`: the expected number of species without habitats or a filter. */
  species?: number;
  /** By group. */
  alpha?: OneOrMany;
  theta?: OneOrMany;
  zeta?: OneOrMany;
  /** Drops small counts of cells, or species with small totals. The communities stay the same. */
  detection?: 'none' | DetectionKind;
  /** The curve's height at one read, the log of the count half way up, and its steepness. */
  detectionFloor?: number;
  detectionMidpoint?: number;
  detectionSlope?: number;
  /** The number of habitats, each a run of consecutive groups. */
  habitats?: number;
  /** The smaller, the more a species' rate differs between habitats. */
  habitatShape?: number;
  /** Whether the true and the prior diversity count `all` species (the default), or the `table`'s. */
  diversitySpecies?: DiversitySpecies;
  /** Draws the hyperparameters that are not given from the model's default priors. */
  fromPrior?: boolean;
  /** Keeps the latent clusters and the local rates. The table is the same either way. */
  latent?: boolean;
  /** Also summarises the diversity of this many further studies, drawn with the same options. */
  priorDiversity?: number;
  seed?: number;
}

export const MAX_SAMPLES = 1e6;

const LISTS = ['samples', 'exposure', 'testEffort', 'alpha', 'theta', 'zeta'] as const;
type ListName = (typeof LISTS)[number];

/** The options with every list as an array. */
export type CheckedOptions = Omit<SimulateOptions, ListName> & Partial<Record<ListName, number[]>>;

function oneOrMany(value: z.ZodNumber) {
  const list = z.array(value).min(1, { error: 'a list of one value or more' });
  return z.preprocess((given) => [given].flat(), list);
}

const ALPHA = { error: `a number from 0 to ${MAX_ALPHA}` };
const ALPHA0 = { error: 'a number below 1' };
const MIDPOINT = { error: 'the log of a count, from -10 to 10' };
const CHANCE = { error: 'a number from 0 to 1' };

const RULES = {
  ...TASK_RULES,
  preset: oneOf(PRESETS),
  model: oneOf(MODELS),
  groups: whole(1, MAX_SAMPLES),
  samples: oneOrMany(whole(1, MAX_SAMPLES)),
  exposure: oneOrMany(positive),
  testEffort: oneOrMany(positive),
  alpha0: z.number(ALPHA0).lt(1, ALPHA0),
  theta0: positive,
  species: positive,
  alpha: oneOrMany(z.number(ALPHA).min(0, ALPHA).max(MAX_ALPHA, ALPHA)),
  theta: oneOrMany(positive),
  zeta: oneOrMany(positive),
  detection: oneOf(['none', ...DETECTION_KINDS]),
  detectionFloor: z.number(CHANCE).min(0, CHANCE).max(1, CHANCE),
  detectionMidpoint: z.number(MIDPOINT).min(-10, MIDPOINT).max(10, MIDPOINT),
  detectionSlope: positive.max(100, { error: 'at most 100' }),
  habitats: whole(2, MAX_SAMPLES),
  habitatShape: positive,
  diversitySpecies: oneOf(DIVERSITY_SPECIES),
  fromPrior: truth,
  latent: truth,
  priorDiversity: whole(2),
  seed: whole(0),
} satisfies Record<keyof SimulateOptions, z.ZodType>;

export function checkOptions(options: SimulateOptions): CheckedOptions {
  checkRules(RULES, options);
  if (options.species !== undefined && options.theta0 !== undefined) {
    throw new InputError('--species sets theta0. Give only one of --species and --theta0.');
  }
  const lists = LISTS.map((name) => [
    name,
    options[name] === undefined ? undefined : [options[name]].flat(),
  ]);
  return { ...options, ...Object.fromEntries(lists) };
}
