import type { Compute } from '../device/compute.js';
import { InputError } from '../common/errors.js';
import { extensionSettings } from './variants.js';
import { DEFAULT_LAYER_PRIORS, DEFAULT_PRIORS } from '../model/priors.js';
import { DEFAULT_SEED } from '../random/stream.js';
import type { FitSettings } from '../run/types.js';
import type { GroupedCounts } from '../table/types.js';
import { DRAW_BYTES, DRAW_CAP, KEPT_BYTES, KEPT_DRAWS, LOWEST_CAP } from './defaults.js';
import type { FitOptions } from './options.js';
import type { Problem, ProblemSettings, SamplerSetup } from '../sampler/types.js';
import { rateCount } from '../table/habitats.js';

const FEWEST_IN_SUPERCHAIN = 4;

/** The options of a fit once `auto` has chosen, or the settings of a run. Absent layers are `none`. */
type ChosenOptions = FitOptions & Pick<FitSettings, 'detection'>;

/** Those of the layers only if they are in use. */
function fillPriors({ priors: given, detection, habitat }: ChosenOptions): FitSettings['priors'] {
  const { habitatShape, ...curve } = DEFAULT_LAYER_PRIORS;
  const priors = {
    ...DEFAULT_PRIORS,
    ...((detection ?? 'none') !== 'none' && curve),
    ...((habitat ?? 'none') !== 'none' && { habitatShape }),
  };
  for (const name of Object.keys(priors) as (keyof typeof priors)[]) {
    const own = given?.[name];
    if (own) priors[name] = { mean: own.mean, sd: own.sd };
  }
  return structuredClone(priors);
}

export function problemSettings(options: ChosenOptions): ProblemSettings {
  return {
    groupBy: options.groupBy,
    exposure: options.exposure ?? 'depth',
    model: options.model ?? 'flexible',
    zeta: options.zeta ?? 'learn',
    detection: options.detection ?? 'none',
    habitat: options.habitat ?? 'none',
    ...(options.reasons && { reasons: options.reasons }),
    priors: fillPriors(options),
    sampler: options.sampler ?? 'marginal',
    ...extensionSettings(options),
  };
}

function chainCount({ chains, superchains }: FitOptions, suggested: number): number {
  if (superchains === undefined) return chains ?? suggested;
  const size = Math.ceil((chains ?? suggested) / superchains);
  if (chains === undefined) return superchains * Math.max(size, FEWEST_IN_SUPERCHAIN);
  if (chains % superchains === 0 && size > 1) return chains;
  throw new InputError(
    `${chains} chains do not form ${superchains} equal superchains of two or more. ` +
      `Try --chains ${superchains * Math.max(size, 2)}.`,
  );
}

/** Fills in the settings whose defaults depend on the table and the device. */
export function completeSettings(
  options: ChosenOptions,
  counts: GroupedCounts,
  problem: Problem,
  compute: Compute,
): FitSettings {
  const suggested = problem.factory.defaults(counts, compute);
  const chains = chainCount(options, suggested.chains);
  const drawsThatFit = Math.floor(DRAW_BYTES / (8 * chains * problem.columns.length));
  const cap = Math.max(LOWEST_CAP, Math.min(DRAW_CAP, drawsThatFit));
  const ratesThatFit = Math.floor(KEPT_BYTES / (4 * rateCount(counts)));
  return {
    ...problemSettings(options),
    chains,
    warmup: options.warmup ?? suggested.warmup,
    draws: options.draws,
    maxDraws: options.draws === undefined ? (options.maxDraws ?? cap) : undefined,
    thin: options.thin ?? suggested.thin ?? 1,
    seed: options.seed ?? DEFAULT_SEED,
    keep: options.keep ?? Math.max(1, Math.min(KEPT_DRAWS, ratesThatFit)),
    superchains: options.superchains,
    shard: options.shard,
  };
}

/** The draws per chain at which sampling stops whatever the diagnostics say. */
export function mostDraws({ draws, maxDraws }: FitSettings): number {
  return draws ?? maxDraws ?? DRAW_CAP;
}

export function superchainSize({ chains, superchains }: FitSettings): number | undefined {
  return superchains && chains / superchains;
}

/** Shards take consecutive blocks of chain numbers, so their random streams are disjoint. */
export function chainIds({ chains, shard }: FitSettings): number[] {
  const first = shard ? (shard.index - 1) * chains : 0;
  return Array.from({ length: chains }, (_, chain) => first + chain);
}

export function samplerSetup(counts: GroupedCounts, settings: FitSettings): SamplerSetup {
  const { model, zeta, priors, detection, seed, warmup } = settings;
  const ids = chainIds(settings);
  const size = superchainSize(settings) ?? 1;
  return {
    counts,
    spec: { model, zeta, priors, detection },
    seed,
    chainIds: ids,
    startIds: ids.map((id) => id - (id % size)),
    warmup,
  };
}
