// Where the data say little, π and τ are held in place by the very effects that they govern, and
// their Gibbs updates crawl. These moves take the effects of all species along with them.

import { logistic, softplus } from '../numeric/special.js';
import { logPrior } from '../model/priors.js';
import type { Stream } from '../random/stream.js';
import { exponential, normal } from '../random/variates.js';
import { sliceStep } from '../mcmc/slice.js';
import { PRIOR, stateLayout, type Mover } from './layout.js';
import { LOG_SD_PRIOR } from './shrinkage.js';

/** Steps in log τ are spread over this range, since the right one depends on the data. */
const LOG_SD_STEP = { least: 0.05, most: 0.8 };

/** All chains of a batch. A move changes `priors` and `states` in place. */
export interface Ensemble {
  mover: Mover;
  size: number;
  /** One for each chain. */
  streams: Stream[];
  priors: Float32Array;
  states: Float32Array;
}

/** Where each species' state in a chain begins. */
function placesOf({ size, streams, states }: Ensemble, chain: number): number[] {
  const { floats } = stateLayout(size);
  const length = states.length / (floats * streams.length);
  return Array.from({ length }, (_, species) => (species * streams.length + chain) * floats);
}

function adopt({ size, states }: Ensemble, moved: Float32Array, at: number): void {
  states.set(moved.subarray(at, at + stateLayout(size).accepted), at);
}

/** Draws π with each species summed over its state and that state's switched twin, then the switches. */
export async function moveShare(ensemble: Ensemble, effect: number): Promise<void> {
  const { mover, size, streams, priors, states } = ensemble;
  const { large, accepted: logRatio } = stateLayout(size);
  const moved = await mover.transport(priors, priors, 1 << effect);
  const isLarge = (at: number) => ((states[at + large] >> effect) & 1) === 1;
  streams.forEach((stream, chain) => {
    const entry = (chain * size + effect + 1) * PRIOR.floats + PRIOR.logOddsLarge;
    const places = placesOf(ensemble, chain);
    const evidence = places.map(
      (at) => (isLarge(at) ? -1 : 1) * moved[at + logRatio] - priors[entry],
    );
    // Π (1 − π + π e^evidence), and the Jacobian π (1 − π), in the log odds x of π. Each factor
    // is taken relative to its larger term, so that overwhelming evidence costs no precision.
    const logDensity = (x: number) =>
      evidence.reduce(
        (sum, own) => sum + (own > 0 ? x + softplus(-x - own) : softplus(x + own)),
        x - (places.length + 2) * softplus(x),
      );
    priors[entry] = sliceStep(stream, logDensity, priors[entry], 2);
    places.forEach((at, species) => {
      const becomesLarge = stream.uniform() < logistic(priors[entry] + evidence[species]);
      if (becomesLarge !== isLarge(at)) adopt(ensemble, moved, at);
    });
  });
}

/** A random-walk step in log τ, in which every species keeps its place in its approximation. */
export async function moveSpread(ensemble: Ensemble, effect: number): Promise<void> {
  const { mover, size, streams, priors } = ensemble;
  const entryOf = (chain: number) => (chain * size + effect + 1) * PRIOR.floats + PRIOR.sd;
  const destination = priors.slice();
  streams.forEach((stream, chain) => {
    const step = LOG_SD_STEP.least * (LOG_SD_STEP.most / LOG_SD_STEP.least) ** stream.uniform();
    destination[entryOf(chain)] *= Math.exp(step * normal(stream));
  });
  const moved = await mover.transport(priors, destination, 0);
  const { accepted: logRatio } = stateLayout(size);
  streams.forEach((stream, chain) => {
    const [from, to] = [priors[entryOf(chain)], destination[entryOf(chain)]];
    const places = placesOf(ensemble, chain);
    const prior = logPrior(LOG_SD_PRIOR, Math.log(to)) - logPrior(LOG_SD_PRIOR, Math.log(from));
    const total = places.reduce((sum, at) => sum + moved[at + logRatio], prior);
    if (!(total > -exponential(stream))) return;
    priors[entryOf(chain)] = to;
    for (const at of places) adopt(ensemble, moved, at);
  });
}
