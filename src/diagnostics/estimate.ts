import { summariseParameter } from './verdict.js';
import { SUMMARY_COLUMNS, type Summary } from '../numeric/summary.js';

/** A posterior summary with the diagnostics of its chains. */
export interface Estimate extends Summary {
  rhat: number;
  ess_bulk: number;
  ess_tail: number;
}

/** An estimate of something whose sign matters. */
export interface SignedEstimate extends Estimate {
  p_positive: number;
  p_negative: number;
}

export const DIAGNOSTIC_COLUMNS = ['rhat', 'ess_bulk', 'ess_tail'] as const;
export const SIGNED_COLUMNS = [...SUMMARY_COLUMNS, 'p_positive', 'p_negative'] as const;

/** Enough for a sign and a 95% interval; looser than the targets of a fit's hyperparameters. */
export const MIXING = { mostRhat: 1.05, leastEss: 100 } as const;
export const MIXING_TARGET = `R-hat ≤ ${MIXING.mostRhat} and an effective sample size of ${MIXING.leastEss}`;

export function hasMixed({ rhat, ess_bulk, ess_tail }: Estimate): boolean {
  return rhat <= MIXING.mostRhat && Math.min(ess_bulk, ess_tail) >= MIXING.leastEss;
}

export function estimate(chains: Float64Array[]): Estimate {
  const summary = summariseParameter({ name: '', chains });
  const { mean, sd, q50, rhat, ess_bulk, ess_tail, 'q2.5': low, 'q97.5': high } = summary;
  return { mean, sd, 'q2.5': low, q50, 'q97.5': high, rhat, ess_bulk, ess_tail };
}

export function signedEstimate(chains: Float64Array[]): SignedEstimate {
  let [positive, negative] = [0, 0];
  for (const chain of chains) {
    for (const value of chain) {
      if (value > 0) positive++;
      if (value < 0) negative++;
    }
  }
  const total = chains.length * chains[0].length;
  return { ...estimate(chains), p_positive: positive / total, p_negative: negative / total };
}

/** `0.412 (95% interval 0.390 to 0.435)`, with digits enough to tell the two ends apart. */
export function describeEstimate({ q50, 'q2.5': low, 'q97.5': high }: Summary): string {
  const decimals = Math.min(12, Math.max(0, 1 - Math.floor(Math.log10(high - low))));
  const [middle, from, to] = [q50, low, high].map((value) => value.toFixed(decimals));
  return `${middle} (95% interval ${from} to ${to})`;
}
