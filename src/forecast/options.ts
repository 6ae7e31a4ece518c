import { z } from 'zod';
import { DETECTION_KINDS } from '../model/detection.js';
import { MAX_ALPHA } from '../model/priors.js';
import { positive, TASK_RULES, text, whole } from '../common/option-rules.js';
import { MAX_EFFORT, MAX_MORE_SAMPLES, MAX_TIMES_SEEN } from './limits.js';

/** A rule with one message, whichever part of it fails. */
export function asOne(rule: z.ZodType, error: string) {
  return z.custom((value) => rule.safeParse(value).success, { error });
}

export const efforts = z.array(positive.max(MAX_EFFORT)).min(1);
export const EFFORT = `above 0 and at most ${MAX_EFFORT}`;
const share = z.number().gt(0).lt(1);

export const fraction = asOne(share, 'a number between 0 and 1');
export const fractions = asOne(z.array(share).min(1), 'a list of numbers between 0 and 1');

const OUTCOME = z.looseObject({
  mean: z.number(),
  'q2.5': z.number(),
  'q97.5': z.number(),
  actual: z.number(),
  covered: z.boolean(),
});

/** The part of a backtest that caveats are made from. */
const BACKTEST = z.looseObject({
  table: z.looseObject({ sha256: z.string(), reads: z.number() }),
  model: z.string(),
  detection: z.enum(['none', ...DETECTION_KINDS]).optional(),
  samples: OUTCOME.extend({ fitted: z.number(), chao2: z.number() }).optional(),
  rows: z.array(OUTCOME.extend({ fraction: share })).min(1),
});
export const backtest = asOne(BACKTEST, 'a result of backtest()');

const newGroup = z.union([
  z.strictObject({ like: z.string() }),
  z.strictObject({
    alpha: z.number().min(0).max(MAX_ALPHA),
    theta: positive,
    zeta: positive,
    exposure: positive.optional(),
  }),
]);
const NEW_GROUP = `{like: a group's name}, or alpha from 0 to ${MAX_ALPHA} with theta, zeta and, if wanted, exposure above 0`;

/** Its values are checked when they are used, since a function gives them draw by draw. */
const addedExposure = z.unknown();

export const DRAW_RULES = { ...TASK_RULES, draws: whole(2), seed: whole(0) };
export const THREADED_RULES = { ...DRAW_RULES, threads: whole(1) };

export const PREDICT_RULES = {
  ...THREADED_RULES,
  efforts: asOne(efforts, `a list of numbers ${EFFORT}`),
  addedExposure,
  newGroup: asOne(newGroup, NEW_GROUP),
  habitat: text,
  moreSamples: asOne(
    z.array(whole(1, MAX_MORE_SAMPLES)),
    `a list of whole numbers from 1 to ${MAX_MORE_SAMPLES}`,
  ),
  coverages: fractions,
  maxTimesSeen: whole(1, MAX_TIMES_SEEN),
  entropyDraws: whole(2),
  backtest,
};

export const FUTURE_RULES = {
  effort: asOne(efforts.element, `a number ${EFFORT}`),
  addedExposure,
  newGroup: asOne(newGroup.or(z.literal(true)), `true, ${NEW_GROUP}`),
  habitat: text,
  futures: whole(1),
  seed: DRAW_RULES.seed,
};
