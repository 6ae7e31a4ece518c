// What the `marginal` sampler asks of a back end. Every array is made of vec4s, so that WGSL
// reads it as it is, and arrays over groups and chains have the chain as their fastest index.
import { PURPOSE } from '../../../random/stream.js';

export const MARGINAL_PURPOSE = {
  species: PURPOSE.marginal,
  redraw: PURPOSE.marginal + 2,
  start: PURPOSE.marginal + 3,
  global: PURPOSE.marginal + 4,
  groups: PURPOSE.marginal + 5,
  proposals: PURPOSE.marginal + 6,
} as const;

/** Bounds on a group's coordinates and on log H, inside which f32 cannot overflow. */
export const LOG_BOUND = 40;

/** The points at which a group or the pool is scored: its present one, then three proposals. */
export const SLOTS = 4;

/** Stands in for log H between the two steps, for a species whose rate is integrated out. */
export const COLLAPSED = 1e10;

export interface StepRequest {
  iteration: number;
  /** Whether half of the species, and slot 1 of every group, take a random-walk step. */
  walks: boolean;
}

export interface SpeciesRequest extends StepRequest {
  /** Per chain: κ, α₀, log(1 + κ), 0. */
  globals: Float32Array;
  /** Per group and chain, the present point: logit α, log κ_j, log ζ, 0. */
  points: Float32Array;
}

export interface GroupRequest extends StepRequest {
  /**
   * Per chain, the outcome of the global step: the shift of every log H, 1 − α₀, log(1 + κ), 0.
   * It is left out when groups are scored again within one iteration.
   */
  renewal?: Float32Array;
  /** Per group and chain, the present point. The engine proposes the other three. */
  points: Float32Array;
  /** Per group, chain and slot from 1: points to score in place of the engine's proposals. */
  trials?: Float32Array;
}

/** Places of the vec4s that `scoreGroups` returns for each group and chain, one slot in each component. */
export const SCORE = {
  /** Three rows: logit α, log κ_j, log ζ. */
  coordinates: 0,
  logTheta: 12,
  /** κ_j as the kernels rounded it. */
  kappa: 16,
  /** Under the independent proposal. */
  logDensity: 20,
  /** Σ H, then the log-likelihood of slots 1 to 3 less that of slot 0. */
  ratios: 24,
  /** Σ H, then the log-likelihood at the guide's three probes less that at its anchor. */
  probes: 28,
  stride: 32,
} as const;

/**
 * Places of the vec4s of a group's guide, which predicts the centre of the group's conditional
 * posterior from the species' rates alone: centre = intercept + gain × probes. Its second
 * coordinate is log(κ_j Σ H), which the scale move leaves alone.
 */
export const GUIDE = {
  /** The anchor and the three probes. */
  points: 0,
  intercept: 16,
  /** Three columns. */
  gain: 20,
  stride: 32,
} as const;

/** What warm-up learns and the kernels use. */
export interface Tuning {
  /** Per species: the mean and sd of log H + log(1 + κ). */
  species?: Float32Array;
  groups?: {
    guides: Float32Array;
    /** Per group: a `FORM` record. */
    forms: Float32Array;
    /** False when every gain is zero, which saves scoring the probes. */
    probing: boolean;
  };
}

/** The species' rates of a batch of chains, and the kernels that work on them. */
export interface Engine {
  tune(tuning: Tuning): Promise<void>;
  /**
   * Updates every log H, then collapses the private species that it finds to be one cluster.
   * Returns rows to be added up, each with a vec4 per chain: Σ H and Σ log H over the other
   * species, the number collapsed, Σ log θ_j.
   */
  updateSpecies(request: SpeciesRequest): Promise<Float32Array>;
  /** Shifts the rates and redraws the collapsed ones, then scores every group at its slots. */
  scoreGroups(request: GroupRequest): Promise<Float32Array>;
  /** log H of the given chains of the batch, in the layout's order. */
  readRates(chains: readonly number[]): Promise<Float32Array[]>;
  writeRates(rates: readonly Float32Array[]): Promise<void>;
}

/** Consecutive chains that one engine advances. Batches run side by side. */
export interface Batch<E = Engine> {
  first: number;
  size: number;
  engine: E;
}

export interface Batches<E = Engine> {
  batches: Batch<E>[];
  dispose(): void;
}

/** One array for each of `chains`, from the engines that hold them. */
export async function readChains<E>(
  { batches }: Batches<E>,
  chains: readonly number[],
  read: (engine: E, wanted: number[]) => Promise<Float32Array[]>,
): Promise<Float32Array[]> {
  const found = new Map<number, Float32Array>();
  for (const { first, size, engine } of batches) {
    const wanted = chains.filter((chain) => chain >= first && chain < first + size);
    if (wanted.length === 0) continue;
    const rates = await read(
      engine,
      wanted.map((chain) => chain - first),
    );
    wanted.forEach((chain, i) => found.set(chain, rates[i]));
  }
  return chains.flatMap((chain) => found.get(chain) ?? []);
}

/** Splits chains into `parts` runs of nearly equal size, each a multiple of `unit` but the last. */
export function splitChains(chains: number, parts: number, unit = 1) {
  const units = Math.ceil(chains / unit);
  const edge = (part: number) => Math.min(chains, unit * Math.ceil((units * part) / parts));
  return Array.from({ length: parts }, (_, part) => ({
    first: edge(part),
    size: edge(part + 1) - edge(part),
  })).filter(({ size }) => size > 0);
}

/** Adds up the rows of `updateSpecies` in f64. `totals` has room for one row. */
export function addRows(rows: Float32Array, totals: Float64Array): Float64Array {
  totals.fill(0);
  for (let at = 0, width = totals.length; at < rows.length;) {
    for (let i = 0; i < width; i += 4, at += 4) {
      totals[i] += rows[at];
      totals[i + 1] += rows[at + 1];
      totals[i + 2] += rows[at + 2];
      totals[i + 3] += rows[at + 3];
    }
  }
  return totals;
}
