import { mean, quantile, variance } from '../numeric/summary.js';
import type { ConvergencePoint, ParameterDraws, ParameterSummary } from '../run/types.js';
import { RankedDraws } from './convergence.js';
import { MAX_RHAT, MIN_ESS } from './targets.js';

export type Diagnostics = Pick<ParameterSummary, 'rhat' | 'ess_bulk' | 'ess_tail' | 'rhat_nested'>;

/** The history starts where split chains are long enough for an effective sample size. */
const SHORTEST_HISTORY = 12;

export function diagnose(ranked: RankedDraws, superchainSize?: number): Diagnostics {
  return {
    rhat: ranked.rhat(),
    ess_bulk: ranked.essBulk(),
    ess_tail: ranked.essTail(),
    ...(superchainSize && { rhat_nested: ranked.nestedRhat(superchainSize) }),
  };
}

/** A diagnostic that could not be computed is never good. */
export function isGood({ rhat, ess_bulk, ess_tail, rhat_nested = 1 }: Diagnostics): boolean {
  return Math.max(rhat, rhat_nested) <= MAX_RHAT && Math.min(ess_bulk, ess_tail) >= MIN_ESS;
}

/** How many times longer the chains must be: ESS grows with length, and R̂ − 1 falls with it. */
export function shortfall({ rhat, ess_bulk, ess_tail, rhat_nested = 1 }: Diagnostics): number {
  const forRhat = (Math.max(rhat, rhat_nested) - 1) / (MAX_RHAT - 1);
  const factor = Math.max(forRhat, MIN_ESS / Math.min(ess_bulk, ess_tail));
  return Number.isNaN(factor) ? Infinity : factor;
}

export function summariseParameter(
  { name, group = '', chains }: ParameterDraws,
  superchainSize?: number,
): ParameterSummary {
  const ranked = new RankedDraws(chains);
  const { sorted } = ranked;
  return {
    parameter: name,
    group,
    mean: mean(sorted),
    sd: Math.sqrt(variance(sorted)),
    'q2.5': quantile(sorted, 0.025),
    q50: quantile(sorted, 0.5),
    'q97.5': quantile(sorted, 0.975),
    mcse: ranked.mcseMean(),
    ...diagnose(ranked, superchainSize),
  };
}

/** The worst value of each diagnostic over all parameters. */
export function worstOf(all: readonly Diagnostics[]): Diagnostics {
  return all.reduce(
    (worst, { rhat, ess_bulk, ess_tail, rhat_nested }) => ({
      rhat: Math.max(worst.rhat, rhat),
      ess_bulk: Math.min(worst.ess_bulk, ess_bulk),
      ess_tail: Math.min(worst.ess_tail, ess_tail),
      ...(rhat_nested !== undefined && {
        rhat_nested: Math.max(worst.rhat_nested ?? 0, rhat_nested),
      }),
    }),
    { rhat: 0, ess_bulk: Infinity, ess_tail: Infinity },
  );
}

/** The worst diagnostics of the whole run, of its first half, of its first quarter, and so on. */
export function convergenceHistory(
  draws: readonly ParameterDraws[],
  summary: readonly ParameterSummary[],
  superchainSize?: number,
): ConvergencePoint[] {
  const total = draws[0].chains[0].length;
  const history = [{ draws: total, ...worstOf(summary) }];
  // Nested R̂ is defined from the first draw on.
  const shortest = superchainSize ? 1 : SHORTEST_HISTORY;
  // Even lengths split without a second sort.
  const halve = (length: number) => (length < 4 ? length >> 1 : 2 * (length >> 2));
  for (let length = halve(total); length >= shortest; length = halve(length)) {
    const all = draws.map(({ chains }) => {
      const beginnings = chains.map((chain) => chain.subarray(0, length));
      return diagnose(new RankedDraws(beginnings), superchainSize);
    });
    history.unshift({ draws: length, ...worstOf(all) });
  }
  return history;
}
