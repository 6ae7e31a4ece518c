import { checkRules } from '../common/option-rules.js';
import { mean } from '../numeric/summary.js';
import type { KeptDraw, Run } from '../run/types.js';
import { Collector, pack, type Packed, type Reading } from '../forecast/collector.js';
import { countSets, type CountSet } from '../forecast/count-sets.js';
import type { SimulatedCounts } from './simulated-counts.js';
import { spreadDraws, streamFor } from '../forecast/draws.js';
import { THREADED_RULES } from '../forecast/options.js';
import { isPlain } from '../forecast/outlook.js';
import { replicateTable } from './replicate.js';
import type { ThreadedOptions } from '../forecast/types.js';
import type { FrequencyCheck, FrequencyRow, KsRow } from './types.js';
import { forEachResult, type Job } from '../posterior/jobs.js';

/** Counts up to this have a bin each; later bins grow by half. */
const LAST_SINGLE_COUNT = 10;
/** Simulated cells that the default number of draws may take. */
const CELL_BUDGET = 1.5e6;
/** With detection or habitats the dropped reads and species are drawn too. */
const LAYERED_COST = 4;
const FEWEST_DRAWS = 20;

/** The largest gap between the distribution functions of two sorted samples; 1 if one is empty. */
export function ksDistance(one: ArrayLike<number>, other: ArrayLike<number>): number {
  if (one.length === 0 || other.length === 0) return 1;
  let largest = 0;
  for (let i = 0, k = 0; i < one.length && k < other.length;) {
    const value = Math.min(one[i], other[k]);
    while (i < one.length && one[i] === value) i++;
    while (k < other.length && other[k] === value) k++;
    largest = Math.max(largest, Math.abs(i / one.length - k / other.length));
  }
  return largest;
}

/** The last count of each bin, as far as `largest`. */
function binEnds(largest: number): number[] {
  const ends = [1];
  for (let end = 1; end < largest; ends.push(end)) {
    end = end < LAST_SINGLE_COUNT ? end + 1 : Math.floor(1.5 * end);
  }
  return ends;
}

function binSizes(sorted: Float64Array, ends: readonly number[]): number[] {
  let next = 0;
  return ends.map((end) => {
    const first = next;
    while (next < sorted.length && sorted[next] <= end) next++;
    return next - first;
  });
}

interface Compared {
  distances: Packed<KsRow>;
  frequencies: Packed<FrequencyRow>;
}

/** Compares observed counts with one simulated table after another. Empty sets are passed over. */
export class FrequencyComparison {
  private readonly observed;
  private readonly frequencies = new Collector<FrequencyRow>();
  private readonly distances = new Collector<KsRow>();
  private draws = 0;

  constructor(sets: readonly CountSet[]) {
    this.observed = sets.flatMap(({ group, counts }, index) => {
      if (counts.length === 0) return [];
      const sorted = counts.toSorted();
      const ends = binEnds(sorted[sorted.length - 1]);
      return [{ group, index, sorted, ends, sizes: binSizes(sorted, ends) }];
    });
  }

  read(simulated: SimulatedCounts, labelled = true): Compared {
    const sets = simulated.sets().map((counts) => counts.sort());
    const distances = this.observed.map(({ group, index, sorted }): Reading<KsRow> => [
      { group },
      ksDistance(sorted, sets[index]),
    ]);
    const frequencies = this.observed.flatMap(({ group, index, ends, sizes }) =>
      binSizes(sets[index], ends).map((size, bin): Reading<FrequencyRow> => {
        const from = (ends[bin - 1] ?? 0) + 1;
        return [{ group, from, to: ends[bin], observed: sizes[bin] }, size];
      }),
    );
    return { distances: pack(distances, labelled), frequencies: pack(frequencies, labelled) };
  }

  add({ distances, frequencies }: Compared): void {
    this.draws++;
    this.distances.add(distances);
    this.frequencies.add(frequencies);
  }

  result(): FrequencyCheck {
    const ks = this.distances.rows();
    const meanKs = mean(ks.filter(({ group }) => group !== '').map((row) => row.mean));
    return { draws: this.draws, meanKs, ks, frequencies: this.frequencies.rows() };
  }
}

export const replicateJob: Job<{ seed?: number }, { draw: KeptDraw; first: boolean }, Compared> = {
  name: 'replicate',
  open(run, { seed }) {
    const comparison = new FrequencyComparison(countSets(run.counts.cells, run.counts.groupNames));
    return ({ draw, first }) =>
      comparison.read(replicateTable(streamFor('replicate', seed, draw), run, draw), first);
  },
};

/**
 * A posterior predictive check that needs no test table. Each replicate keeps the global rates,
 * those of the unseen species included, and draws every community and its counts afresh, and
 * filters them as the pipeline did.
 */
export async function checkFrequencies(
  run: Run,
  options: ThreadedOptions = {},
): Promise<FrequencyCheck> {
  checkRules(THREADED_RULES, options);
  const { cells, groupNames } = run.counts;
  const comparison = new FrequencyComparison(countSets(cells, groupNames));
  const affordable = Math.max(
    FEWEST_DRAWS,
    CELL_BUDGET / cells.count.length / (isPlain(run) ? 1 : LAYERED_COST),
  );
  const draws = spreadDraws(run, options.draws ?? affordable);
  const items = draws.map((draw, i) => ({ draw, first: i === 0 }));
  const work = { run, setup: { seed: options.seed }, items, stage: 'Replicating the table' };
  await forEachResult(replicateJob, work, options, (compared) => comparison.add(compared));
  return comparison.result();
}
