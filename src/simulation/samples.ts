import type { Stream } from '../random/stream.js';
import { binomial } from '../random/variates.js';
import { columnSizes, SparseBuilder } from '../table/sparse.js';
import type { SparseCounts } from '../table/types.js';
import { Categories } from '../random/categories.js';
import { sum } from '../numeric/summary.js';

export interface SimulatedSample {
  /** Its place among all samples of the design, empty ones too. */
  index: number;
  group: number;
  exposure: number;
}

/** Counts of species in samples, where every sample has a read. */
export interface SampleCounts {
  cells: SparseCounts;
  samples: SimulatedSample[];
}

export function listSamples(sampleExposure: readonly (readonly number[])[]): SimulatedSample[] {
  let index = 0;
  return sampleExposure.flatMap((exposures, group) =>
    exposures.map((exposure) => ({ index: index++, group, exposure })),
  );
}

function forEachCell(
  { start, column, count }: SparseCounts,
  visit: (row: number, column: number, count: number) => void,
): void {
  for (let row = 0; row < start.length - 1; row++) {
    for (let cell = start[row]; cell < start[row + 1]; cell++) {
      visit(row, column[cell], count[cell]);
    }
  }
}

/** Of one draw at exposure M_j (1 + effort_j), the reads that are not held out for the test table. */
export function keepBack(stream: Stream, totals: SparseCounts, effort: readonly number[]) {
  const kept = new SparseBuilder();
  forEachCell(totals, (species, group, reads) => {
    kept.add(species, group, reads - binomial(stream, reads, effort[group] / (1 + effort[group])));
  });
  return kept.build(totals.start.length - 1, effort.length);
}

function byGroup(samples: readonly SimulatedSample[], groups: number): number[][] {
  const members = Array.from({ length: groups }, (): number[] => []);
  samples.forEach(({ group }, i) => members[group].push(i));
  return members;
}

/**
 * Shares each group's reads among its samples in proportion to their exposures. A table cannot
 * hold a sample without reads: it is left out, and the group's other samples take over its
 * exposure, so that they still sum to `exposure`, the M_j of the draw.
 */
export function shareAmongSamples(
  stream: Stream,
  totals: SparseCounts,
  samples: readonly SimulatedSample[],
  exposure: readonly number[],
): SampleCounts {
  const members = byGroup(samples, exposure.length);
  const shares = members.map((own) => new Categories(own.map((i) => samples[i].exposure)));
  const builder = new SparseBuilder();
  forEachCell(totals, (species, group, reads) => {
    shares[group].share(stream, reads, (i, count) =>
      builder.add(species, members[group][i], count),
    );
  });
  const cells = builder.build(totals.start.length - 1, samples.length);

  const richness = columnSizes(cells, samples.length);
  const keptExposure = members.map((own) =>
    sum(own.map((i) => (richness[i] > 0 ? samples[i].exposure : 0))),
  );
  const kept: SimulatedSample[] = [];
  const newColumn = samples.map((sample, i) => {
    const scale = exposure[sample.group] / keptExposure[sample.group];
    return richness[i] > 0 ? kept.push({ ...sample, exposure: sample.exposure * scale }) - 1 : -1;
  });
  return { cells: { ...cells, column: cells.column.map((i) => newColumn[i]) }, samples: kept };
}
