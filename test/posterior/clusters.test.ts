import gammaln from '@stdlib/math-base-special-gammaln';
import { expect, it } from 'vitest';
import { exactLogCoefficient, exactLogPmf } from '../../src/model/cell-law-exact.js';
import { clusterCountPmf } from '../../src/model/cluster-law.js';
import { drawClusterCount, drawClusters, drawLogLocalRate } from '../../src/model/cell-draws.js';
import { drawPartition } from '../../src/model/partition.js';
import { Stream } from '../../src/random/stream.js';
import { binomial } from '../../src/random/variates.js';
import { mean, variance } from '../../src/numeric/summary.js';
import { expectStandard, REFERENCE } from './support.js';

const stream = new Stream(1, 0);

function repeat(times: number, draw: () => number) {
  return new Float64Array(times).map(draw);
}

function meanScore(values: Float64Array, expected: number) {
  return { expected, z: (mean(values) - expected) / Math.sqrt(variance(values) / values.length) };
}

/** The mean and variance of X, as derivatives in log H of the cell law without its factor e^(−Hκ). */
function clusterMoments(logCoefficient: (shift: number) => number, step: number) {
  const [below, at, above] = [-step, 0, step].map(logCoefficient);
  return { mean: (above - below) / (2 * step), variance: (above - 2 * at + below) / step ** 2 };
}

/** Scores of the shares of draws at or below three quantiles of a law. */
function quantileScores(values: Float64Array, pmf: (x: number) => number) {
  return [0.05, 0.5, 0.95].map((level) => {
    let [x, below] = [0, pmf(0)];
    while (below < level) below += pmf(++x);
    const share = mean(values.map((value) => Number(value <= x)));
    return { x, z: (share - below) / Math.sqrt((below * (1 - below) + 1e-9) / values.length) };
  });
}

it('draws X with the reference mean wherever log P > −60', () => {
  const rows = REFERENCE.filter(({ logPmf }) => logPmf > -60);
  const scores = rows.map(({ count, logRate, levy, clusters }, i) => {
    const draws = clusters < 10 ? 300 : clusters < 200 ? 40 : 6;
    stream.seek(i);
    const values = repeat(draws, () => drawClusterCount(stream, count, logRate, levy, 1));
    const law = (shift: number) =>
      exactLogPmf(count, logRate + shift, levy, 1) - exactLogPmf(0, logRate + shift, levy, 1);
    const spread = Math.max(clusterMoments(law, 0.01).variance, 0);
    // Where X nearly always has one value, a single other draw must not count as an outlier.
    const error = Math.hypot(Math.sqrt(spread / draws), 1 / draws);
    return { count, levy, logRate, z: (mean(values) - clusters) / error };
  });
  expect(rows.length).toBeGreaterThan(400);
  expectStandard(scores, 5.5);
});

it('draws the law of X, by Pitman-Yor proposals and by halving', () => {
  const cases = [
    { count: 12, alpha: 0, weight: 2, draws: 4000 },
    { count: 40, alpha: 0.99, weight: 30, draws: 4000 },
    { count: 3000, alpha: 0.5, weight: 3, draws: 4000 },
    { count: 130, alpha: 0.3, weight: 150, draws: 600 },
    { count: 20_000, alpha: 0.7, weight: 60, draws: 600 },
  ];
  const scores = cases.flatMap(({ count, alpha, weight, draws }, i) => {
    const cell = [count, Math.log(weight), { alpha, theta: 1, zeta: 0.5 }, 0.5] as const;
    const pmf = clusterCountPmf(...cell);
    stream.seek(i, 1);
    return quantileScores(
      repeat(draws, () => drawClusterCount(stream, ...cell)),
      (x) => pmf[x],
    );
  });
  expectStandard(scores);
});

it('shares out every read, up to 2³¹ − 1 of them', () => {
  const count = 2 ** 31 - 1;
  const cases = [
    [0, 3],
    [0.003, -30],
    [0.5, 1],
    [0.5, 12],
    [0.99, 5],
    [0.99, 21.4],
  ];
  const scores = cases.map(([alpha, logWeight], i) => {
    let [reads, clusters] = [0, 0];
    drawPartition(stream.seek(i, 2), alpha, logWeight, count, (size, times) => {
      reads += size * times;
      clusters += times;
    });
    expect(reads).toBe(count);
    const law = (shift: number) => exactLogCoefficient(count, alpha, logWeight + shift);
    const moments = clusterMoments(law, logWeight > 10 ? 1e-4 : 1e-2);
    return { alpha, z: (clusters - moments.mean) / Math.sqrt(moments.variance + 0.1) };
  });
  expectStandard(scores);
});

it.each([
  { count: 50, weight: 4 },
  { count: 400, weight: 90 },
])('draws the sizes and rates of the clusters of $count reads', ({ count, weight }) => {
  const levy = { alpha: 0.4, theta: 1, zeta: 0.5 };
  const logRate = Math.log(weight) - levy.alpha * Math.log(2);
  const pmf = (n: number) => Math.exp(exactLogPmf(n, logRate, levy, 1.5));
  stream.seek(count, 3);
  const draws = Array.from({ length: 500 }, () => drawClusters(stream, count, logRate, levy, 1.5));

  // A cluster of size c has the Poisson mean ν(c), and leaves n − c reads to the others.
  const sizes = [1, 2, 7].map((c) => {
    const logShape = gammaln(c - levy.alpha) - gammaln(1 - levy.alpha) - gammaln(c + 1);
    const expected = (weight * 0.75 ** c * Math.exp(logShape) * pmf(count - c)) / pmf(count);
    const times = Float64Array.from(draws, ({ counts }) => counts.filter((n) => n === c).length);
    return meanScore(times, expected);
  });
  const totals = Float64Array.from(draws, ({ rates }) =>
    rates.reduce((a, b) => a + b, Math.exp(drawLogLocalRate(stream, 0, logRate, levy, 1.5))),
  );
  expectStandard([
    ...sizes,
    meanScore(totals, ((count + 1) * pmf(count + 1)) / (1.5 * pmf(count))),
  ]);
});

it('draws binomial variates by both methods', () => {
  const cases = [
    [5, 0.3],
    [2e9, 2e-9],
    [40, 0.9],
    [21, 0.5],
    [3000, 0.7],
  ];
  const scores = cases.flatMap(([n, p], i) => {
    const logChoose = (k: number) => gammaln(n + 1) - gammaln(k + 1) - gammaln(n - k + 1);
    const pmf = (k: number) => Math.exp(logChoose(k) + k * Math.log(p) + (n - k) * Math.log1p(-p));
    stream.seek(i, 4);
    return quantileScores(
      repeat(40_000, () => binomial(stream, n, p)),
      pmf,
    );
  });
  expectStandard(scores);
});
