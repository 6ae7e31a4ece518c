// What the sampler asks of a back end when the model has detection or habitats. Arrays over
// items and chains are indexed item × chains + chain, and a vec4 holds one value for each slot.
import { PURPOSE } from '../../../random/stream.js';
import { SLOTS } from '../../marginal/kernels/engine.js';
import { NODES } from './grid.js';

export const LAYERED_PURPOSE = {
  rates: PURPOSE.marginal + 8,
  start: PURPOSE.marginal + 9,
  copies: PURPOSE.marginal + 10,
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

/** In the place of a group's κ_j at slot 0: `scoreGroups` is to spend nothing on it, and its results mean nothing. */
export const LEFT_OUT = -1;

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
  /** The same, of which only the first is used. */
  presentPulls: 4 + SLOTS * PULL_KNOTS,
  stride: 4 + 2 * SLOTS * PULL_KNOTS,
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

export function tailOf({ chains }: Scene, c: number): number {
  return tailStart(chains[CHAIN.stride * c + CHAIN.logTilt]);
}

/** Places in the tally of one of the layout's `tallied` lists. */
export const TALLY = {
  rates: 0,
  /** Of species: Σ log G, with those in the tail taken at its start; and their number. */
  logRates: 1,
  inTail: 2,
  /** Of a habitat's populations: Σ log ε and Σ ε. */
  logFactors: 1,
  factors: 2,
  /** Weights on the grid's nodes. */
  weights: 4,
  stride: 4 + NODES,
} as const;

export interface Scores {
  /** A vec4 for each group or scored habitat, and chain. Slots 1 to 3 hold rises from slot 0. */
  sums: Float32Array;
  /** Tables of log Z + Hκ by slot, then group or habitat, then chain. */
  zeros: Float32Array;
}

export interface HabitatRequest {
  scene: Scene;
  /** One group of each habitat that is to be scored; see `aimAt`. Without them, all are. */
  movers?: Uint32Array;
  iteration: number;
  /** Tells the requests of one iteration apart, for their random numbers. */
  turn: number;
}

export interface Shifts {
  /** Per habitat and chain, what is added to its log rates; then the same for the species. */
  shifts: Float32Array;
  /** Per chain: the share of its depth by which a species in the tail sinks further. */
  sinking: Float32Array;
}

export interface RowsRequest {
  chains: readonly number[];
  /** Right after an update: each log rate's standardised distance, before it, from where the hyperparameters pull it. */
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
  /**
   * With all rates held: log Π P over each group's cells, where small counts leave out e^(−Hκ_j).
   * Slot 0 holds Σ H over the large counts.
   */
  scoreGroups(scene: Scene): Promise<Scores>;
  /**
   * The log-density of each habitat's counts and rates. Each rate is _carried_ from slot to slot:
   * it keeps its standardised distance from where the hyperparameters pull it.
   */
  scoreHabitats(request: HabitatRequest): Promise<Scores>;
  /** Per habitat that was scored last, and chain: the slot whose rates are taken. */
  take(slots: Uint32Array): Promise<void>;
  shift(request: Shifts): Promise<void>;
  readRows(request: RowsRequest): Promise<Float32Array[]>;
  writeRows(rows: readonly Float32Array[]): Promise<void>;
}
