// The pool's mirror images, against its random walk. With few species its posterior is far from a parabola.
import { expect, it } from 'vitest';
import { mcseMean } from '../../../src/diagnostics/convergence.js';
import { DEFAULT_PRIORS } from '../../../src/model/priors.js';
import { mean } from '../../../src/numeric/summary.js';
import { Stream } from '../../../src/random/stream.js';
import { Chain } from '../../../src/sampler/marginal/chain.js';
import { GlobalGuide } from '../../../src/sampler/marginal/global-guide.js';
import { GlobalStep } from '../../../src/sampler/marginal/global-step.js';

const [WARMUP, DRAWS] = [500, 40_000];

/** The draws of each axis, given the rates of 6 species. */
function drawsOf(model, move) {
  const spec = { model, zeta: 'learn', priors: DEFAULT_PRIORS };
  const problem = { spec, seed: 1, species: 6, groups: 1 };
  const free = Number(model !== 'gamma');
  const guide = new GlobalGuide();
  const lines = [0.3 * free, 2, 1].flatMap((centre) => [centre, 0, 0, 0, 0]);
  guide.set(
    lines,
    Float64Array.of(0.3 * free, 0, 0, 0.1 * free, 0.2, 0, 0.2 * free, 0.1, 0.4),
    true,
  );
  const root = Float64Array.of(1.5 * free, 0, 0, 0, 1.2, 0, 0, 0, 2);
  const step = new GlobalStep(problem, { root, guide });
  step.begin(new Chain(problem, 0), 2, Float64Array.of(5, -6, 0, 0), 0);
  const stream = new Stream(1, 0);
  step.walk(WARMUP, stream);
  const draws = [0, 1, 2].map(() => new Float64Array(DRAWS));
  for (let i = 0; i < DRAWS; i++) {
    move(step, stream, i);
    step.report().point.forEach((x, axis) => (draws[axis][i] = x));
  }
  return draws.slice(1 - free);
}

const walk = (step, stream) => step.walk(8, stream);
const mirror = (step, stream, i) => (i % 4 === 0 ? step.walk(2, stream) : step.reflect(stream));

it.each(['flexible', 'gamma'])('mirror images keep the posterior of the %s pool', (model) => {
  const [walked, mirrored] = [drawsOf(model, walk), drawsOf(model, mirror)];
  walked.forEach((own, axis) => {
    const centre = mean(own);
    for (const power of [1, 2]) {
      const [a, b] = [own, mirrored[axis]].map((x) => x.map((one) => (one - centre) ** power));
      const error = Math.hypot(mcseMean([a]), mcseMean([b]));
      expect(error).toBeLessThan(0.03);
      expect(Math.abs(mean(a) - mean(b))).toBeLessThan(4 * error);
    }
  });
});

it('a mirror image mostly lies across the mean', () => {
  const [, logExpected] = drawsOf('flexible', mirror);
  const centre = mean(logExpected);
  const sides = logExpected.map((x) => Math.sign(x - centre));
  const crossed = [...sides.keys()].filter((i) => i % 4 > 0 && sides[i] !== sides[i - 1]);
  expect(crossed.length / (0.75 * DRAWS)).toBeGreaterThan(0.6);
});
