// Moves of hyperparameters that all groups share. θ₀ follows them, so that the expected number of
// reported species stays as it is.
import { logPrior } from '../../../model/priors.js';
import type { Point } from '../../marginal/kernels/cpu/shapes.js';
import type { LayeredBatch } from '../batch.js';
import type { Move } from './move.js';

export abstract class SharedMove implements Move {
  readonly blocks = 1;
  readonly chains: number;
  /** Per chain and slot, once they are known. */
  private scored: { logDensity: number; logReach: number }[][] = [];
  /** Per chain, from the move's first score to its end: the log of the expected number of species. */
  private logExpected: number[] | undefined;
  /** Per chain: the slot that its hidden part shows, and the one that it was to take. */
  private shown: number[] = [];
  private taken: number[] = [];

  constructor(protected readonly batch: LayeredBatch) {
    this.chains = batch.chains.length;
  }

  abstract present(_: number, c: number): Point;
  abstract allows(_: number, c: number, slot: number): boolean;
  /** Readies four slots for each chain. */
  protected abstract prepare(points: readonly (readonly Point[])[]): Promise<void>;
  /** Sets the chain's hidden part to a slot, and returns the log-posterior without θ₀'s terms. */
  protected abstract show(c: number, slot: number): number;
  protected abstract apply(c: number, slot: number): void;

  async score(points: readonly (readonly Point[])[]): Promise<void> {
    const { chains, hidden } = this.batch;
    // Probes must not depend on the present point, so θ₀ is taken from what the move leaves alone.
    this.logExpected ??= chains.map(({ logTheta0 }, c) => logTheta0 + Math.log(hidden[c].reach));
    await this.prepare(points);
    this.scored = points.map(() => []);
    this.shown = points.map(() => -1);
    this.taken = points.map(() => 0);
  }

  rise(_: number, c: number, slot: number): number {
    const { species, spec } = this.batch.problem;
    const ofSlot = (own: number) => {
      const { logDensity, logReach } = this.at(c, own);
      const logTheta0 = (this.logExpected?.[c] ?? NaN) - logReach;
      return logDensity + species * logTheta0 + logPrior(spec.priors.theta0, logTheta0);
    };
    return -ofSlot(0) + ofSlot(slot);
  }

  take(_: number, c: number, slot: number): void {
    this.taken[c] = slot;
  }

  async finish(): Promise<void> {
    this.taken.forEach((slot, c) => {
      this.batch.chains[c].logTheta0 += this.at(c, 0).logReach - this.at(c, slot).logReach;
      if (this.shown[c] !== slot) this.show(c, slot);
      if (slot > 0) this.apply(c, slot);
    });
    this.logExpected = undefined;
  }

  private at(c: number, slot: number) {
    if (this.scored[c][slot]) return this.scored[c][slot];
    const logDensity = this.show(c, slot);
    this.shown[c] = slot;
    return (this.scored[c][slot] = { logDensity, logReach: Math.log(this.batch.hidden[c].reach) });
  }
}
