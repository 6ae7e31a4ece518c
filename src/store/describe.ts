import { describeExposure } from '../posterior/exposure.js';
import { describeStrains } from '../posterior/strain-fitness.js';
import { describeDiagnostics } from '../fit/assess.js';
import { describeChoices } from '../fit/auto/layers.js';
import { formatBytes } from '../fit/memory.js';
import type { Plan } from '../fit/options.js';
import { mostDraws } from '../fit/settings.js';
import { counted, printable, quote, withCommas } from '../common/wording.js';
import { formatDuration } from '../common/time-left.js';
import { drawsPerChain } from './tables.js';
import type { ParameterSummary, Run } from '../run/types.js';
import type { Summary } from '../numeric/summary.js';

function withInterval({ q50, 'q2.5': low, 'q97.5': high }: Summary): string {
  return `${q50.toFixed(2)} (95% interval ${low.toFixed(2)} to ${high.toFixed(2)})`;
}

function deviceName({ backend, adapter }: Pick<Run, 'backend' | 'adapter'>): string {
  return backend === 'cpu' ? 'the CPU' : printable(adapter);
}

export function describePlan(plan: Plan): string {
  const { settings, iteration, memory } = plan;
  const chains = `${counted(settings.chains, 'chain')} on ${deviceName(plan)}`;
  const draws = counted(mostDraws(settings), 'draw');
  const start =
    (iteration === 0 ? `Starting ${chains}` : `Resuming ${chains} after iteration ${iteration}`) +
    (settings.draws ? `, for ${draws} each.` : `, until they converge or have ${draws} each.`) +
    ` Memory needed: about ${formatBytes(memory)}${settings.draws ? '' : ' at most'}.`;
  return [...(iteration === 0 ? describeChoices(settings) : []), start].join('\n');
}

function whatWasFitted({ counts, study, settings }: Run): string {
  const samples = counted(study.table.sampleIds.length, 'sample');
  const groups = counted(counts.groupNames.length, 'group');
  const where = settings.groupBy === undefined ? samples : `${samples}, pooled into ${groups}`;
  const species = withCommas(counts.cells.start.length - 1);
  return `Fitted the ${settings.model} model to ${species} species in ${where}.`;
}

function howItRan(run: Run): string {
  const { settings, seconds } = run;
  return (
    `Ran ${counted(settings.chains, 'chain')} of ${counted(drawsPerChain(run), 'draw')} on ` +
    `${deviceName(run)} in ${formatDuration(seconds.warmup + seconds.sampling)}.`
  );
}

function verdict({ converged, summary }: Run): string {
  const figures = describeDiagnostics(summary);
  return converged
    ? `The chains converged (${figures}).`
    : `The chains have NOT converged (${figures}), so the figures are rough.`;
}

function speciesPool({ summary }: Run): string[] {
  const alpha0 = summary.find(({ parameter }) => parameter === 'alpha0');
  if (!alpha0) return [];
  let meaning = 'the data do not settle whether the pool of species is finite';
  if (alpha0['q97.5'] < 0) meaning = 'a value below 0 points to a finite pool of species';
  if (alpha0['q2.5'] > 0) meaning = 'the nearer to 1, the more of the species are very rare';
  return [`Rare species in the whole study: alpha0 is ${withInterval(alpha0)}; ${meaning}.`];
}

function withinGroups({ summary }: Run): string[] {
  const alphas = summary.filter(({ parameter }) => parameter.startsWith('alpha['));
  if (alphas.length === 0) return [];
  const sorted = alphas.toSorted((a, b) => a.q50 - b.q50);
  const [lowest, highest] = [sorted[0], sorted[sorted.length - 1]];
  const named = ({ q50, group }: ParameterSummary) => `${q50.toFixed(2)} in ${quote(group)}`;
  const range =
    lowest === highest
      ? `is ${withInterval(lowest)}`
      : `runs from ${named(lowest)} to ${named(highest)}`;
  return [`Within groups: alpha ${range}; the higher, the more species have only a few reads.`];
}

/** The closing summary of a fit, one sentence a line. */
export function describeRun(run: Run): string[] {
  return [
    whatWasFitted(run),
    ...describeStrains(run),
    howItRan(run),
    verdict(run),
    ...speciesPool(run),
    ...withinGroups(run),
    ...describeExposure(run),
  ];
}
