import { z } from 'zod';
import type { BackendOptions } from '../device/compute.js';
import { BACKENDS } from '../device/names.js';
import { InputError } from '../common/errors.js';
import { EXPOSURE_SCOPES } from '../run/names.js';
import { SPECIES_RANKS, UNASSIGNED_RULES } from '../table/taxa/names.js';
import {
  DEFAULT_LAYER_PRIORS,
  DEFAULT_PRIORS,
  MODELS,
  type LayerPriors,
  type Priors,
} from '../model/priors.js';
import {
  callback,
  checkRules,
  oneOf,
  positive,
  TASK_RULES,
  text,
  truth,
  whole,
} from '../common/option-rules.js';
import type { TaskOptions } from '../common/progress.js';
import type { Checkpoint, FitSettings } from '../run/types.js';
import { SAMPLERS } from './defaults.js';
import { DETECTION_KINDS } from '../model/detection.js';

/** The free parameters after one iteration, for live traces. */
export interface Iteration {
  /** From 1, warm-up included. */
  iteration: number;
  warmingUp: boolean;
  names: readonly string[];
  chains: number;
  /** Parameter p of chain c is at p × chains + c. */
  values: Float64Array;
}

/** What is about to be run. */
export interface Plan extends Pick<Checkpoint, 'settings' | 'backend' | 'adapter' | 'iteration'> {
  /** An estimate of the bytes of memory that the run needs at its longest. */
  memory: number;
}

/** How long to sample and where: all that may change when a run is resumed. */
export interface ResumeOptions
  extends BackendOptions, TaskOptions, Pick<FitSettings, 'draws' | 'maxDraws'> {
  onStart?: (plan: Plan) => void;
  /** Called with each checkpoint: at the start, from time to time, and when `signal` aborts. */
  onCheckpoint?: (checkpoint: Checkpoint) => void | Promise<void>;
  onIteration?: (iteration: Iteration) => void;
  /** Seconds between checkpoints; 0 makes one after every iteration. */
  checkpointEvery?: number;
  /** Bytes of memory that the run may use, in place of what the system reports. */
  maxMemory?: number;
}

export interface FitOptions
  extends ResumeOptions, Partial<Omit<FitSettings, 'priors' | 'detection'>> {
  priors?: Partial<Priors & LayerPriors>;
  /** This and `habitat` are `auto` by default, but `none` if the model named is `gg` or `gamma`. */
  detection?: FitSettings['detection'] | 'auto';
}

const normal = z.strictObject(
  { mean: z.number({ error: 'a number' }), sd: positive },
  { error: 'a mean and an sd' },
);

const RESUME_RULES = {
  draws: whole(1),
  maxDraws: whole(1),
  backend: oneOf(BACKENDS),
  adapter: text,
  threads: whole(1, 1024),
  checkpointEvery: z.number({ error: 'seconds' }).min(0, { error: '0 seconds or more' }),
  maxMemory: positive,
  onStart: callback,
  onCheckpoint: callback,
  onIteration: callback,
  ...TASK_RULES,
} satisfies Record<keyof ResumeOptions, z.ZodType>;

const FIT_RULES = {
  ...RESUME_RULES,
  groupBy: text,
  exposure: z.union([text, positive], { error: 'depth, equal, a column or a number above 0' }),
  exposureFormula: text,
  exposureScope: oneOf(EXPOSURE_SCOPES),
  exposureNoise: truth,
  speciesRank: oneOf(SPECIES_RANKS),
  unassigned: oneOf(UNASSIGNED_RULES),
  detection: oneOf(['auto', 'none', ...DETECTION_KINDS]),
  habitat: text,
  reasons: z.record(text, text, { error: "those of a run's settings" }),
  model: oneOf(MODELS),
  zeta: z.union([z.literal('learn'), positive], { error: 'learn or a number above 0' }),
  priors: z
    .strictObject(
      Object.fromEntries(
        Object.keys({ ...DEFAULT_PRIORS, ...DEFAULT_LAYER_PRIORS }).map((name) => [name, normal]),
      ),
      { error: 'priors by name' },
    )
    .partial(),
  sampler: oneOf(SAMPLERS),
  chains: whole(1, 65_536),
  warmup: whole(0),
  thin: whole(1),
  seed: whole(0),
  keep: whole(1),
  superchains: whole(2),
  shard: z
    .strictObject({ index: whole(1), count: whole(1, 65_535) }, { error: 'an index and a count' })
    .refine(({ index, count }) => index <= count, { error: 'an index from 1 to the count' }),
} satisfies Record<keyof FitOptions, z.ZodType>;

function check(rules: Record<string, z.ZodType>, options: ResumeOptions): void {
  checkRules(rules, options);
  if (options.draws !== undefined && options.maxDraws !== undefined) {
    throw new InputError(
      'Give --draws for a fixed length or --max-draws for a cap on sampling until convergence, not both.',
    );
  }
}

export function checkFitOptions(options: FitOptions): void {
  check(FIT_RULES, options);
}

export function checkResumeOptions(options: ResumeOptions): void {
  check(RESUME_RULES, options);
}

/** The options of `fit` among others, such as the flags of a command. */
export function pickFitOptions(options: FitOptions): FitOptions {
  return Object.fromEntries(Object.entries(options).filter(([name]) => name in FIT_RULES));
}
