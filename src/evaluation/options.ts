import { z } from 'zod';
import { asOne, backtest, DRAW_RULES, EFFORT, efforts } from '../forecast/options.js';
import type { BacktestVerdict } from '../forecast/types.js';

export const EVALUATE_RULES = {
  ...DRAW_RULES,
  effort: asOne(
    z.union([efforts.element, efforts, z.literal('by-group')]),
    `by-group, or one or more numbers ${EFFORT}`,
  ),
  backtest,
};

/** The text of a backtest.json as a backtest, if it is one. */
export function parseBacktest(text: string): BacktestVerdict | undefined {
  try {
    const contents: unknown = JSON.parse(text);
    return backtest.safeParse(contents).success ? (contents as BacktestVerdict) : undefined;
  } catch {
    return undefined;
  }
}
