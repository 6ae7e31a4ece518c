// Multiplying a habitat's rates by a factor, and dividing its κ_j by it, leaves every cell's law as
// it was. So these moves need no kernel: Σ log ε and Σ ε tell all that the rates have to say.
import { ALPHA, isAllowed, KAPPA, logThetaOf, ZETA } from '../../marginal/coordinates.js';
import type { Point } from '../../marginal/kernels/cpu/shapes.js';
import type { LayeredBatch } from '../batch.js';
import { listOf } from '../kernels/layout.js';
import { mapPlaces, type Move } from './move.js';
import { clamp } from '../../../numeric/special.js';

/** The tables of zeros follow the rates only so far. */
export const LARGEST_SHIFT = 4;

/** A habitat's terms of the log-posterior that depend on its scale, in one chain. */
export class Scale {
  readonly populations: number;
  readonly factors: number;
  private readonly logFactors: number;
  /** Σ (log θ_j − its prior's mean). */
  private readonly logThetas: number = 0;
  private readonly groups: Uint32Array;

  constructor(
    private readonly batch: LayeredBatch,
    k: number,
    private readonly c: number,
  ) {
    const { layout, spec, logExposure } = batch.problem;
    this.populations = layout.ofHabitat.start[k + 1] - layout.ofHabitat.start[k];
    this.factors = batch.tallies.ofHabitat(k, c, 'factors');
    this.logFactors = batch.tallies.ofHabitat(k, c, 'logFactors');
    this.groups = listOf(layout.members, k);
    for (const j of this.groups) {
      this.logThetas +=
        logThetaOf(batch.chains[c].point(j), logExposure[j]) - spec.priors.theta.mean;
    }
  }

  allows(shift: number): boolean {
    const { logExposure } = this.batch.problem;
    const x = this.batch.chains[this.c].coordinates;
    return (
      Math.abs(shift) < LARGEST_SHIFT &&
      this.groups.every((j) =>
        isAllowed(x[3 * j + ALPHA], x[3 * j + KAPPA] - shift, logExposure[j] - x[3 * j + ZETA]),
      )
    );
  }

  /** The priors of the factors ε and of the θ_j, without the former's constant. */
  logDensity(shape: number, shift: number): number {
    const { sd } = this.batch.problem.spec.priors.theta;
    return (
      shape * (this.logFactors + this.populations * shift - this.factors * Math.exp(shift)) +
      (shift * (this.logThetas - 0.5 * this.groups.length * shift)) / (sd * sd)
    );
  }
}

/** Each habitat's scale. Its coordinate is the log of the mean factor ε, on the second axis. */
export class ScaleMove implements Move {
  readonly blocks: number;
  readonly chains: number;
  readonly steady = true;
  private scales: Scale[] = [];
  private shifts: number[][] = [];

  constructor(private readonly batch: LayeredBatch) {
    this.blocks = batch.problem.layout.habitats;
    this.chains = batch.chains.length;
  }

  present(k: number, c: number): Point {
    const { batch } = this;
    const factors = batch.tallies.ofHabitat(k, c, 'factors');
    return [0, Math.log(Math.max(factors, 1e-35)), 0];
  }

  async score(points: readonly (readonly Point[])[]): Promise<void> {
    this.scales = mapPlaces(this, (k, c) => new Scale(this.batch, k, c));
    this.shifts = points.map((slots) => slots.map((point) => point[1] - slots[0][1]));
  }

  allows(k: number, c: number, slot: number): boolean {
    const place = k * this.chains + c;
    return this.scales[place].allows(this.shifts[place][slot]);
  }

  rise(k: number, c: number, slot: number): number {
    const place = k * this.chains + c;
    const [scale, shift] = [this.scales[place], clamp(this.shifts[place][slot], LARGEST_SHIFT)];
    if (shift === 0) return 0;
    const hidden = this.batch.hidden[c];
    const shape = Math.exp(this.batch.chains[c].logShape);
    hidden.scale(hidden.summaries[k], shift, hidden.trialSummary(slot));
    return scale.logDensity(shape, shift) - scale.logDensity(shape, 0) + hidden.rise(k, slot);
  }

  take(k: number, c: number, slot: number): void {
    const shift = this.shifts[k * this.chains + c][slot];
    if (shift === 0) return;
    this.batch.scaleHabitat(k, c, shift);
    this.batch.hidden[c].take(k, slot);
  }

  finish(): Promise<void> {
    return this.batch.settle();
  }
}
