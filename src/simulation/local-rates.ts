import type { SeenJump } from '../model/mtp.js';
import { drawLogLocalRate } from '../model/cell-draws.js';
import type { Stream } from '../random/stream.js';
import { habitatsOf } from '../table/habitats.js';
import type { Design } from './design.js';
import { drawLogHabitatRates } from './habitat-rates.js';
import type { Population } from './population.js';

/** Collects the rates of the clusters that were seen, cell by cell, and completes them to σ. */
export class SeenRates {
  private readonly sums = new Map<number, number>();

  constructor(
    private readonly design: Design,
    private readonly exposure: readonly number[],
  ) {}

  add(species: number, group: number, { rate }: SeenJump): void {
    const cell = species * this.exposure.length + group;
    this.sums.set(cell, (this.sums.get(cell) ?? 0) + rate);
  }

  /**
   * log H_lk by habitat and species, and log σ_jl by group and species: the seen clusters, and the
   * infinitely many that gave no read.
   */
  complete(stream: Stream, population: Population) {
    const { design, exposure } = this;
    const habitats = habitatsOf({ ...design, exposure: Float64Array.from(exposure) });
    const logHabitatRates = drawLogHabitatRates(stream, population, habitats);
    const logLocalRates = design.hyperparameters.groups.map((levy, j) =>
      logHabitatRates[habitats.ofGroup[j]].map((logRate, l) => {
        const logUnseen = drawLogLocalRate(stream, 0, logRate, levy, exposure[j]);
        const seen = this.sums.get(l * exposure.length + j);
        return seen ? Math.log(seen + Math.exp(logUnseen)) : logUnseen;
      }),
    );
    return { logHabitatRates, logLocalRates };
  }
}
