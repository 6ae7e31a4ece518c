import { checkTotals } from '../marginal/checks.js';
import { TALLY } from './kernels/engine.js';
import { NODES } from './kernels/grid.js';
import type { LayeredLayout } from './kernels/layout.js';
import { talliedPlaces } from './kernels/tallied.js';

type Field = Exclude<keyof typeof TALLY, 'weights' | 'stride'>;

/** A batch's last tallies of its rates, kept up to date as the rates are scaled. */
export class Tallies {
  private values: Float32Array = new Float32Array();
  private readonly lists: ReturnType<typeof talliedPlaces>;

  constructor(
    private readonly layout: LayeredLayout,
    private readonly chains: number,
  ) {
    this.lists = talliedPlaces(layout);
  }

  keep(values: Float32Array): void {
    this.values = values;
    const end = this.at(this.lists.habitats + this.layout.habitats, 0);
    for (let at = 0; at < end; at += TALLY.stride) {
      checkTotals(values.subarray(at, at + TALLY.weights));
    }
  }

  ofSpecies(c: number, field: Field): number {
    return this.values[this.at(this.lists.species, c) + TALLY[field]];
  }

  ofHabitat(k: number, c: number, field: Field): number {
    return this.values[this.at(this.lists.habitats + k, c) + TALLY[field]];
  }

  /** The species' mean log rate, which stands for the overall scale. */
  logScale(c: number): number {
    return this.ofSpecies(c, 'logRates') / this.layout.species;
  }

  /** No species has weight beyond so many nodes. */
  speciesNodes(c: number): number {
    const at = this.at(this.lists.species, c) + TALLY.weights;
    return 1 + this.values.subarray(at, at + NODES).findLastIndex(Boolean);
  }

  /** Fills in the nodes' weights of the species that have no reads in a habitat. */
  strangers(k: number, c: number, weights: Float64Array): void {
    const all = this.at(this.lists.species, c) + TALLY.weights;
    const own = this.at(this.lists.habitats + k, c) + TALLY.weights;
    for (let i = 0; i < NODES; i++) weights[i] = this.values[all + i] - this.values[own + i];
  }

  /** Σ over a group's zeros among its habitat's populations of one table less another. Only under `cell`. */
  overZeros(j: number, c: number, tables: Float32Array, after: number, before: number): number {
    const { values, lists } = this;
    const all = this.at(lists.populations + this.layout.habitatOfGroup[j], c) + TALLY.weights;
    const own = this.at(lists.groups + j, c) + TALLY.weights;
    let sum = 0;
    for (let i = 0; i < NODES; i++) {
      sum += (values[all + i] - values[own + i]) * (tables[after + i] - tables[before + i]);
    }
    return sum;
  }

  /** A habitat's rates have grown by e^shift, and their species' have not. */
  scaleHabitat(k: number, c: number, shift: number): void {
    const { start } = this.layout.ofHabitat;
    const at = this.at(this.lists.habitats + k, c);
    this.values[at + TALLY.rates] *= Math.exp(shift);
    this.values[at + TALLY.factors] *= Math.exp(shift);
    this.values[at + TALLY.logFactors] += shift * (start[k + 1] - start[k]);
  }

  /** All rates have grown by e^shift. The grid moves with them, so their weights on it stay. */
  scaleAll(c: number, shift: number): void {
    for (let k = 0; k < this.layout.habitats; k++) {
      this.values[this.at(this.lists.habitats + k, c) + TALLY.rates] *= Math.exp(shift);
    }
    this.values[this.at(this.lists.species, c) + TALLY.logRates] += this.layout.species * shift;
  }

  private at(list: number, c: number): number {
    return TALLY.stride * (list * this.chains + c);
  }
}
