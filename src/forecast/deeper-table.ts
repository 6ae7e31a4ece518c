// Exact draws of what the pipeline would add to the table, under detection or habitats. The
// dropped reads are drawn first; given them, more sampling is as without a filter.
import { drawClusterCount } from '../model/cell-draws.js';
import type { Community } from '../model/community.js';
import { detectionChance, type Detection } from '../model/detection.js';
import { drawDroppedCells, drawDroppedSpecies, type DroppedCell } from '../model/dropped-reads.js';
import { sum } from '../numeric/summary.js';
import type { Visit } from '../posterior/depth/visit.js';
import type { Stream } from '../random/stream.js';
import { poisson } from '../random/variates.js';
import { drawSetRate } from './mass.js';
import { Sequencer, type HabitatRates, type Reads } from './sequencer.js';

type MaybeClustered = DroppedCell & { clusters?: number };

/** A species that the visits bring into the table. */
export interface Newcomer {
  /** Its counts in the deeper table. They include reads that had been dropped. */
  reported: Reads;
  /** The same before the filter. */
  counts: Reads;
  /** Its rate H in a visit's group. */
  rateIn(visit: number): number;
}

/** What the filter lets through of an unreported species. The uniform of a dropped count n is above d(n). */
export function passingReads(
  stream: Stream,
  detection: Detection | undefined,
  counts: Reads,
  before: Reads = new Map(),
  elsewhere = 0,
): Reads {
  if (!detection || counts.size === 0) return counts;
  const passes = (from: number, to: number) => {
    const least = detectionChance(detection, from);
    return stream.uniform() * (1 - least) < detectionChance(detection, to) - least;
  };
  if (detection.kind === 'cell') {
    return new Map([...counts].filter(([visit, count]) => passes(before.get(visit) ?? 0, count)));
  }
  const total = (reads: Reads) => elsewhere + sum([...reads.values()]);
  return passes(total(before), total(counts)) ? counts : new Map();
}

export class DeeperTable {
  private readonly sequencer: Sequencer;
  private readonly visitOf: Map<number | undefined, number>;

  constructor(
    private readonly stream: Stream,
    private readonly community: Community,
    private readonly visits: readonly Visit[],
  ) {
    this.sequencer = new Sequencer(stream, community, visits);
    this.visitOf = new Map(visits.map(({ group }, index) => [group, index]));
  }

  /** What each cell of a known species gains. `shapeOf` gives n − αX of a non-zero cell. */
  knownSpecies(
    shapeOf: (cell: number) => number,
    sink: (species: number, visit: number, ofShownClusters: number, ofOthers: number) => void,
  ): void {
    const { stream, community } = this;
    const { start, column } = community.counts.cells;
    const { populations } = community.layout;
    const { detection } = community.draw.hyperparameters;
    const dropped = new Map<number, DroppedCell[]>();
    drawDroppedCells(stream, community, (species, cells) => dropped.set(species, cells));
    for (const [l, logRate] of community.draw.logRates.entries()) {
      const rates: HabitatRates = new Map();
      for (let at = populations.start[l]; at < populations.start[l + 1]; at++) {
        rates.set(populations.habitat[at], Math.exp(community.logRates[at]));
      }
      const { counts, before } = this.grow(Math.exp(logRate), rates, dropped.get(l) ?? []);
      for (let cell = start[l]; cell < start[l + 1]; cell++) {
        const visit = this.visitOf.get(column[cell]);
        if (visit === undefined || this.visits[visit].exposure === 0) continue;
        sink(l, visit, this.readsOfSeenClusters(visit, shapeOf(cell)), counts.get(visit) ?? 0);
        counts.delete(visit);
      }
      const filled = community.hidesCells
        ? passingReads(stream, detection, counts, before)
        : counts;
      for (const [visit, count] of filled) sink(l, visit, 0, count);
    }
  }

  newSpecies(sink: (newcomer: Newcomer) => void): void {
    const { stream, sequencer } = this;
    const { detection } = this.community.draw.hyperparameters;
    const offer = (counts: Reads, reported: Reads, globalRate: number, rates: HabitatRates) => {
      const rateIn = (visit: number) =>
        sequencer.rateIn(sequencer.habitatOf(visit), globalRate, rates);
      if (reported.size > 0) sink({ reported, counts, rateIn });
    };
    drawDroppedSpecies(stream, this.community, (logGlobal, cells) => {
      const [globalRate, rates] = [Math.exp(logGlobal), new Map<number, number>()];
      const { counts, before } = this.grow(globalRate, rates, cells);
      const elsewhere = sum(cells.map(({ count }) => count)) - sum([...before.values()]);
      offer(counts, passingReads(stream, detection, counts, before, elsewhere), globalRate, rates);
    });
    sequencer.sequenceSilent((counts, globalRate, rates) => {
      offer(counts, passingReads(stream, detection, counts), globalRate, rates);
    });
  }

  /** By visit, the dropped reads, and those with all that they and the new clusters add. */
  private grow(globalRate: number, rates: HabitatRates, dropped: readonly MaybeClustered[]) {
    const { layout, zeros } = this.community;
    for (const { group, logRate } of dropped) rates.set(layout.habitatOf[group], Math.exp(logRate));
    const counts = this.sequencer.sequence(globalRate, rates);
    const before: Reads = new Map();
    for (const { group, count, logRate, clusters: known } of dropped) {
      const visit = this.visitOf.get(group);
      if (visit === undefined) continue;
      const { levy, exposure } = zeros[group];
      const clusters = known ?? drawClusterCount(this.stream, count, logRate, levy, exposure);
      const more = this.readsOfSeenClusters(visit, count - levy.alpha * clusters);
      before.set(visit, count);
      counts.set(visit, count + more + (counts.get(visit) ?? 0));
    }
    return { counts, before };
  }

  private readsOfSeenClusters(visit: number, shape: number): number {
    const { levy, exposure } = this.visits[visit];
    return poisson(this.stream, exposure * drawSetRate(this.stream, levy, 0, shape));
  }
}
