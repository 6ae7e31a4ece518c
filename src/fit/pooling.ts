import { columnSizes, columnSums, denseRow } from '../table/sparse.js';
import type { GroupedCounts, Study } from '../table/types.js';
import { quoteList } from '../common/wording.js';

/** Samples plainly differ when Pearson's statistic is this many times its mean, and this many sd above it. */
const PLAIN_RATIO = 2;
const PLAIN_DEVIATIONS = 6;

/**
 * Pearson's X² of each group's features against its samples, with its exact mean and variance if
 * every feature's reads fall on the samples in proportion to their depths.
 */
function homogeneity({ table }: Study, counts: GroupedCounts) {
  const { cells } = table;
  const groups = counts.groupNames.length;
  const depths = columnSums(cells, table.sampleIds.length);
  const reads = columnSums(counts.cells, groups);
  const tests = counts.groupNames.map(() => ({ samples: 0, inverseShares: 0, x2: 0, rarity: 0 }));
  counts.sampleGroup.forEach((group, sample) => {
    tests[group].samples++;
    tests[group].inverseShares += reads[group] / depths[sample];
  });
  for (let row = 0; row < table.featureIds.length; row++) {
    const totals = denseRow(counts.cells, row, groups);
    for (let cell = cells.start[row]; cell < cells.start[row + 1]; cell++) {
      const group = counts.sampleGroup[cells.column[cell]];
      const expected = (totals[group] * depths[cells.column[cell]]) / reads[group];
      tests[group].x2 += cells.count[cell] ** 2 / expected;
    }
  }
  counts.cells.count.forEach(
    (total, cell) => (tests[counts.cells.column[cell]].rarity += 1 / total),
  );
  const features = columnSizes(counts.cells, groups);
  return tests.map(({ samples, inverseShares, x2, rarity }, group) => {
    const mean = (samples - 1) * features[group];
    const variance = 2 * mean + (inverseShares - samples ** 2 - 2 * samples + 2) * rarity;
    return { statistic: x2 - reads[group], mean, sd: Math.sqrt(Math.max(variance, 0)) };
  });
}

/** A warning if samples that were pooled are plainly not draws from one community. */
export function poolingWarnings(study: Study, counts: GroupedCounts): string[] {
  if (counts.sampleGroup.length <= counts.groupNames.length) return [];
  const unlike = homogeneity(study, counts).flatMap(({ statistic, mean, sd }, group) => {
    const plain =
      mean > 0 && statistic > Math.max(PLAIN_RATIO * mean, mean + PLAIN_DEVIATIONS * sd);
    return plain ? [{ name: counts.groupNames[group], ratio: statistic / mean }] : [];
  });
  if (unlike.length === 0) return [];
  const worst = unlike.reduce((most, { ratio }) => Math.max(most, ratio), 0);
  return [
    `The samples pooled into ${quoteList(unlike.map(({ name }) => name))} are not draws from one ` +
      `community: they vary up to ${worst.toFixed(worst < 10 ? 1 : 0)} times as much as counting ` +
      'noise explains. Intervals for a pool say nothing about differences between classes. For ' +
      'those, fit without --group-by and compare the classes with --by.',
  ];
}
