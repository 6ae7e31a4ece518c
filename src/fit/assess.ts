import { findStuckChains } from '../diagnostics/stuck.js';
import { MAX_RHAT, MIN_ESS } from '../diagnostics/targets.js';
import {
  convergenceHistory,
  isGood,
  shortfall,
  summariseParameter,
  worstOf,
} from '../diagnostics/verdict.js';
import type { ChainRecord, FitSettings, ParameterSummary, Run } from '../run/types.js';
import { superchainSize } from './settings.js';

const CHAINS_NAMED = 5;

/** The worst R̂ and effective sample size, rounded so that a miss never reads as a pass. */
export function describeDiagnostics(summary: readonly ParameterSummary[]): string {
  const { rhat, ess_bulk, ess_tail, rhat_nested } = worstOf(summary);
  const roundUp = (value: number) => (Math.ceil(value * 1000) / 1000).toFixed(3);
  const ess = Math.floor(Math.min(ess_bulk, ess_tail));
  const parts = [
    rhat_nested !== undefined && rhat_nested > 0 && `largest nested R-hat ${roundUp(rhat_nested)}`,
    rhat > 0 && `largest R-hat ${roundUp(rhat)}`,
    ess >= 0 && `smallest effective sample size ${ess}`,
  ];
  return parts.filter(Boolean).join(', ') || 'too few distinct draws to judge';
}

function convergenceWarning(summary: ParameterSummary[], settings: FitSettings, length: number) {
  const failing = summary.filter((row) => !isGood(row));
  const worst = failing.reduce((a, b) => (shortfall(b) > shortfall(a) ? b : a));
  const opening =
    settings.maxDraws === length
      ? `Sampling reached the cap of ${length} draws per chain before it converged`
      : `The chains have not converged after ${length} draws each`;
  return (
    `${opening}: ${failing.length} of ${summary.length} parameters miss R-hat ≤ ${MAX_RHAT} or ` +
    `an effective sample size of ${MIN_ESS} (${describeDiagnostics(summary)}; worst is ` +
    `${worst.parameter}). Treat the results as rough until the run has been extended.`
  );
}

function stuckWarning(chains: readonly ChainRecord[]): string[] {
  const stuck = chains.flatMap(({ stuck }, c) => (stuck ? [`chain ${c + 1}: ${stuck}`] : []));
  if (stuck.length === 0) return [];
  return [
    `${stuck.length} of ${chains.length} chains may be stuck (${stuck.slice(0, CHAINS_NAMED).join('; ')}). ` +
      'They are listed in chains.tsv and still count in the results. A longer --warmup may free them.',
  ];
}

/** All that a run says about the quality of its draws. */
export function assess({
  draws,
  chains,
  settings,
}: Pick<Run, 'draws' | 'chains' | 'settings'>): Pick<
  Run,
  'summary' | 'history' | 'chains' | 'converged' | 'warnings'
> {
  const size = superchainSize(settings);
  const summary = draws.map((parameter) => summariseParameter(parameter, size));
  const medians = summary.map(({ q50 }) => q50);
  const shares = chains.map(({ acceptance }) => acceptance);
  const reasons = findStuckChains(draws, medians, shares);
  const judged = chains.map((chain, c) => ({ ...chain, stuck: reasons[c] }));
  const converged = summary.every(isGood);
  const length = draws[0].chains[0].length;
  return {
    summary,
    history: convergenceHistory(draws, summary, size),
    chains: judged,
    converged,
    warnings: [
      ...(converged ? [] : [convergenceWarning(summary, settings, length)]),
      ...stuckWarning(judged),
    ],
  };
}
