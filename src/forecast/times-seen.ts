// The paper's first and third questions, about the species that were seen exactly t times.
import type { Stream } from '../random/stream.js';
import { rowSums } from '../table/sparse.js';
import type { GroupedCounts } from '../table/types.js';
import type { Reading } from './collector.js';
import { totalReach, visitsOf, type Visit } from './outlook.js';
import { drawSetRate, type Scene } from './scene.js';
import { Trials } from './trials.js';
import type { TimesSeenRow } from './types.js';

/** Indexed by times seen, from 0; the last place holds all larger counts. */
type ByCount = Float64Array;

/** Sorts the known species into classes by their count, in each group and in the whole study. */
export class CountClasses {
  private readonly totals: Float64Array;
  private readonly studySpecies: ByCount;
  private readonly groupSpecies: ByCount[];

  constructor(
    private readonly counts: GroupedCounts,
    private readonly most: number,
  ) {
    const { cells } = counts;
    this.totals = rowSums(cells);
    this.studySpecies = this.byCount();
    for (const total of this.totals) this.studySpecies[this.classOf(total)]++;
    this.groupSpecies = this.perGroup(() => this.byCount());
    for (const species of this.groupSpecies) species[0] = this.totals.length;
    this.forEachCell((_, j, count) => {
      this.groupSpecies[j][this.classOf(count)]++;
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

  /** The share of each class in each group's community. */
  private groupShares(stream: Stream, scene: Scene): ByCount[] {
    const rates = this.perGroup(() => this.byCount());
    const shapes = this.perGroup(() => this.byCount());
    for (const own of rates) own[0] = scene.knownRate;
    this.forEachCell((l, j, count, cell) => {
      rates[j][0] -= scene.rates[l];
      rates[j][this.classOf(count)] += scene.rates[l];
      shapes[j][this.classOf(count)] += scene.cellShapes[cell];
    });
    return scene.groups.map((levy, j) => {
      const masses = rates[j].map((rate, t) => drawSetRate(stream, levy, rate, shapes[j][t]));
      return asShares(masses, drawSetRate(stream, levy, scene.hiddenRate));
    });
  }

  /** The share of each class in the communities pooled with weights M_j. */
  private studyShares(stream: Stream, scene: Scene): ByCount {
    const rates = this.byCount();
    const shapes = this.perGroup(() => this.byCount());
    this.totals.forEach((total, l) => (rates[this.classOf(total)] += scene.rates[l]));
    this.forEachCell((l, j, _, cell) => {
      shapes[j][this.classOf(this.totals[l])] += scene.cellShapes[cell];
    });
    const pooled = (rate: number, t: number) =>
      scene.groups.reduce(
        (sum, levy, j) => sum + scene.exposure[j] * drawSetRate(stream, levy, rate, shapes[j][t]),
        0,
      );
    return asShares(rates.map(pooled), pooled(scene.hiddenRate, 0));
  }

  /**
   * By class, for the whole study and then for each group. A cell gets no read with chance
   * e^(−Hδ) (b / (b + m))^(n − αX).
   */
  private seenAgain({ rates, cellShapes }: Scene, visits: readonly Visit[]): Trials[][] {
    const classes = () => Array.from({ length: this.most + 1 }, () => new Trials());
    const [study, groups] = [classes(), this.perGroup(classes)];
    const decay = visits.map(({ levy, exposure }) => Math.log1p(exposure / levy.zeta));
    const reach = totalReach(visits);
    const studyHazard = rates.map((rate) => rate * reach);
    this.forEachCell((l, j, count, cell) => {
      if (count > this.most) return;
      const hazard = cellShapes[cell] * decay[j];
      studyHazard[l] += hazard;
      groups[j][count].add(-Math.expm1(-hazard - rates[l] * visits[j].reach));
    });
    this.totals.forEach((total, l) => {
      if (total <= this.most) study[total].add(-Math.expm1(-studyHazard[l]));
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

  private forEachCell(
    visit: (species: number, group: number, count: number, cell: number) => void,
  ) {
    const { start, column, count } = this.counts.cells;
    for (let l = 0; l < start.length - 1; l++) {
      for (let cell = start[l]; cell < start[l + 1]; cell++) {
        visit(l, column[cell], count[cell], cell);
      }
    }
  }
}

/** `hidden` is the mass of the species that no group has shown. */
function asShares(masses: ByCount, hidden: number): ByCount {
  const total = masses.reduce((sum, mass) => sum + mass, hidden);
  return masses.map((mass) => mass / total);
}
