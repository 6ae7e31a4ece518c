import { describe, expect, it } from 'vitest';
import { GpuRateKernels } from '../../src/posterior/kernels/gpu.js';
import { exactLogCoefficient } from '../../src/model/cell-law-exact.js';
import { expm1Over, softplus } from '../../src/numeric/special.js';
import { laplaceExponent } from '../../src/model/parameters.js';
import { stirlingRow } from '../../src/model/stirling.js';
import { drawTotalMass } from '../../src/model/cell-draws.js';
import { Stream } from '../../src/random/stream.js';
import { logZolotarev, logZolotarevAtDepth } from '../../src/random/zolotarev.js';
import { mean, variance } from '../../src/numeric/summary.js';
import { forEachRounding } from '../support/gpu.js';
import {
  drawCells,
  expectStandard,
  forEachBackend,
  openCpu,
  REFERENCE,
  type Cell,
} from './support.js';

const ALPHAS = [0.003, 0.05, 0.3, 0.5, 0.75, 0.9, 0.97, 0.99];

/** Draws are stored as logs in f32, whose spacing near log 2³¹ is this. */
const ROUNDING = 2e-6;
/** WGSL lets `log` err by three such steps more. */
const WORST_ROUNDING = 4 * ROUNDING;

function logCoefficient({ count, alpha }: Cell, logWeight: number) {
  if (count === 0) return 0;
  if (count > 32) return exactLogCoefficient(count, alpha, logWeight);
  const terms = stirlingRow(count, alpha).map((s, i) => s * Math.exp((i + 1) * logWeight));
  return Math.log(terms.reduce((a, b) => a + b));
}

/** log E e^(−tY), from the cell law at the exposure 1 + t. */
function logLaplace(cell: Cell, logT: number) {
  const growth = softplus(logT);
  const { count, alpha, logWeight } = cell;
  const coefficients =
    logCoefficient(cell, logWeight + alpha * growth) - logCoefficient(cell, logWeight);
  return coefficients - count * growth - Math.exp(logWeight) * expm1Over(alpha, growth);
}

/** A log t that feels the spread of Y, and for a small Y one that feels its order of magnitude. */
function probe({ count, alpha, logWeight }: Cell) {
  const weight = Math.exp(logWeight);
  if (count > 0 || weight > 1) return Math.log(0.7) - 0.5 * Math.log(count + weight * (1 - alpha));
  return Math.log1p((0.7 * alpha) / weight) / alpha;
}

function laplaceScore(cell: Cell, logDraws: Float64Array, rounding = ROUNDING) {
  const logT = probe(cell);
  const expected = logLaplace(cell, logT);
  const ratios = logDraws.map((logY) => Math.exp(-Math.exp(logT + logY) - expected));
  const spread = Math.expm1(logLaplace(cell, logT + Math.LN2) - 2 * expected);
  const error = Math.hypot(Math.sqrt(spread / ratios.length), rounding * expected);
  return { ...cell, z: (mean(ratios) - 1) / error };
}

const zeros = ALPHAS.flatMap((alpha) =>
  [1e-4, 0.2, 1.4, 1.6, 5, 300, 1e5].map((mass) => ({
    count: 0,
    alpha,
    logWeight: Math.log(mass * alpha),
  })),
);

/** Weights on both sides of the point where a count turns from many jumps to one large one. */
const extremes = [1e-5, ...ALPHAS].flatMap((alpha) =>
  [1, 3, 100, 2 ** 31 - 1].flatMap((count) => {
    const turn = (1 - alpha) * Math.log(alpha / (1 - alpha)) + alpha * Math.log(count);
    const width = Math.hypot(1 - alpha, alpha / Math.sqrt(count));
    const weights = [-4, -1, -0.3, 2].map((step) => turn + step * width);
    return [-70, ...weights, Math.log(count) + 1].map((logWeight) => ({ count, alpha, logWeight }));
  }),
);

forEachBackend((opener, rough) => {
  it('draws σ with the reference mean on every row', async (context) => {
    const scores = [];
    // The rows with α = 0 go through the gamma kernels, and then through the general ones too.
    for (const rows of [REFERENCE.filter(({ alpha }) => alpha === 0), REFERENCE.toReversed()]) {
      const draws = await drawCells(opener(context), rows, 1500);
      for (const [i, row] of rows.entries()) {
        const ratios = draws[i].map((logY) => Math.exp(logY) / (1 + row.levy.zeta) / row.abundance);
        const error = Math.hypot(Math.sqrt(variance(ratios) / ratios.length), ROUNDING);
        scores.push({ ...row, z: (mean(ratios) - 1) / error });
      }
    }
    expectStandard(scores, 5.5);
  });

  it('draws the tilted stable law, by its Laplace transform', async (context) => {
    const draws = await drawCells(opener(context), zeros, 8000);
    expectStandard(zeros.map((cell, i) => laplaceScore(cell, draws[i])));
  });

  it('draws the law of σ for counts from 1 to 2³¹ − 1 and α up to 0.99', async (context) => {
    const draws = await drawCells(opener(context), extremes, 2000);
    const rounding = rough ? WORST_ROUNDING : ROUNDING;
    expectStandard(extremes.map((cell, i) => laplaceScore(cell, draws[i], rounding)));
  });
});

forEachRounding((getGpu) => {
  it('makes the same draws as the CPU twin', async (context) => {
    const gpu = await getGpu(context);
    const cells = [...zeros, ...extremes].filter(({ alpha }) => alpha >= 0.003);
    const device = await drawCells((...shape) => GpuRateKernels.open(gpu, ...shape), cells, 50);
    const host = await drawCells(openCpu, cells, 50);
    const agree = host.flatMap((draws, i) =>
      Array.from(draws, (x, k) => Number(Math.abs(device[i][k] - x) < 2e-3 * (1 + Math.abs(x)))),
    );
    // Rounding may tip a try the other way.
    expect(mean(agree)).toBeGreaterThan(0.99);
  });
});

describe("Zolotarev's function", () => {
  it.each(ALPHAS)('matches its definition and is convex in depth at α = %f', (alpha) => {
    const logSinc = (x: number) => Math.log(Math.sin(x) / x);
    for (const near of [0.1, 0.49, 0.51, 0.9, 0.999]) {
      const u = Math.PI * near;
      const plain =
        alpha * logSinc(alpha * u) + (1 - alpha) * logSinc((1 - alpha) * u) - logSinc(u);
      expect(logZolotarev(alpha, near, 1 - near) / plain).toBeCloseTo(1, 9);
    }
    for (let depth = 0.01; depth < 60; depth *= 1.1) {
      const [a, b, c] = [0.9, 1, 1.1].map((factor) => logZolotarevAtDepth(alpha, factor * depth));
      expect(a + c - 2 * b).toBeGreaterThan(-1e-12);
    }
  });
});

it('draws the total mass of a measure for negative, zero and positive α', () => {
  const stream = new Stream(1, 0);
  const scores = [-2, -0.3, 0, 0.6].map((alpha) => {
    const levy = { alpha, theta: 2, zeta: 1.5 };
    const values = new Float64Array(20_000).map(() => Math.exp(-drawTotalMass(stream, levy)));
    const error = Math.sqrt(variance(values) / values.length);
    return { alpha, z: (mean(values) - Math.exp(-laplaceExponent(levy, 1))) / error };
  });
  expectStandard(scores);
});
