import type { Point } from '../../marginal/kernels/cpu/shapes.js';

/**
 * A way to change a batch's hyperparameters, in blocks of up to three coordinates that one pass of
 * the kernels scores side by side. The coordinates do not change with the overall scale.
 */
export interface Move {
  readonly blocks: number;
  readonly chains: number;
  present(block: number, c: number): Point;
  /** Set if a block's conditional posterior stays in place, so that it needs no probes. */
  readonly steady?: boolean;
  /** Three numbers that the move leaves alone and that tell where that posterior lies. They stand in for probes. */
  hints?(block: number, c: number): Point;
  /** `points` has four slots for each block and chain, at block × chains + chain. */
  score(points: readonly (readonly Point[])[]): Promise<void>;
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
  return Array.from({ length: move.blocks * move.chains }, (_, place) =>
    valueOf(Math.floor(place / move.chains), place % move.chains, place),
  );
}
