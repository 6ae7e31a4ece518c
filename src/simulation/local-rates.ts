import type { SeenJump } from '../model/mtp.js';
import type { Levy } from '../model/parameters.js';
import { drawLogLocalRate } from '../model/cell-draws.js';
import type { Stream } from '../random/stream.js';

/** Collects the rates of the clusters that were seen, cell by cell, and completes them to σ. */
export class SeenRates {
  private readonly sums = new Map<number, number>();

  constructor(
    private readonly groups: readonly Levy[],
    private readonly exposure: readonly number[],
  ) {}

  add(species: number, group: number, { rate }: SeenJump): void {
    const cell = species * this.groups.length + group;
    this.sums.set(cell, (this.sums.get(cell) ?? 0) + rate);
  }

  /** log σ_jl by group and species: the seen clusters, and the infinitely many that gave no read. */
  drawLogLocalRates(stream: Stream, logRates: Float64Array): Float64Array[] {
    return this.groups.map((levy, j) =>
      logRates.map((logRate, l) => {
        const logUnseen = drawLogLocalRate(stream, 0, logRate, levy, this.exposure[j]);
        const seen = this.sums.get(l * this.groups.length + j);
        return seen ? Math.log(seen + Math.exp(logUnseen)) : logUnseen;
      }),
    );
  }
}
