import { Stream } from '../random/stream.js';
import { normal } from '../random/variates.js';
import { USE } from '../random/purposes.js';
import { Approximation } from './approximation.js';
import { SPECIES, type Batch } from './kernels/batch.js';
import { siteLayout, stateLayout } from './layout.js';
import { logLikelihood } from './likelihood.js';
import { ROW } from './rows.js';
import { startingPriors } from './shrinkage.js';
import { SiteSums } from './sites.js';

const MOST_NEWTON_STEPS = 30;
const START_SPREAD = 1.5;
/** Sites are refitted when these shares of the warm-up have passed. */
const WINDOW_ENDS = [0.12, 0.3, 0.55, 0.9];
/** Draws of all chains that a site is averaged over, in each window. */
const WINDOW_POINTS = [8, 12, 20, 48];
const TARGET_ACCEPTANCE = 0.35;
const STEP_RANGE = { least: 0.05, first: 0.7, most: 2 };

/** Starts a batch's chains, and fits its proposals until the warm-up ends. */
export class Warmup {
  readonly sites: Float32Array;
  private readonly sums: SiteSums;
  private readonly site: ReturnType<typeof siteLayout>;
  private readonly state: ReturnType<typeof stateLayout>;
  /** The sweep after each window's last. */
  private readonly ends: number[];

  constructor(
    private readonly batch: Batch,
    private readonly chains: number,
    sweeps: number,
  ) {
    this.site = siteLayout(batch.rows.size);
    this.state = stateLayout(batch.rows.size);
    this.sites = new Float32Array(batch.features.length * this.site.floats);
    this.sums = new SiteSums(batch);
    this.ends = WINDOW_ENDS.map((share) => Math.ceil(share * sweeps));
  }

  /** States scattered round each species' mode, with every effect large. */
  start(seed: number): Float32Array {
    const { batch, chains, state } = this;
    const { size, effects } = batch.rows;
    const states = new Float32Array(batch.features.length * chains * state.floats);
    const priors = startingPriors(batch.rows, 1);
    const law = new Approximation(size);
    const stream = new Stream(seed, USE.effectsStart);
    batch.features.forEach((feature, species) => {
      this.findMode(species, () => law.fit(this.sites, species, priors, 0, 2 ** effects - 1).mean);
      this.sites[species * this.site.floats + this.site.step] = STEP_RANGE.first;
      for (let chain = 0; chain < chains; chain++) {
        stream.seek(feature, chain);
        const white = law.mean.map(() => START_SPREAD * normal(stream));
        const point = law.colour(white).map(Math.fround);
        const at = (species * chains + chain) * state.floats;
        states.set([...point, logLikelihood(batch, species, point), law.large], at);
      }
    });
    return states;
  }

  /** Learns from the states after a sweep. If it returns true, states and sites need loading. */
  observe(sweep: number, states: Float32Array, movesPerSweep: number): boolean {
    const window = this.ends.findIndex((end) => sweep < end);
    if (window < 0) return false;
    const length = this.ends[window] - (this.ends[window - 1] ?? 0);
    const left = this.ends[window] - 1 - sweep;
    const looks = Math.ceil(WINDOW_POINTS[window] / this.chains);
    const spacing = Math.max(1, Math.floor((0.7 * length) / looks));
    if (left % spacing === 0 && left / spacing < looks) this.look(states, WINDOW_POINTS[window]);
    if (left > 0) return false;
    for (let species = 0; species < this.batch.features.length; species++) {
      this.sums.flush(species, this.sites);
      this.tuneStep(species, states, length * movesPerSweep);
    }
    return true;
  }

  private look(states: Float32Array, mostChains: number): void {
    const point = new Float64Array(this.batch.rows.size);
    for (let species = 0; species < this.batch.features.length; species++) {
      for (let chain = 0; chain < Math.min(this.chains, mostChains); chain++) {
        const at = (species * this.chains + chain) * this.state.floats;
        point.set(states.subarray(at, at + point.length));
        this.sums.add(species, point);
      }
    }
  }

  private tuneStep(species: number, states: Float32Array, moves: number): void {
    let accepted = 0;
    for (let chain = 0; chain < this.chains; chain++) {
      const at = (species * this.chains + chain) * this.state.floats + this.state.accepted;
      accepted += states[at];
      states[at] = 0;
    }
    const at = species * this.site.floats + this.site.step;
    const excess = accepted / (moves * this.chains) - TARGET_ACCEPTANCE;
    const step = this.sites[at] * Math.exp(2.5 * excess);
    this.sites[at] = Math.max(STEP_RANGE.least, Math.min(STEP_RANGE.most, step));
  }

  /** Damped Newton steps, which leave the species' site at its mode. */
  private findMode(species: number, newtonTarget: () => Float64Array): void {
    const point = new Float64Array(this.batch.rows.size);
    point[0] = this.firstIntercept(species);
    for (let step = 0; step < MOST_NEWTON_STEPS; step++) {
      this.sums.add(species, point);
      this.sums.flush(species, this.sites);
      const change = newtonTarget().map((target, i) => target - point[i]);
      const largest = Math.max(...change.map(Math.abs));
      if (largest < 0.01) return;
      change.forEach((value, i) => (point[i] += value / Math.max(1, largest)));
    }
  }

  /** The log of the species' mean share of the reads, or of its share of the samples. */
  private firstIntercept(species: number): number {
    const { rows, cells } = this.batch;
    const words = this.batch.species.subarray(SPECIES.words * species);
    let sum = 0;
    for (let cell = words[SPECIES.firstCell]; cell < words[SPECIES.endCell]; cell++) {
      const count = rows.family === 'counts' ? cells[2 * cell + 1] : 1;
      sum += count * Math.exp(-rows.values[cells[2 * cell] * rows.stride + ROW.offset]);
    }
    return Math.log(sum / rows.samples);
  }
}
