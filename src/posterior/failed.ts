// A library that gave a handful of reads has failed. The model fills it in from the other samples,
// so it looks diverse and average, and would pass for a finding.
import { counted, quoteList, withCommas } from '../common/wording.js';
import { median } from '../numeric/summary.js';
import { columnSums } from '../table/sparse.js';
import type { GroupedCounts } from '../table/types.js';
import type { Diversity, FailedSample } from './types.js';

const FEWEST_READS = 100;
/** In a study that is shallow throughout, no sample has failed. */
const SHARE_OF_MEDIAN = 0.1;
const MOST_NAMED = 20;

export function groupDepths({ cells, groupNames }: GroupedCounts): Float64Array {
  return columnSums(cells, groupNames.length);
}

/** A group with fewer reads than this has failed. */
export function failureDepth(counts: GroupedCounts): number {
  return Math.min(FEWEST_READS, Math.ceil(SHARE_OF_MEDIAN * median(groupDepths(counts))));
}

export function failedSamples(counts: GroupedCounts, keepFailed = false): FailedSample[] {
  const least = failureDepth(counts);
  return Array.from(groupDepths(counts), (reads, j) => {
    return { group: counts.groupNames[j], reads, left_out: !keepFailed };
  }).filter(({ reads }) => reads < least);
}

/** Tells whether a group, given by its name, counts in comparisons, ordinations and headlines. */
export function countsAsSound({ failed = [] }: Pick<Diversity, 'failed'>) {
  const names = new Set(failed.filter((one) => one.left_out).map(({ group }) => group));
  return (group: string) => !names.has(group);
}

/** The rows that a finding may speak of. */
export function soundRows(result: Diversity): Pick<Diversity, 'alpha' | 'beta'> {
  const isSound = countsAsSound(result);
  return {
    alpha: result.alpha.filter(({ group }) => isSound(group)),
    beta: result.beta.filter(({ group, other }) => isSound(group) && isSound(other)),
  };
}

export function failedWarnings(counts: GroupedCounts, failed: FailedSample[]): string[] {
  if (failed.length === 0) return [];
  const unit = counts.sampleGroup.length > counts.groupNames.length ? 'group' : 'sample';
  const names = failed.map(({ group }) => group);
  const fate = failed[0].left_out
    ? 'Failed samples are left out of comparisons, ordinations and findings; --keep-failed keeps them in.'
    : 'Failed samples are kept in, as asked, though their figures come mostly from the other samples.';
  return [
    `${counted(failed.length, unit)} failed, with under ${failureDepth(counts)} reads against a ` +
      `median of ${withCommas(Math.round(median(groupDepths(counts))))}: ` +
      `${quoteList(names, MOST_NAMED)}. ${fate} --min-depth leaves samples out of the fit too.`,
  ];
}
