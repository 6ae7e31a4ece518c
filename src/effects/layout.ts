// Where things lie in the flat arrays that host and kernels share. They mirror the structs of
// shaders/effects/move.wgsl; `size` is the number of a species' coordinates.

/** Each effect has one bit in a float, which holds whole numbers up to 2²⁴. */
export const MOST_EFFECTS = 24;

/** One chain of one species. Chains are the fastest index. */
export function stateLayout(size: number) {
  return {
    point: 0,
    logLikelihood: size,
    /** Bit k is set if effect k comes from the wide part of its prior. */
    large: size + 1,
    /** Moves accepted in this window of the warm-up; in a transported state, its log ratio. */
    accepted: size + 2,
    floats: size + 3,
  };
}

/** A quadratic stand-in for one species' log-likelihood, which shapes its proposals. */
export function siteLayout(size: number) {
  return {
    centre: 0,
    gradient: size,
    curvature: 2 * size,
    /** How much of the state a move replaces: 1 makes an independent proposal. */
    step: (2 + size) * size,
    floats: (2 + size) * size + 1,
  };
}

/** The most coordinates whose Cholesky factors a kernel keeps in registers. */
const MOST_IN_REGISTERS = 6;

/** The working space on a device of one chain of one species. */
export function factorBytes(size: number): number {
  return size <= MOST_IN_REGISTERS ? 0 : 2 * 4 * size * size;
}

/** The prior of one coordinate in one chain; coordinates are the fastest index. */
export const PRIOR = {
  mean: 0,
  sd: 1,
  /** Of an effect that is not large. 0 if this coordinate's prior has only one part. */
  narrowSd: 2,
  logOddsLarge: 3,
  floats: 4,
} as const;

/** Runs moves on every chain of every species of a batch. */
export interface Mover {
  setStates(states: Float32Array): void;
  setSites(sites: Float32Array): void;
  /** Runs `count` moves, numbered from `first`. The result is valid until the next call. */
  run(priors: Float32Array, first: number, count: number): Promise<Float32Array>;
  /**
   * Where each state would lie under other priors, and with the effects of `flips` switched, if
   * it kept its place in its normal approximation. The states themselves stay.
   */
  transport(priors: Float32Array, destination: Float32Array, flips: number): Promise<Float32Array>;
  dispose(): void;
}
