// The closing lines of the commands.
import { printable, withCommas } from '../common/wording.js';
import { describeFraction, tableIdentity } from '../forecast/caveats.js';
import { cautions } from '../forecast/describe.js';
import type { Run } from '../run/types.js';
import type { Backtest, Evaluation, NewSpeciesScore, SamplesBacktest } from './types.js';

/** Rows of text as columns, the first flush left and the others flush right. */
export function alignColumns(rows: readonly string[][]): string[] {
  const widths = rows[0].map((_, i) => Math.max(...rows.map((row) => row[i].length)));
  const pad = (text: string, i: number) => (i ? text.padStart(widths[i]) : text.padEnd(widths[i]));
  return rows.map((row) => row.map(pad).join('  '));
}

const whole = (value: number) => withCommas(Math.round(value));
const interval = (row: { 'q2.5': number; 'q97.5': number }) =>
  `${whole(row['q2.5'])} to ${whole(row['q97.5'])}`;

export function describeEvaluations(evaluations: readonly [string, Evaluation][]): string[] {
  const rows = evaluations.map(([name, { model, logLikelihood, meanKs, newSpecies }]) => [
    printable(name),
    model,
    `${logLikelihood.mean.toFixed(1)} ± ${logLikelihood.sd.toFixed(1)}`,
    meanKs.toFixed(3),
    whole(newSpecies.mean),
    interval(newSpecies),
    whole(newSpecies.actual),
  ]);
  const header = ['run', 'model', 'log-likelihood', 'mean KS', 'new species', '95% interval'];
  const said = evaluations.map(([, { caveats, notes }]) => [...cautions(caveats), ...notes]);
  const isCommon = (line: string) => said.every((lines) => lines.includes(line));
  const remarks = new Set(
    evaluations.flatMap(([name], i) =>
      said[i].map((line) => (isCommon(line) ? line : `${printable(name)}: ${line}`)),
    ),
  );
  return [...alignColumns([[...header, 'actual'], ...rows]), ...remarks];
}

/** Likelihoods are of group totals given the fitted table: they compare only under one key. */
export function comparisonKey({ study, counts }: Run): string {
  const { sampleIds, featureIds } = study.table;
  const members = counts.groupNames.map((_, j) =>
    sampleIds.filter((_, sample) => counts.sampleGroup[sample] === j).sort(),
  );
  return JSON.stringify([tableIdentity(study).reads, featureIds.length, members.sort()]);
}

const outcome = (row: NewSpeciesScore) => [whole(row.actual), whole(row.mean), interval(row)];
const OUTCOME = ['new species', 'forecast', '95% interval'];

function describeSamples(row: SamplesBacktest): string[] {
  const sizes = [row.fitted, row.heldOut, row.species].map(whole);
  return alignColumns([
    ['samples fitted', 'held out', 'species', ...OUTCOME, 'Chao2'],
    [...sizes, ...outcome(row), whole(row.chao2)],
  ]);
}

export function describeBacktest({ rows, samples, detection, caveats }: Backtest): string[] {
  const lines = rows.map((row) => [
    describeFraction(row.fraction),
    whole(row.species),
    row.effort.toFixed(2),
    ...outcome(row),
    whole(row.chao1),
  ]);
  const passed = rows.every((row) => row.covered);
  const refiltered = `After thinning, the curve of detection (${detection}) was applied again, to drop what the pipeline would have.`;
  return [
    ...alignColumns([['fitted', 'species', 'effort', ...OUTCOME, 'Chao1'], ...lines]),
    ...(detection === 'none' ? [] : [refiltered]),
    ...(passed ? ['Passed: every interval holds the number of new species that came.'] : []),
    ...(samples ? describeSamples(samples) : []),
    ...cautions(caveats),
  ];
}
