// The paper's first and third questions, about the species that were seen exactly t times.
import type { Stream } from '../random/stream.js';
import { rowSums } from '../table/sparse.js';
import type { GroupedCounts } from '../table/types.js';
import type { Reading } from './collector.js';
import { visitsOf, type Visit } from '../posterior/depth/visit.js';
import { Trials } from '../random/trials.js';
import { drawMass, drawSetRate } from './mass.js';
import type { Scene } from './scene.js';
import type { TimesSeenRow } from './types.js';
import { exprel } from '../numeric/quick.js';

/** Indexed by times seen, from 0; the last place holds all larger counts. */
type ByCount = Float64Array;

/** Sorts the known species into classes by their count, in each group and in the whole study. */
export class CountClasses {
  private readonly totals: Float64Array;
  private readonly studySpecies: ByCount;
  private readonly members: number[][];
  private readonly groupSpecies: ByCount[];
  /** Each cell's class: by its own count, and by its species' total. */
  private readonly classes: { own: Uint8Array; total: Uint8Array };

  constructor(
    private readonly counts: GroupedCounts,
    private readonly most: number,
  ) {
    const { cells } = counts;
    this.totals = rowSums(cells);
    this.members = Array.from(this.byCount(), () => []);
    this.totals.forEach((total, l) => this.members[this.classOf(total)].push(l));
    this.studySpecies = Float64Array.from(this.members, ({ length }) => length);
    this.groupSpecies = this.perGroup(() => this.byCount());
    for (const species of this.groupSpecies) species[0] = this.totals.length;
    this.classes = {
      own: new Uint8Array(cells.count.length),
      total: new Uint8Array(cells.count.length),
    };
    this.totals.forEach((total, l) =>
      this.classes.total.fill(this.classOf(total), cells.start[l], cells.start[l + 1]),
    );
    cells.column.forEach((j, cell) => {
      this.groupSpecies[j][(this.classes.own[cell] = this.classOf(cells.count[cell]))]++;
      this.groupSpecies[j][0]--;
    });
  }

  *readings(
    stream: Stream,
    scene: Scene,
    added: ArrayLike<number>,
    efforts: readonly number[],
  ): Generator<Reading<TimesSeenRow>> {
    const shares = [this.studyShares(stream, scene), ...this.groupShares(stream, scene)];
    const returns = efforts.map((effort) =>
      this.seenAgain(scene, visitsOf(scene.groups, added, effort)),
    );
    const sizes = [this.studySpecies, ...this.groupSpecies];
    for (const [index, group] of ['', ...this.counts.groupNames].entries()) {
      for (let t = 0; t <= this.most; t++) {
        const species = sizes[index][t];
        if (species === 0) continue;
        yield [{ group, times_seen: t, species, quantity: 'share' }, shares[index][t] / species];
        if (t === 0) continue;
        for (const [e, effort] of efforts.entries()) {
          const again = returns[e][index][t].quantile(stream.uniform());
          yield [{ group, times_seen: t, species, quantity: 'seen_again', effort }, again];
        }
      }
    }
  }

  /** By group and by the cells' `classes`, Σ H and Σ (n − αX). */
  private sums({ rates, populationOf, cellShapes }: Scene, classes: Uint8Array) {
    const { column } = this.counts.cells;
    const width = this.most + 2;
    const all = new Float64Array(2 * width * this.counts.groupNames.length);
    for (let cell = 0; cell < column.length; cell++) {
      const at = 2 * width * column[cell] + classes[cell];
      all[at] += rates[populationOf[cell]];
      all[at + width] += cellShapes[cell];
    }
    const part = (first: number) =>
      this.counts.groupNames.map((_, j) =>
        all.subarray(2 * width * j + first, 2 * width * j + first + width),
      );
    return { rates: part(0), shapes: part(width) };
  }

  /** The share of each class in each group's community. */
  private groupShares(stream: Stream, scene: Scene): ByCount[] {
    const { rates, shapes } = this.sums(scene, this.classes.own);
    return visitsOf(scene.groups, scene.exposure, 0).map((visit, j) => {
      const { rate, rest } = scene.unshown(visit);
      const absent = { rate: rate - scene.shownRates[j], rest };
      const masses = rates[j].map((own, t) =>
        t === 0
          ? drawMass(stream, visit.levy, absent)
          : drawSetRate(stream, visit.levy, own, shapes[j][t]),
      );
      return asShares(masses, drawMass(stream, visit.levy, scene.unseen(visit)));
    });
  }

  /** The share of each class in the communities pooled with weights M_j. */
  private studyShares(stream: Stream, scene: Scene): ByCount {
    const { rates, shapes } = this.sums(scene, this.classes.total);
    const visits = visitsOf(scene.groups, scene.exposure, 0);
    const pooled = (draw: (visit: Visit, j: number) => number) =>
      visits.reduce((sum, visit, j) => sum + scene.exposure[j] * draw(visit, j), 0);
    const masses = Float64Array.from(this.members, (species, t) => {
      if (species.length === 0) return 0;
      const unshown = scene.unreported.unshown(species);
      return pooled((visit, j) =>
        drawMass(stream, visit.levy, unshown(visit, rates[j][t]), shapes[j][t]),
      );
    });
    return asShares(
      masses,
      pooled((visit) => drawMass(stream, visit.levy, scene.unseen(visit))),
    );
  }

  /**
   * By class, for the whole study and then for each group. A cell gets no read with chance
   * e^(−Hδ) (b / (b + m))^(n − αX).
   */
  private seenAgain(scene: Scene, visits: readonly Visit[]): Trials[][] {
    const { rates, populationOf, cellShapes } = scene;
    const classes = () => Array.from({ length: this.most + 1 }, () => new Trials());
    const [study, groups] = [classes(), this.perGroup(classes)];
    const decay = visits.map(({ levy, exposure }) => Math.log1p(exposure / levy.zeta));
    const hazards = new Float64Array(this.totals.length);
    const { start, column, count } = this.counts.cells;
    for (let l = 0; l < hazards.length; l++) {
      for (let cell = start[l]; cell < start[l + 1]; cell++) {
        if (count[cell] > this.most) continue;
        const j = column[cell];
        const hazard = cellShapes[cell] * decay[j] + rates[populationOf[cell]] * visits[j].reach;
        hazards[l] += hazard;
        groups[j][count[cell]].add(hazard * exprel(-hazard));
      }
    }
    const prospect = scene.unreported.after(visits);
    this.totals.forEach((total, l) => {
      if (total <= this.most) study[total].add(-Math.expm1(-hazards[l] - prospect.zeroHazard(l)));
    });
    return [study, ...groups];
  }

  private classOf(count: number): number {
    return Math.min(count, this.most + 1);
  }

  private byCount(): ByCount {
    return new Float64Array(this.most + 2);
  }

  private perGroup<T>(make: () => T): T[] {
    return this.counts.groupNames.map(make);
  }
}

/** `hidden` is the mass of the species that no group has shown. */
function asShares(masses: ByCount, hidden: number): ByCount {
  const total = masses.reduce((sum, mass) => sum + mass, hidden);
  return masses.map((mass) => mass / total);
}
