// Each kind of proposal, with the choice among its slots, against a target whose moments are known.
import { describe, expect, it } from 'vitest';
import {
  proposalLogDensity,
  propose,
} from '../../../src/sampler/marginal/kernels/cpu/group-proposals.js';
import { essBulk, mcseMean } from '../../../src/diagnostics/convergence.js';
import { expm1Over } from '../../../src/numeric/special.js';
import { Stream } from '../../../src/random/stream.js';
import { mean } from '../../../src/numeric/summary.js';
import { chooseSlot } from '../../../src/sampler/marginal/choice.js';
import { isAllowed, logThetaOf } from '../../../src/sampler/marginal/coordinates.js';
import { GlobalGuide } from '../../../src/sampler/marginal/global-guide.js';
import { powerRise } from '../../../src/sampler/marginal/group-step.js';

const DRAWS = 100_000;

/** Runs a chain on independent normals, and returns each coordinate in standard units. */
function run(slotsFrom, means: number[], sds: number[], walks: boolean) {
  const stream = new Stream(1, 0);
  const standard = (point) => point.map((x, axis) => (x - means[axis]) / sds[axis]);
  const logNormal = (point) => -0.5 * standard(point).reduce((sum, z) => sum + z * z, 0);
  const draws = means.map(() => new Float64Array(DRAWS));
  for (let i = 0, present = means; i < DRAWS; i++) {
    const { points, logDensity } = slotsFrom(present, stream);
    present = points[chooseSlot(Float64Array.from(points, logNormal), logDensity, walks, stream)];
    standard(present).forEach((z, axis) => (draws[axis][i] = z));
  }
  return draws;
}

function expectStandard(draws: Float64Array[]) {
  draws.forEach((z, axis) => {
    const next = draws[(axis + 1) % 3];
    for (const moment of [z, z.map((x) => x * x - 1), z.map((x, i) => x * next[i])]) {
      const error = mcseMean([moment]);
      expect(error).toBeLessThan(0.02);
      expect(Math.abs(mean(moment))).toBeLessThan(4 * error);
    }
  });
}

function groupSlots(values: number[], walks: boolean) {
  const form = Float32Array.from(values);
  return (present, stream) => {
    const points = propose(form, present, [0, 0, 0], walks, stream);
    return {
      points,
      logDensity: Float64Array.from(points, (x) => proposalLogDensity(form, x, [0, 0, 0])),
    };
  };
}

describe("a group's proposals", () => {
  it.each([false, true])('keep a target that they fit badly (walks: %s)', (walks) => {
    const slots = groupSlots([0.9, 0.4, 0.2, -0.7, 0.1, 0.5, 0.2, 0.3], walks);
    expectStandard(run(slots, [0.5, 0, -1], [0.6, 0.4, 1], walks));
  });

  it('beat independent draws of a target that they fit', () => {
    const slots = groupSlots([0.6, 0.6, 0, 0, 0, 0.5, 0, 0.6], false);
    for (const z of run(slots, [0, 0, 0], [1, 1, 1], false)) {
      expect(essBulk([z]) / DRAWS).toBeGreaterThan(1.5);
    }
  });
});

it("the pool's proposals keep a target that they fit badly", () => {
  const guide = new GlobalGuide();
  const lines = [0.1, 1, 0, 0, 0, -0.4, 0, 0.5, 0, 0, 0, 0, 0, 0.2, -0.2];
  guide.set(lines, Float64Array.of(0.5, 0, 0, 0.2, 0.4, 0, -0.3, 0.1, 0.7), true);
  const slots = (present, stream) => {
    const [points, logDensity] = [new Float64Array(12), new Float64Array(4)];
    points.set(present);
    guide.propose(Float64Array.of(0.1, 0.2, 1, 2), points, logDensity, stream);
    return { points: [0, 3, 6, 9].map((at) => [...points.subarray(at, at + 3)]), logDensity };
  };
  expectStandard(run(slots, [0.5, 0, -0.5], [0.6, 0.5, 1], false));
});

it('never chooses an impossible slot, and leaves a hopeless one', () => {
  const stream = new Stream(1, 0);
  const chosen = (...logTarget: number[]) =>
    new Set(
      Array.from({ length: 200 }, (_, i) =>
        chooseSlot(Float64Array.from(logTarget), new Float64Array(4), i % 2 === 0, stream),
      ),
    );
  expect(chosen(0, -Infinity, -Infinity, -Infinity)).toEqual(new Set([0]));
  expect(chosen(0, -Infinity, -Infinity, 0)).toEqual(new Set([3]));
  expect(chosen(0, -5, 1e6, -Infinity)).toEqual(new Set([2]));
  expect(chosen(0, -Infinity, NaN, 3)).toEqual(new Set([0]));
});

it('sums the series for Ψ₀ to twelve digits', () => {
  for (const alpha of [-300, -2, -1, 0, 1e-9, 0.5, 0.999]) {
    for (const x of [-0.5, -0.0199, -1e-5, 6e-5, 0.009, 0.0199, 0.021, 3]) {
      expect(powerRise(2, alpha, x) / expm1Over(alpha, Math.log1p(x))).toBeCloseTo(2, 11);
    }
  }
});

it('allows a group exactly where θ b^α is within bounds', () => {
  const stream = new Stream(1, 0);
  const verdicts = Array.from({ length: 5000 }, () => {
    const [logitAlpha, logZeta] = [9 * stream.uniform() - 4.5, 20 * stream.uniform() - 10];
    const logKappa = 39.99 - 12 * stream.uniform();
    const logScale =
      logThetaOf([logitAlpha, logKappa, logZeta], 0) +
      Math.log1p(Math.exp(logZeta)) / (1 + Math.exp(-logitAlpha));
    expect(isAllowed(logitAlpha, logKappa, -logZeta)).toBe(logScale < 40);
    return logScale < 40;
  });
  expect(new Set(verdicts).size).toBe(2);
});
