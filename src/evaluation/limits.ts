// Shared with the commands' options, so this file imports nothing.

export const BACKTEST_FRACTIONS = [0.5, 0.1];

/** The paper fixes ζ = 1 and gives no exposure; its findings on its table appear at 100. */
export const PAPER_SETTINGS = { zeta: 1, exposure: 100 };
