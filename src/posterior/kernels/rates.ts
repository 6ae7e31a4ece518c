import type { Community } from '../../model/community.js';
import { PURPOSE } from '../../random/stream.js';
import type { SparseCounts } from '../../table/types.js';

export const STREAMS = {
  localRates: PURPOSE.posterior,
  unseenMass: PURPOSE.posterior + 1,
  clusters: PURPOSE.posterior + 2,
  comparison: PURPOSE.posterior + 3,
  droppedCells: PURPOSE.posterior + 16,
  unseenSpecies: PURPOSE.posterior + 17,
  unseenSample: PURPOSE.posterior + 18,
  unseenRates: PURPOSE.posterior + 19,
  unseenGlobal: PURPOSE.posterior + 20,
  habitatShares: PURPOSE.posterior + 21,
  sharing: PURPOSE.posterior + 22,
} as const;

/** Some of a table's species, with all groups. */
export interface Block {
  /** Each row's place in the whole table. A cell's draw is the same in whichever block it lies. */
  features: Uint32Array;
  cells: SparseCounts;
}

/** What one draw of the local rates is conditioned on. */
export interface RateDraw {
  seed: number;
  /** The draw's number, which keys its random numbers. */
  index: number;
  /** By default `STREAMS.localRates`. */
  purpose?: number;
  /** The log global rate of every species of the whole table. */
  logRates: Float32Array;
  /** The log of the number of species that each stands for, which multiplies its values. */
  logCopies?: Float32Array;
  groups: { alpha: number; logWeightPerRate: number }[];
  /** Without them H is the global rate. */
  habitats?: { shape: number; ofGroup: Uint32Array; kappas: number[] };
  /** By default no read was dropped, and no rate in a habitat is given. */
  ofBlock?: (block: Pick<Block, 'features'>) => BlockDraw;
}

/** A draw of a run, with log(ζ_j + M_j), by which the kernels' values exceed log σ. */
export interface ScaledDraw extends RateDraw {
  logScales: number[];
  community: Community;
}

/** log H where a habitat has reads: row `r` has those from `start[r]` up to `start[r + 1]`. */
export interface GivenRates {
  start: Uint32Array;
  habitat: Uint32Array;
  logRate: Float32Array;
}

/** The part of a draw that is made for one block's rows. */
export interface BlockDraw {
  /** The counts behind reported zeros. A row's columns may come in any order. */
  dropped: SparseCounts;
  givenRates: GivenRates;
}

export function blockDraw(block: Block, { ofBlock }: RateDraw): BlockDraw {
  if (ofBlock) return ofBlock(block);
  const [start, none] = [new Uint32Array(block.features.length + 1), new Uint32Array()];
  return {
    dropped: { start, column: none, count: none },
    givenRates: { start, habitat: none, logRate: new Float32Array() },
  };
}

/**
 * The fields of a record of partial sums. With x = log y − peak for each cell of one group in
 * some run of species: Σ eˣ, Σ x eˣ, Σ e²ˣ, Σ eˣ over the zeros, and Σ e^(qx) for each order q.
 */
export const SUM = { peak: 0, total: 1, weightedLog: 2, squares: 3, unseen: 4, powers: 8 } as const;
export const SUM_FIELDS = 12;
export const ORDERS_PER_PASS = 4;

/** One number per group, or per pair of groups, for each of the two Bray-Curtis measures. */
export interface SharesAndRates {
  shares: Float64Array;
  rates: Float64Array;
}

/** Holds one draw of y = (ζ + M) σ for one block, and reduces it. */
export interface RateKernels {
  /** The most species that a block may have. */
  readonly capacity: number;
  draw(block: Block, given: RateDraw): void;
  /** log y, by species and then by group. */
  read(): Promise<Float32Array>;
  /** Records of `SUM_FIELDS` numbers, by run of species and then by group. */
  sums(orders: readonly number[]): Promise<Float32Array | Float64Array>;
  /**
   * Adds Σ |s_j y_j − s_k y_k| to `into` for the pairs j < k in `pairIndex` order, with s from
   * `scales`. `sums` must have been called on this draw.
   */
  addDistances(scales: SharesAndRates, into: SharesAndRates): Promise<void>;
  dispose(): void;
}

export function pairCount(groups: number): number {
  return (groups * (groups - 1)) / 2;
}

/** The place of the pair j < k in the order (0, 1), (0, 2), …, (1, 2), …. */
export function pairIndex(groups: number, j: number, k: number): number {
  return j * groups - (j * (j + 1)) / 2 + k - j - 1;
}
