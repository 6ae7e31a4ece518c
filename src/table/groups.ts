import { InputError } from '../common/errors.js';
import { completeColumn, numericColumn } from './columns.js';
import { columnSums, MAX_COUNT, SparseBuilder } from './sparse.js';
import type { CountTable, GroupedCounts, SparseCounts, Study } from './types.js';
import { quote, withCommas } from '../common/wording.js';

export interface GroupOptions {
  /** A metadata column whose values name the groups. Without it every sample is its own group. */
  groupBy?: string;
  /** `depth` (the default), `equal`, a metadata column, or one number for every sample. */
  exposure?: string | number;
}

type Grouping = Pick<GroupedCounts, 'groupNames' | 'sampleGroup'>;

/** Sums the samples of each group. Groups come in the order in which their samples first appear. */
export function groupCounts(study: Study, options: GroupOptions = {}): GroupedCounts {
  const { groupBy, exposure: mode = 'depth' } = options;
  const { table } = study;
  const grouping = assignGroups(
    groupBy === undefined ? table.sampleIds : completeColumn(study, groupBy, '--group-by'),
  );
  const sampleExposure = sampleExposures(study, grouping, mode);
  // Depths relative to their mean sum to the number of samples, which is free of rounding.
  const exposure = sumByGroup(
    mode === 'depth' ? sampleExposure.map(() => 1) : sampleExposure,
    grouping,
  );
  const cells = groupBy === undefined ? table.cells : poolSamples(table, grouping);
  return { ...grouping, exposure, cells, sampleExposure };
}

function assignGroups(labels: readonly string[]): Grouping {
  const groupNames = [...new Set(labels)];
  const index = new Map(groupNames.map((name, group) => [name, group]));
  return { groupNames, sampleGroup: Uint32Array.from(labels, (label) => index.get(label) ?? 0) };
}

function sumByGroup(values: Float64Array, { groupNames, sampleGroup }: Grouping): Float64Array {
  const sums = new Float64Array(groupNames.length);
  values.forEach((value, sample) => (sums[sampleGroup[sample]] += value));
  return sums;
}

function sampleExposures(study: Study, grouping: Grouping, mode: string | number): Float64Array {
  const { sampleIds, cells } = study.table;
  const ones = new Float64Array(sampleIds.length).fill(1);
  if (mode === 'equal') return ones;
  if (mode === 'depth') {
    const depths = columnSums(cells, sampleIds.length);
    const reads = sumByGroup(depths, grouping);
    const samples = sumByGroup(ones, grouping);
    return depths.map((depth, sample) => {
      const group = grouping.sampleGroup[sample];
      return (depth * samples[group]) / reads[group];
    });
  }
  if (typeof mode === 'string' && Number.isNaN(Number(mode))) return columnExposures(study, mode);
  if (!isExposure(Number(mode))) throw unknownExposure(mode);
  return ones.fill(Number(mode));
}

function isExposure(value: number): boolean {
  return value > 0 && Number.isFinite(value);
}

function columnExposures(study: Study, column: string): Float64Array {
  if (study.metadata.columns.length === 0) throw unknownExposure(column);
  const exposures = numericColumn(study, column, '--exposure');
  const sample = exposures.findIndex((exposure) => !isExposure(exposure));
  if (sample < 0) return exposures;
  throw new InputError(
    `--exposure: sample ${quote(study.table.sampleIds[sample])} has ${exposures[sample]} in the ` +
      `column ${quote(column)}. Give every sample a number above 0.`,
  );
}

function unknownExposure(mode: string | number): InputError {
  return new InputError(
    '--exposure must be depth, equal, a number above 0 or a column of the --metadata, ' +
      `not ${quote(String(mode))}.`,
  );
}

function poolSamples(table: CountTable, { groupNames, sampleGroup }: Grouping): SparseCounts {
  const { start, column, count } = table.cells;
  const pooled = new SparseBuilder();
  for (let feature = 0; feature < table.featureIds.length; feature++) {
    for (let cell = start[feature]; cell < start[feature + 1]; cell++) {
      pooled.add(feature, sampleGroup[column[cell]], count[cell]);
    }
  }
  return pooled.build(table.featureIds.length, groupNames.length, (feature, group, sum) => {
    if (sum <= MAX_COUNT) return;
    throw new InputError(
      `--group-by: feature ${quote(table.featureIds[feature])} has more than ` +
        `${withCommas(MAX_COUNT)} reads in group ${quote(groupNames[group])}, the most that one ` +
        'count may be. Use smaller groups.',
    );
  });
}
