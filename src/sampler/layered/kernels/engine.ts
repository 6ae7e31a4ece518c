// What the sampler asks of a back end when the model has detection or habitats. Arrays over
// items and chains are indexed item × chains + chain, and a vec4 holds one value for each slot.
import { PURPOSE } from '../../../random/stream.js';
import { SLOTS } from '../../marginal/kernels/engine.js';
import { NODES } from './grid.js';

export const LAYERED_PURPOSE = {
  rates: PURPOSE.marginal + 8,
  start: PURPOSE.marginal + 9,
  /** One for each kind of move, from here on. */
  moves: PURPOSE.marginal + 16,
} as const;

/** Places in a chain's record. */
export const CHAIN = {
  /** a, by slot. Without habitats, −α₀ stands in its place: H then has the density H^(a−1) e^(−H). */
  shapes: 0,
  presentShape: 4,
  /** The log rate at the grid's first node. */
  origin: 5,
  alpha0: 6,
  /** log(1 + κ). */
  logTilt: 7,
  stride: 8,
} as const;

/** Places of the vec4s of a group and chain, as `Slots` of group-records.wgsl. */
export const SLOT = { alpha: 0, logScale: 4, logTilt: 8, logP: 12, kappa: 16, stride: 20 } as const;

/**
 * A population whose typical count is n has a rate near 1 / Σ_j ψ_j(M_j / n) over its habitat's
 * groups. Its _pull_ is the log of that sum, given at log n = 0, 2, 4, ….
 */
export const PULL_KNOTS = 8;
export const PULL_STEP = 2;

/** Places in the record of a habitat and chain. */
export const HABITAT = {
  /** Σ κ_j by slot. */
  kappa: 0,
  /** A vec4 for each knot. */
  pulls: 4,
  presentPulls: 4 + SLOTS * PULL_KNOTS,
  stride: 4 + (SLOTS + 1) * PULL_KNOTS,
} as const;

/** The hyperparameters of every chain at four slots. */
export interface Scene {
  chains: Float32Array;
  slots: Float32Array;
  habitats: Float32Array;
  /** Per slot and chain: 1 − d(n) for n from 1 to 32. */
  misses: Float32Array;
}

export interface RateRequest {
  iteration: number;
  /** Whether half of the rates take a random-walk step. */
  walks: boolean;
  /** Whether every species carries its populations along, as one with a single population always does. */
  joint: boolean;
  /** Per habitat and chain, the table of log A_k; then, per chain, their sum. */
  absence: Float32Array;
}

/**
 * Below this log(Gκ) a species is one cluster, and its log G is exponential with rate 1 − α₀. Such a
 * tail would hold α₀ still as it nears 1, so the pool's step stretches it along.
 */
export const TAIL_EDGE = -10;

/** The log rate at which the tail begins, given log(1 + κ). */
export function tailStart(logTilt: number): number {
  return TAIL_EDGE - Math.log(Math.expm1(logTilt));
}

/** Places in the tally of a chain's rates: one for each habitat's populations, then one for the species. */
export const TALLY = {
  rates: 0,
  /** With those in the tail taken at its start; then their number, and their summed depth in it. */
  logRates: 1,
  inTail: 2,
  /** Weights on the nodes, of the rates themselves and of their species' global rates. */
  own: 4,
  global: 4 + NODES,
  stride: 4 + 2 * NODES,
} as const;

export interface Scores {
  /**
   * Log-density at each slot less that at slot 0. Per group and chain: Σ log(P / Z) over its cells.
   * Then per habitat and chain, if rates were carried: Σ over its populations of log Π Z_j and of
   * the rate's prior, with the Jacobian and without the prior's constant.
   */
  sums: Float32Array;
  /** Tables of log Z + Hκ by slot, then habitat (if rates were carried) or group, then chain. */
  zeros: Float32Array;
}

export interface RowsRequest {
  chains: readonly number[];
  /** Right after an update: how far each log rate lay, before it, from where the hyperparameters pull it. */
  centred?: boolean;
}

/** The rates of a batch of chains, and the kernels that work on them. */
export interface LayeredEngine {
  /** Per row: the mean and sd of its centred log rate. */
  tune(moments: Float32Array): Promise<void>;
  /** Takes slot 0 as the present state. Returns each habitat's table of log Z + Hκ. */
  prepare(scene: Scene): Promise<Float32Array>;
  /** Updates every rate, if asked to, and tallies them. It follows `prepare`. */
  updateRates(request: RateRequest | undefined): Promise<Float32Array>;
  /** With `carry`, each population's rate keeps its centred value from slot to slot. */
  score(request: { scene: Scene; carry: boolean }): Promise<Scores>;
  /** Per habitat and chain, the slot whose carried rates are taken; then, per chain, a shift of all rows;
   * then the share of its depth by which a species in the tail sinks further. */
  commit(choices: Float32Array): Promise<void>;
  readRows(request: RowsRequest): Promise<Float32Array[]>;
  writeRows(rows: readonly Float32Array[]): Promise<void>;
}
