// Shared with the commands' options, so this file imports nothing.

export const MAX_EFFORT = 1e9;
export const MAX_MORE_SAMPLES = 10_000;
/** Stirling numbers of larger counts come close to overflow. */
export const MAX_TIMES_SEEN = 100;

export const DEFAULT_TIMES_SEEN = 10;
export const DEFAULT_COVERAGES = [0.99, 0.999];
