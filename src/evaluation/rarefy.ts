import { InputError } from '../common/errors.js';
import { checkRules, whole } from '../common/option-rules.js';
import { counted, quoteList, withCommas } from '../common/wording.js';
import { streamFor } from '../forecast/draws.js';
import { sum } from '../numeric/summary.js';
import { drawUnits, filterOf, type Filter } from '../posterior/depth/filter.js';
import { Categories } from '../random/categories.js';
import { DEFAULT_SEED, type Stream } from '../random/stream.js';
import type { Run } from '../run/types.js';
import { columnSums } from '../table/sparse.js';
import type { SparseCounts, Study } from '../table/types.js';
import { withCounts } from './with-counts.js';

export interface RarefyOptions {
  /** The reads that each sample is to have. Samples with fewer are left out. */
  depth: number;
  seed?: number;
}

/** The cells of one sample's reads, in random order. */
function* shuffledReads(stream: Stream, cells: readonly number[], counts: Uint32Array) {
  const left = cells.map((cell) => counts[cell]);
  for (let total = sum(left); total > 0; total = sum(left)) {
    // The weights go stale, so a proposal stands with the share of its cell that is left.
    const weights = left.slice();
    const proposals = new Categories(weights);
    for (let tries = total; tries > 0; tries--) {
      const index = proposals.draw(stream);
      if (stream.uniform() * weights[index] >= left[index]) continue;
      left[index]--;
      yield cells[index];
    }
  }
}

/** Sequences all samples side by side, read by read, until each reports `depth` reads. */
function rarefyCounts(
  stream: Stream,
  cells: SparseCounts,
  depths: Float64Array,
  depth: number,
  filter?: Filter,
): Uint32Array {
  const { column, count } = cells;
  const { start, unitOf, thresholds } = drawUnits(stream, cells, filter);
  const samples = Array.from(depths, (): number[] => []);
  column.forEach((sample, cell) => depths[sample] >= depth && samples[sample].push(cell));
  const reads = samples.map((own) => shuffledReads(stream, own, count));
  const wanted = depths.map(() => depth);
  const taken = new Uint32Array(count.length);
  const totals = new Float64Array(thresholds.length);

  const take = (cell: number) => {
    const unit = unitOf[cell];
    taken[cell]++;
    if (++totals[unit] > thresholds[unit]) wanted[column[cell]]--;
    if (totals[unit] !== thresholds[unit]) return;
    // A unit that would come into view with more reads than are wanted stays hidden.
    const own = [...taken.subarray(start[unit], start[unit + 1]).entries()];
    const sampleOf = (offset: number) => column[start[unit] + offset];
    if (own.some(([offset, n]) => n > wanted[sampleOf(offset)])) thresholds[unit] = Infinity;
    else for (const [offset, n] of own) wanted[sampleOf(offset)] -= n;
  };
  for (let level = depth; level > 0; level--) {
    for (let sample = 0; sample < reads.length; sample++) {
      while (wanted[sample] >= level) {
        const next = reads[sample].next();
        if (next.done) break;
        take(next.value);
      }
    }
  }
  return taken.map((n, cell) => (totals[unitOf[cell]] >= thresholds[unitOf[cell]] ? n : 0));
}

/**
 * The table that the pipeline would have given with `depth` reads a sample: a random part of the
 * reads, filtered again by the run's curve of detection. Without a curve it is plain rarefying.
 */
export function rarefy({ study, kept }: Run, options: RarefyOptions): Study {
  checkRules({ depth: whole(1), seed: whole(0) }, options);
  const { depth, seed = DEFAULT_SEED } = options;
  if (depth === undefined) throw new InputError('Give the option "depth", in reads a sample.');
  const { cells, sampleIds } = study.table;
  const depths = columnSums(cells, sampleIds.length);
  const deepest = depths.reduce((most, reads) => Math.max(most, reads));
  if (deepest < depth) {
    throw new InputError(
      `No sample has ${counted(depth, 'read')}: the deepest has ${withCommas(deepest)}. Lower --depth.`,
    );
  }
  const filter = filterOf(kept);
  const counts = rarefyCounts(streamFor('rarefy', seed), cells, depths, depth, filter);
  if (counts.every((count) => count === 0)) {
    throw new InputError(`At ${counted(depth, 'read')} nothing would be reported. Raise --depth.`);
  }
  const how = filter
    ? `and filtered again by the run's curve of detection (${filter.kind})`
    : 'with no filter, as the run has no curve of detection';
  const note = `Rarefied to ${counted(depth, 'read')} a sample with seed ${seed}, ${how}.`;
  const { study: rarefied, empty } = withCounts(study, counts, 'rarefied', note);
  const lost = `Left out, as they would not reach ${counted(depth, 'read')}: ${counted(empty.length, 'sample')} (${quoteList(empty)}).`;
  return { ...rarefied, warnings: empty.length > 0 ? [lost] : [] };
}
