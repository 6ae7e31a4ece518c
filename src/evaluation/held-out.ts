// A test table laid over a run: its species and groups in the run's order, and its exposure.
import gammainc from '@stdlib/math-base-special-gammainc';
import { InputError } from '../common/errors.js';
import { studyToFit } from '../fit/variants.js';
import { LARGEST_FILTERED } from '../model/detection.js';
import type { Run } from '../run/types.js';
import { likelyCause } from '../table/mismatch.js';
import { columnSums, SparseBuilder } from '../table/sparse.js';
import type { SparseCounts, Study } from '../table/types.js';
import { counted, printable, quoteList } from '../common/wording.js';
import type { EvaluateOptions } from './types.js';
import { sum } from '../numeric/summary.js';

/** Below this p-value, groups are said to differ in effort. */
const UNEVEN_EFFORT = 1e-6;

export interface HeldOut {
  /** The run's species and then the new ones as rows, the run's groups as columns. */
  cells: SparseCounts;
  newSpecies: number;
  /** m_j; 0 for a group with no sample in the test table. */
  exposure: Float64Array;
  effort: number;
  warnings: string[];
}

function indexOf(ids: readonly string[]): Map<string, number> {
  return new Map(ids.map((id, index) => [id, index]));
}

function causeOf(ours: string[], theirs: string[]): string | undefined {
  const cause = likelyCause(ours, theirs);
  return cause && `Likely cause: ${cause}`;
}

/** For each test sample, its place among the run's, if it has one. */
function matchSamples(run: Run, { table, source }: Study): (number | undefined)[] {
  const { sampleIds } = run.study.table;
  const places = indexOf(sampleIds);
  const matched = table.sampleIds.map((id) => places.get(id));
  if (matched.some((place) => place !== undefined)) return matched;
  const cure = table.featureIds.some((id) => places.has(id))
    ? 'Its rows and columns seem to be swapped: set --samples-as.'
    : (causeOf(table.sampleIds, sampleIds) ??
      'A test table holds more reads of the fitted samples, under the same IDs.');
  throw new InputError(
    `${printable(source.name)} shares no sample with the run. It has ${quoteList(table.sampleIds, 4)}; ` +
      `the run has ${quoteList(sampleIds, 4)}. ${cure}`,
  );
}

function matchCells(run: Run, { table, source }: Study, samples: (number | undefined)[]) {
  const { featureIds } = run.study.table;
  const { sampleGroup, groupNames } = run.counts;
  const rows = indexOf(featureIds);
  const { start, column, count } = table.cells;
  const cells = new SparseBuilder();
  let shared = false;
  for (const [feature, id] of table.featureIds.entries()) {
    for (let cell = start[feature]; cell < start[feature + 1]; cell++) {
      const sample = samples[column[cell]];
      if (sample === undefined) continue;
      const row = rows.get(id) ?? rows.size;
      rows.set(id, row);
      shared ||= row < featureIds.length;
      cells.add(row, sampleGroup[sample], count[cell]);
    }
  }
  if (!shared) {
    throw new InputError(
      `${printable(source.name)} shares no feature with the run. It has ${quoteList(table.featureIds, 3)}; ` +
        `the run has ${quoteList(featureIds, 3)}. ${causeOf(table.featureIds, featureIds) ?? 'Give both tables the same feature IDs.'}`,
    );
  }
  const newSpecies = rows.size - featureIds.length;
  return { cells: cells.build(rows.size, groupNames.length), newSpecies };
}

/** By group, the fitted reads and exposure of the samples that the test table has. */
function fittedShare({ study, counts }: Run, samples: (number | undefined)[]) {
  const depths = columnSums(study.table.cells, study.table.sampleIds.length);
  const reads = new Float64Array(counts.groupNames.length);
  const exposure = new Float64Array(reads.length);
  for (const sample of samples) {
    if (sample === undefined) continue;
    reads[counts.sampleGroup[sample]] += depths[sample];
    exposure[counts.sampleGroup[sample]] += counts.sampleExposure[sample];
  }
  return { reads, exposure };
}

/**
 * The reads whose ratio gives the effort. The test table of a filtered run also holds reads that
 * the fitted one dropped, so there only cells far above the filter count, in groups that have any.
 */
