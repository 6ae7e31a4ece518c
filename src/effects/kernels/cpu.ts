// The twin of shaders/effects/move.wgsl, which explains the move.

import { logistic } from '../../numeric/special.js';
import { Stream } from '../../random/stream.js';
import { logGamma, normal } from '../../random/variates.js';
import { dot } from '../../numeric/linear.js';
import { USE } from '../../random/purposes.js';
import { Approximation } from '../approximation.js';
import type { Batch } from './batch.js';
import { PRIOR, siteLayout, stateLayout, type Mover } from '../layout.js';
import { logLikelihood } from '../likelihood.js';

const TAIL_DEGREES = 6;
const LEAST_CHANCE = 0.04;

export class CpuMover implements Mover {
  private states: Float32Array = new Float32Array();
  private sites: Float32Array = new Float32Array();
  private priors: Float32Array = new Float32Array();
  private readonly size: number;
  private readonly state: ReturnType<typeof stateLayout>;
  private readonly site: ReturnType<typeof siteLayout>;
  private readonly present: Approximation;
  private readonly flipped: Approximation;
  private readonly point: Float64Array;

  constructor(
    private readonly batch: Batch,
    private readonly chains: number,
    private readonly seed: number,
  ) {
    this.size = batch.rows.size;
    this.state = stateLayout(this.size);
    this.site = siteLayout(this.size);
    this.present = new Approximation(this.size);
    this.flipped = new Approximation(this.size);
    this.point = new Float64Array(this.size);
  }

  setStates(states: Float32Array): void {
    this.states = states.slice();
  }

  setSites(sites: Float32Array): void {
    this.sites = sites;
  }

  async run(priors: Float32Array, first: number, count: number): Promise<Float32Array> {
    this.priors = priors;
    const { features, rows } = this.batch;
    for (let move = first; move < first + count; move++) {
      for (let chain = 0; chain < this.chains; chain++) {
        const stream = new Stream(this.seed, USE.effectsMove, chain, move);
        features.forEach((feature, species) => {
          this.move(stream.seek(feature), species, chain, move % rows.effects);
        });
      }
    }
    return this.states;
  }

  async transport(priors: Float32Array, destination: Float32Array, flips: number) {
    const { states, state, sites, chains } = this;
    const moved = new Float32Array(states.length);
    for (let item = 0; item < states.length / state.floats; item++) {
      const [at, species, chain] = [item * state.floats, Math.floor(item / chains), item % chains];
      const large = states[at + state.large];
      const before = this.leave(this.present.fit(sites, species, priors, chain, large), at);
      const to = this.flipped.fit(sites, species, destination, chain, large ^ flips);
      const { proposed, weight } = this.arrive(to, species);
      moved.set([...this.point, proposed, to.large, weight - before], at);
    }
    return moved;
  }

  dispose(): void {}

  private move(stream: Stream, species: number, chain: number, effect: number): void {
    const { states, state, sites, priors, point, size } = this;
    const at = (species * this.chains + chain) * state.floats;
    const flipDraw = stream.uniform32();
    const acceptDraw = stream.uniform32();
    const stepDraw = stream.uniform32();
    stream.word(); // The kernel takes words four at a time.

    const large = states[at + state.large];
    const from = this.present.fit(sites, species, priors, chain, large);
    const other = this.flipped.fit(sites, species, priors, chain, large ^ (1 << effect));
    const canFlip = priors[(chain * size + 1) * PRIOR.floats + PRIOR.narrowSd] > 0;
    const chance = flipChance(other.logEvidence - from.logEvidence);
    const flips = canFlip && flipDraw < chance;
    const to = flips ? other : from;

    const before = this.leave(from, at);
    const step = sites[species * this.site.floats + this.site.step];
    refresh(stream, point, Math.min(1, step * (0.5 + stepDraw)));
    const { proposed, weight } = this.arrive(to, species);
    const logRatio = weight - before + (flips ? Math.log((1 - chance) / chance) : 0);

    if (!(Math.log(acceptDraw) < logRatio)) return;
    states.set(point, at);
    states[at + state.logLikelihood] = proposed;
    states[at + state.large] = to.large;
    states[at + state.accepted]++;
  }

  /** Whitens a state into `point`, and gives the log of its posterior over its Student density. */
  private leave(law: Approximation, at: number): number {
    const { states, state, point } = this;
    for (let i = 0; i < point.length; i++) point[i] = states[at + i];
    const logPosterior = states[at + state.logLikelihood] + law.logPrior(point);
    return logPosterior - law.logScale - logStudent(law.whiten(point));
  }

  /** Colours `point`, and gives its log-likelihood and the same weight as `leave`. */
  private arrive(law: Approximation, species: number) {
    const { point } = this;
    const logProposal = logStudent(point) + law.logScale;
    law.colour(point);
    for (let i = 0; i < point.length; i++) point[i] = Math.fround(point[i]);
    const proposed = logLikelihood(this.batch, species, point);
    return { proposed, weight: proposed + law.logPrior(point) - logProposal };
  }
}

function flipChance(logOdds: number): number {
  return LEAST_CHANCE + (1 - 2 * LEAST_CHANCE) * logistic(logOdds);
}

function logStudent(white: Float64Array): number {
  return -0.5 * (TAIL_DEGREES + white.length) * Math.log(TAIL_DEGREES + dot(white, white));
}

/** A step that is reversible for the standard Student law. */
function refresh(stream: Stream, white: Float64Array, step: number): void {
  const logMixer = logGamma(stream, (TAIL_DEGREES + white.length) / 2);
  const spread = step * Math.sqrt(0.5 * (TAIL_DEGREES + dot(white, white)) * Math.exp(-logMixer));
  const kept = Math.sqrt(1 - step * step);
  for (let i = 0; i < white.length; i++) white[i] = kept * white[i] + spread * normal(stream);
}
