/** A simulated table, reduced to the sets of counts of `countSets` as it is drawn. */
export class SimulatedCounts {
  private readonly totals: number[];
  private readonly groups: number[][];

  /** Species beyond the first `species` must come in order. */
  constructor(species: number, groups: number) {
    this.totals = new Array<number>(species).fill(0);
    this.groups = Array.from({ length: groups }, () => []);
  }

  add(species: number, group: number, count: number): void {
    if (count === 0) return;
    this.totals[species] = (this.totals[species] ?? 0) + count;
    this.groups[group].push(count);
  }

  sets(): Float64Array[] {
    const all = [this.totals.filter((total) => total > 0), ...this.groups];
    return all.map((counts) => Float64Array.from(counts));
  }
}