function comparableReads(run: Run, fitted: Float64Array, cells: SparseCounts) {
  const groups = fitted.length;
  const all = { fitted, test: columnSums(cells, groups) };
  if (!run.kept[0].hyperparameters.detection) return all;
  const least = 2 * LARGEST_FILTERED * (1 + sum(all.test) / sum(fitted));
  const large = { fitted: new Float64Array(groups), test: new Float64Array(groups) };
  const { start, column, count } = run.counts.cells;
  for (let l = 0; l < start.length - 1; l++) {
    for (let cell = start[l], other = cells.start[l]; cell < start[l + 1]; cell++) {
      while (other < cells.start[l + 1] && cells.column[other] < column[cell]) other++;
      const more =
        other < cells.start[l + 1] && cells.column[other] === column[cell] ? cells.count[other] : 0;
      if (count[cell] + more < least) continue;
      large.fitted[column[cell]] += count[cell];
      large.test[column[cell]] += more;
    }
  }
  const whole = columnSums(run.counts.cells, groups);
  const usable = (j: number) => large.fitted[j] > 0 && fitted[j] === whole[j];
  return {
    fitted: fitted.map((reads, j) => (usable(j) ? large.fitted[j] : reads)),
    test: all.test.map((reads, j) => (usable(j) ? large.test[j] : reads)),
  };
}

function groupEfforts(fitted: Float64Array, test: Float64Array, given: EvaluateOptions['effort']) {
  if (given === 'by-group') return fitted.map((reads, j) => (reads > 0 ? test[j] / reads : 0));
  if (!Array.isArray(given))
    return new Float64Array(test.length).fill(given ?? sum(test) / sum(fitted));
  if (given.length === test.length) return Float64Array.from(given);
  throw new InputError(`Give one effort, or one for each of the run's groups (${test.length}).`);
}

/** Pearson's test that each group's reads divide between the tables as its effort says. */
function effortsMisfit(fitted: Float64Array, test: Float64Array, efforts: Float64Array): boolean {
  const terms = fitted.map((reads, j) =>
    reads > 0 ? (test[j] - efforts[j] * reads) ** 2 / (efforts[j] * (reads + test[j])) : 0,
  );
  const groups = fitted.filter((reads) => reads > 0).length;
  return gammainc(sum(terms) / 2, groups / 2, true, true) < UNEVEN_EFFORT;
}

function sampleWarnings(run: Run, test: Study, samples: (number | undefined)[]): string[] {
  const tested = new Set(test.table.sampleIds);
  const unknown = test.table.sampleIds.filter((_, i) => samples[i] === undefined);
  const untested = run.study.table.sampleIds.filter((id) => !tested.has(id));
  const list = (ids: string[]) => `${counted(ids.length, 'sample')} (${quoteList(ids)})`;
  return [
    ...(unknown.length > 0
      ? [`Left out, as not in the run: ${list(unknown)} of the test table.`]
      : []),
    ...(untested.length > 0
      ? [`Not scored, as without test reads: ${list(untested)} of the run.`]
      : []),
  ];
}

/** Matches features and samples by ID. */
export async function matchHeldOut(
  run: Run,
  given: Study,
  effort?: EvaluateOptions['effort'],
): Promise<HeldOut> {
  const test = await studyToFit(given, run.settings);
  const samples = matchSamples(run, test);
  const { cells, newSpecies } = matchCells(run, test, samples);
  const fitted = fittedShare(run, samples);
  const reads = comparableReads(run, fitted.reads, cells);
  const efforts = groupEfforts(reads.fitted, reads.test, effort);
  const warnings = sampleWarnings(run, test, samples);
  if (test.source.sha256 !== '' && test.source.sha256 === run.study.source.sha256) {
    warnings.push('The test table is the fitted table, so nothing is held out.');
  }
  if (effortsMisfit(reads.fitted, reads.test, efforts)) {
    warnings.push(
      'The reads of the groups do not fit the effort, which worsens every score. ' +
        "--effort by-group takes each group's own ratio of reads.",
    );
  }
  return {
    cells,
    newSpecies,
    exposure: fitted.exposure.map((exposure, j) => exposure * efforts[j]),
    effort: sum(fitted.reads.map((own, j) => own * efforts[j])) / sum(fitted.reads),
    warnings,
  };
}
