import type { Point } from '../../marginal/kernels/cpu/shapes.js';

/**
 * A way to change a batch's hyperparameters, in blocks of up to three coordinates that one pass of
 * the kernels scores side by side. The coordinates do not change with the overall scale.
 */
export interface Move {
  readonly blocks: number;
  readonly chains: number;
  /** The order in which the blocks are quickest to decide. */
  readonly order?: Uint32Array;
  present(block: number, c: number): Point;
  /** Set if a block's conditional posterior stays in place, so that it needs no probes. */
  readonly steady?: boolean;
  /** Three numbers that the move leaves alone and that tell where that posterior lies. They stand in for probes. */
  hints?(block: number, c: number): Point;
  /** `points` has four slots for each block and chain, at block × chains + chain. */
  score(points: readonly (readonly Point[])[]): Promise<void>;
  /** Stands in for `score` and the three rises at probes, which may leave terms out and need only the `probed` blocks. */
  probe?(points: readonly (readonly Point[])[], probed: readonly number[]): Promise<Float32Array>;
  /** False beyond the bounds of a prior or of the kernels, where only a probe may lie. */
  allows(block: number, c: number, slot: number): boolean;
  /** The rise of the log-posterior from slot 0, given the blocks that have been taken so far. */
  rise(block: number, c: number, slot: number): number;
  /** It must follow that block's rises. Only right if every slot 0 was the present point. */
  take(block: number, c: number, slot: number): void;
  /** Hands the engine what was taken. */
  finish(): Promise<void>;
}

/** One value for each block and chain, in the order of `Move.score`. */
export function mapPlaces<T>(
  move: Move,
  valueOf: (block: number, c: number, place: number) => T,
): T[] {
  const { blocks, chains, order } = move;
  const values = new Array<T>(blocks * chains);
  for (let i = 0; i < blocks; i++) {
    const block = order?.[i] ?? i;
    for (let c = 0, place = block * chains; c < chains; c++, place++)
      values[place] = valueOf(block, c, place);
  }
  return values;
}
