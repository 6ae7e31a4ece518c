import gammaln from '@stdlib/math-base-special-gammaln';
import { logThetaOf } from '../../marginal/coordinates.js';
import type { GlobalStep } from '../../marginal/global-step.js';
import { MARGINAL_PURPOSE } from '../../marginal/kernels/engine.js';
import type { Plan } from '../../marginal/warmup/schedule.js';
import type { LayeredChain, LayeredProblem } from '../chain.js';
import type { Hidden } from '../hidden/hidden.js';
import { TAIL_EDGE, tailStart } from '../kernels/engine.js';
import type { Tallies } from '../tallies.js';

/**
 * The plain sampler's step for α₀, θ₀ and the scale, with the tail in the place of the collapsed
 * species. Returns what the rates are owed: a shift of all, and the tail's sinking.
 */
export function movePool(
  step: GlobalStep,
  { logExposure }: LayeredProblem,
  {
    chain,
    hidden,
    tallies,
    c,
  }: { chain: LayeredChain; hidden: Hidden; tallies: Tallies; c: number },
  { iteration, poolTries, walks }: Plan,
) {
  const kappa = chain.kappa();
  const logThetas = logExposure.reduce((sum, own, j) => sum + logThetaOf(chain.point(j), own), 0);
  const inTail = tallies.ofSpecies(c, 'inTail');
  const logRates = tallies.ofSpecies(c, 'logRates') - inTail * tailStart(Math.log1p(kappa));
  const totals = Float64Array.of(tallies.ofSpecies(c, 'rates'), logRates, inTail, logThetas);
  const stream = chain.stream(MARGINAL_PURPOSE.global, iteration);
  const tailRate = 1 - chain.alpha0;
  step.begin(chain, kappa, totals, 0, {
    reach: (alpha0, next) => hidden.reachAt(alpha0, Math.log(kappa / next)),
    collapsed: (alpha0, logKappa) => -gammaln(2 - alpha0) - alpha0 * (TAIL_EDGE - logKappa),
  });
  step.walk(poolTries, stream);
  // Nothing is collapsed, so the rates hold the pool back, and a mirror image takes it farthest.
  if (walks || poolTries > 0) step.jump(stream);
  else step.reflect(stream);
  const renewal = new Float32Array(4);
  step.finish(chain, renewal, 0);
  const [shift] = renewal;
  chain.origin = Math.fround(chain.origin + shift);
  tallies.scaleAll(c, shift);
  return { shift, sinking: inTail > 0 ? tailRate / (1 - chain.alpha0) - 1 : 0 };
}
