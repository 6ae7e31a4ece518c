// More samples, or deeper? The new species from the same added exposure, spent either way.
import { visitsOf } from '../posterior/depth/visit.js';
import type { Stream } from '../random/stream.js';
import { poisson } from '../random/variates.js';
import type { Run } from '../run/types.js';
import { chao2NewSpecies } from './chao.js';
import type { Reading } from './collector.js';
import { MAX_MORE_SAMPLES } from './limits.js';
import { drawFurtherGroups } from './new-group.js';
import type { Scene } from './scene.js';
import type { MoreSamplesRow } from './types.js';

export function* moreSamplesReadings(
  stream: Stream,
  run: Run,
  { draw, groups, exposure, unreported }: Scene,
  sizes: readonly number[],
  repeats: number,
): Generator<Reading<MoreSamplesRow>> {
  const further = drawFurtherGroups(stream, run, draw, Math.max(0, ...sizes));
  for (const samples of sizes) {
    const ways = [
      ['new_species', further.slice(0, samples)],
      ['new_species_deeper', visitsOf(groups, exposure, samples / groups.length)],
    ] as const;
    for (const [quantity, visits] of ways) {
      const expected = unreported.after(visits).newSpecies();
      yield [
        { samples, quantity },
        Array.from({ length: repeats }, () => poisson(stream, expected)),
      ];
    }
  }
}

/** Adds Chao2's figure, which has no interval here, to the model's for each number of samples. */
export function withChao2({ counts }: Run, rows: readonly MoreSamplesRow[]): MoreSamplesRow[] {
  const groups = counts.groupNames.length;
  return rows.flatMap((row): MoreSamplesRow[] => {
    if (row.quantity !== 'new_species' || groups < 2) return [row];
    const mean = chao2NewSpecies(counts.cells, groups, row.samples);
    const summary = { mean, sd: NaN, 'q2.5': NaN, q50: mean, 'q97.5': NaN };
    return [row, { samples: row.samples, quantity: 'new_species_chao2', ...summary }];
  });
}

/** From a fifth as many groups again to twice as many. One group says nothing of others. */
export function usualMoreSamples({ counts }: Run): number[] {
  const groups = counts.groupNames.length;
  return groups < 2
    ? []
    : [0.2, 0.5, 1, 2].map((multiple) => Math.min(MAX_MORE_SAMPLES, Math.ceil(multiple * groups)));
}
