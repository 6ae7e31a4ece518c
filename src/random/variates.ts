import gammaln from '@stdlib/math-base-special-gammaln';
import { cosPi, exp, log } from '../numeric/quick.js';
import type { Stream } from './stream.js';

// `normal` and `logGamma` use the same words in the same order as their twins in
// shaders/random/random.wgsl. The others run on the host alone.

/** Standard normal, by Box and Muller. */
export function normal(stream: Stream): number {
  const radius = Math.sqrt(-2 * log(stream.uniform32()));
  return radius * cosPi(2 * stream.uniform32() - 1);
}

export function exponential(stream: Stream): number {
  return -log(stream.uniform());
}

/**
 * A Gamma(shape, 1) variate, or below 1 a Gamma(shape + 1, 1) one (Marsaglia and Tsang 2000). A try
 * has four words, and the caller takes the last of the one that succeeds.
 */
function raisedGamma(stream: Stream, shape: number): number {
  if (!(shape > 0 && shape < Infinity)) throw new RangeError(`Gamma shape ${shape}`);
  const d = (shape < 1 ? shape + 1 : shape) - 1 / 3;
  const c = 1 / Math.sqrt(9 * d);
  for (; ; stream.word()) {
    const z = normal(stream);
    const u = stream.uniform32();
    const t = c * z;
    if (t <= -1) continue;
    if (u > 1 - 0.0331 * z * z * z * z) {
      const logCube = 3 * Math.log1p(t);
      if (log(u) >= 0.5 * z * z + d * (logCube - Math.expm1(logCube))) continue;
    }
    return d * (1 + t) * (1 + t) * (1 + t);
  }
}

/** The log of a Gamma(shape, 1) variate; a tiny shape cannot underflow. */
export function logGamma(stream: Stream, shape: number): number {
  const raised = log(raisedGamma(stream, shape));
  const u = stream.uniform32();
  return shape < 1 ? raised + log(u) / shape : raised;
}

export function gamma(stream: Stream, shape: number): number {
  const raised = raisedGamma(stream, shape);
  const u = stream.uniform32();
  return shape < 1 ? raised * exp(log(u) / shape) : raised;
}

export function beta(stream: Stream, a: number, b: number): number {
  return 1 / (1 + Math.exp(logGamma(stream, b) - logGamma(stream, a)));
}

/** By multiplying uniforms for a small mean, and by Hörmann's (1993) PTRS above 10. */
export function poisson(stream: Stream, mean: number): number {
  if (!(mean >= 0 && mean < Infinity)) throw new RangeError(`Poisson mean ${mean}`);
  if (mean < 10) {
    const floor = exp(-mean);
    let count = 0;
    for (let product = stream.uniform(); product > floor; product *= stream.uniform()) count++;
    return count;
  }
  const b = 0.931 + 2.53 * Math.sqrt(mean);
  const a = -0.059 + 0.02483 * b;
  const scale = 1.1239 + 1.1328 / (b - 3.4);
  const squeeze = 0.9277 - 3.6224 / (b - 2);
  for (;;) {
    const u = stream.uniform() - 0.5;
    const v = stream.uniform();
    const edge = 0.5 - Math.abs(u);
    const k = Math.floor(((2 * a) / edge + b) * u + mean + 0.43);
    if (edge >= 0.07 && v <= squeeze) return k;
    if (k < 0 || (edge < 0.013 && v > edge)) continue;
    const logHat = log((v * scale) / (a / (edge * edge) + b));
    if (logHat <= k * Math.log(mean) - mean - gammaln(k + 1)) return k;
  }
}

/** For a mean below 10: walks up the distribution function from 0. */
function binomialByInversion(stream: Stream, trials: number, chance: number): number {
  const odds = chance / (1 - chance);
  let mass = Math.exp(trials * Math.log1p(-chance));
  let left = stream.uniform() - mass;
  let successes = 0;
  while (left > 0 && mass > 0 && successes < trials) {
    mass *= (odds * (trials - successes)) / ++successes;
    left -= mass;
  }
  return successes;
}

/** Hörmann's (1993) BTRS, for a mean of 10 or more and a chance of at most ½. */
function binomialByRejection(stream: Stream, trials: number, chance: number): number {
  const sd = Math.sqrt(trials * chance * (1 - chance));
  const b = 1.15 + 2.53 * sd;
  const a = -0.0873 + 0.0248 * b + 0.01 * chance;
  const scale = (2.83 + 5.1 / b) * sd;
  const mode = Math.floor((trials + 1) * chance);
  const logMass = (k: number) =>
    k * Math.log(chance / (1 - chance)) - gammaln(k + 1) - gammaln(trials - k + 1);
  for (;;) {
    const u = stream.uniform() - 0.5;
    const v = stream.uniform();
    const edge = 0.5 - Math.abs(u);
    const k = Math.floor(((2 * a) / edge + b) * u + trials * chance + 0.5);
    if (k < 0 || k > trials) continue;
    if (edge >= 0.07 && v <= 0.92 - 4.2 / b) return k;
    if (Math.log((v * scale) / (a / (edge * edge) + b)) <= logMass(k) - logMass(mode)) return k;
  }
}

export function binomial(stream: Stream, trials: number, chance: number): number {
  if (trials === 0 || !(chance > 0)) return 0;
  if (chance > 0.5) return trials - binomial(stream, trials, 1 - chance);
  if (trials * chance < 10) return binomialByInversion(stream, trials, chance);
  return binomialByRejection(stream, trials, chance);
}

/** Shares `trials` among categories in proportion to `weights`. */
export function multinomial(stream: Stream, trials: number, weights: ArrayLike<number>): number[] {
  const tail = new Float64Array(weights.length + 1);
  for (let i = weights.length - 1; i >= 0; i--) tail[i] = tail[i + 1] + weights[i];
  let left = trials;
  return Array.from(weights, (weight, i) => {
    const taken = left > 0 ? binomial(stream, left, weight / tail[i]) : 0;
    left -= taken;
    return taken;
  });
}
