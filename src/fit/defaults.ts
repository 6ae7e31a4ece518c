export const SAMPLERS = ['marginal', 'gibbs'] as const;

/** Draws whose species rates are kept, unless they would take more than `KEPT_BYTES`. */
export const KEPT_DRAWS = 500;
export const KEPT_BYTES = 128 * 2 ** 20;

/** The cap on draws per chain; it falls as far as `LOWEST_CAP` to hold the draws in `DRAW_BYTES`. */
export const DRAW_CAP = 10_000;
export const LOWEST_CAP = 1000;
export const DRAW_BYTES = 256 * 2 ** 20;

export const CHECKPOINT_SECONDS = 30;
