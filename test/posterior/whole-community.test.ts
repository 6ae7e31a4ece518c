import { expect, it } from 'vitest';
import { drawLogLocalRate } from '../../src/model/cell-draws.js';
import { totalKappa } from '../../src/model/parameters.js';
import { mean, sum, variance } from '../../src/numeric/summary.js';
import { abundance } from '../../src/posterior/abundance.js';
import { visitOf } from '../../src/posterior/depth/visit.js';
import { ZerosNow } from '../../src/posterior/depth/zeros-now.js';
import { diversity } from '../../src/posterior/diversity.js';
import { logTotal } from '../../src/posterior/group-sums.js';
import { blocksOf, openKernels } from '../../src/posterior/local-rates.js';
import { drawUnseen } from '../../src/posterior/unseen.js';
import { likeliestSamplingZeros } from '../../src/posterior/zeros.js';
import { Stream } from '../../src/random/stream.js';
import { bruteForce, Gaps, globalJumps, WORLDS } from '../support/brute-force.js';
import { forEachAdapter } from '../support/gpu.js';
import { runOf } from './runs.js';
import { keptDraw, rateDraw } from '../../src/posterior/rate-draws.js';

const backend = 'cpu';
const xLogX = (x: number) => (x > 0 ? x * Math.log(x) : 0);
const sharesOf = (rates: number[], total = sum(rates)) => rates.map((rate) => rate / total);
const EVERYTHING = WORLDS[3][1];

it.each([-0.5, 0, 0.3])(
  'gives the unseen species their mass and Σ σ log σ at α₀ = %f',
  async (alpha0) => {
    const run = await runOf({ counts: [[1, 1, 1]] });
    const groups = [0.05, 0.5, 0.95].map((alpha) => ({ alpha, theta: 1, zeta: 0.1 }));
    const hyperparameters = { alpha0, theta0: 40 * 30 ** -alpha0, groups };
    run.kept[0].hyperparameters = hyperparameters;
    const { exposure } = run.counts;
    const kappa = totalKappa(groups, exposure);
    const [stream, gaps] = [new Stream(1, 0), new Gaps()];
    for (let index = 0; index < 300; index++) {
      const given = rateDraw(run, keptDraw(run, index, 300), 1, index);
      const unseen = globalJumps(stream, hyperparameters, -10).filter(
        (v) => stream.uniform() < Math.exp(-Math.exp(v) * kappa),
      );
      drawUnseen(given).sums.forEach((sums, j) => {
        const scale = Math.exp(given.logScales[j]);
        const y = unseen.map(
          (v) => scale * Math.exp(drawLogLocalRate(stream, 0, v, groups[j], exposure[j])),
        );
        const total = Math.exp(logTotal(sums));
        gaps.add(`mass ${j}`, sum(y), total);
        gaps.add(
          `y log y ${j}`,
          sum(y.map(xLogX)),
          total * (sums.peak + sums.weightedLog / sums.total),
        );
        gaps.add(`y² ${j}`, sum(y.map((x) => x * x)), Math.exp(2 * sums.peak) * sums.squares);
      });
    }
    gaps.expectNone();
  },
);

it.each(WORLDS)(
  'draws diversity, zeros and shares as the truth lies, with %s',
  async (_, world) => {
    const [stream, gaps] = [new Stream(2, 0), new Gaps()];
    for (let seed = 0; seed < 100; seed++) {
      const { run, all, known } = bruteForce(stream.seek(seed), world);
      // No table that was read has an empty sample.
      if (new Set(run.counts.cells.column).size < world.exposure.length) continue;
      const options = { backend, draws: 3, seed, hill: [3], richnessDepth: 1 } as const;
      const { alpha, beta } = await diversity(run, options);
      const shares = world.exposure.map((_, j) => sharesOf(all.map(({ rates }) => rates[j])));
      const group = (name: string) => run.counts.groupNames.indexOf(name);
      const truths = {
        shannon: (p) => -sum(p.map(xLogX)),
        hill_3: (p) => sum(p.map((x) => x ** 3)) ** -0.5,
        coverage: (p, j) => sum(p.filter((_, l) => all[l].reported[j] > 0)),
        bray_curtis: (p, _, q) => sum(p.map((x, l) => Math.abs(x - q[l]))) / 2,
      };
      for (const [measure, truthOf] of Object.entries(truths)) {
        const rows = [...alpha.map((row) => ({ ...row, other: '' })), ...beta]
          .filter((row) => row.measure === measure)
          .map(({ draws, ...row }) => {
            const j = group(row.group);
            return { draws, truth: truthOf(shares[j], j, shares[group(row.other)]) };
          });
        const over = (value: (row: (typeof rows)[0]) => number) => mean(rows.map(value));
        gaps.add(
          measure,
          over(({ truth }) => truth),
          over(({ draws }) => mean(draws)),
        );
        // The truth is as far from a draw as another draw is.
        gaps.add(
          `spread of ${measure}`,
          over(({ draws, truth }) => Math.abs(draws[0] - truth)),
          over(({ draws }) => Math.abs(draws[0] - draws[1])),
        );
      }

      const result = await abundance(run, { backend, draws: 2, seed });
      const zeros = [...result.zeros];
      const hidden = known.flatMap(({ reported, rates, doubled }) =>
        rates.flatMap((rate, j) => (reported[j] ? [] : [{ rate, filled: doubled[j] > 0 }])),
      );
      gaps.add(
        'rates of zeros',
        sum(hidden.map(({ rate }) => rate)),
        sum(zeros.map(({ rate }) => rate)),
      );
      gaps.add(
        'zeros filled',
        hidden.filter(({ filled }) => filled).length,
        sum(zeros.map((zero) => zero.detection)),
      );
      const knownShare = (rateOf) => sum(known.map(rateOf)) / sum(all.map(rateOf));
      const summedShare = (rows) =>
        sum(rows.map((row) => (row.quantity === 'share' ? row.mean : 0)));
      gaps.add(
        'global shares',
        knownShare((one) => Math.exp(one.logGlobal)),
        summedShare(result.global),
      );
      if (!result.habitats) continue;
      const first = [...result.habitats].filter(({ habitat }) => habitat === 'h1');
      gaps.add(
        'habitat shares',
        knownShare((one) => Math.exp(one.logRates[0])),
        summedShare(first),
      );
    }
    gaps.expectNone();
  },
);

it.each(WORLDS.slice(2))(
  'with %s and a steep loss, gives unseen species the mass that the grid expects',
  (_, world) => {
    const { detection } = world.hyperparameters;
    const hyperparameters = { ...world.hyperparameters, detection: { ...detection, midpoint: 3 } };
    const { run } = bruteForce(new Stream(4, 0), { ...world, hyperparameters });
    const draws = Array.from({ length: 1500 }, (_, i) => rateDraw(run, run.kept[0], 1, i));
    const unseen = draws.map((given) => drawUnseen(given).sums);
    const zeros = new ZerosNow(draws[0].community);
    const scores = hyperparameters.groups.map((levy, j) => {
      const masses = unseen.map((sums) => Math.exp(logTotal(sums[j]) - draws[0].logScales[j]));
      const gap = mean(masses) - zeros.unseenMoments(visitOf(levy, 0, j)).mean;
      return Math.abs(gap) / Math.sqrt(variance(masses) / masses.length);
    });
    expect(Math.max(...scores)).toBeLessThan(4);
  },
);

it('finds the likeliest zeros with a filter and habitats', async () => {
  const { run } = bruteForce(new Stream(3, 0), EVERYTHING);
  const zeros = [...(await abundance(run, { backend, draws: 2 })).zeros];
  zeros.sort((a, b) => b.detection - a.detection);
  expect(likeliestSamplingZeros(run, { limit: 5 })).toEqual(zeros.slice(0, 5));
});

it('keeps Hill numbers below order 1 to the table, and says so', async () => {
  const { run } = bruteForce(new Stream(3, 0), EVERYTHING);
  const options = { backend, draws: 4, hill: [0.5, 1], beta: false } as const;
  const [all, table] = [
    await diversity(run, options),
    await diversity(run, { ...options, species: 'table' }),
  ];
  const meanOf = ({ alpha }, name: string) => alpha.find(({ measure }) => measure === name).mean;
  expect(meanOf(all, 'hill_0.5')).toBe(meanOf(table, 'hill_0.5'));
  expect(meanOf(all, 'hill_1')).toBeGreaterThan(meanOf(table, 'hill_1'));
  expect(all.notes.join()).toMatch(/below order 1 count only/);
});

forEachAdapter((_, getGpu) => {
  it('draws habitat rates and dropped reads as the CPU twin does, in any blocks', async (context) => {
    const gpu = await getGpu(context);
    // At α = ½ and one read the sampler's two routes tie, and rounding picks either.
    const groups = EVERYTHING.hyperparameters.groups.map((levy) => ({
      ...levy,
      alpha: 0.9 * levy.alpha,
    }));
    const hyperparameters = { ...EVERYTHING.hyperparameters, theta0: 100, groups };
    const { run, known } = bruteForce(new Stream(3, 0), { ...EVERYTHING, hyperparameters });
    const features = Uint32Array.from(known.keys());
    const given = {
      ...rateDraw(run, keptDraw(run, 0, 1), 1, 0),
      logCopies: Float32Array.from(features, Math.sin),
    };
    const draw = async (compute, capacity: number) => {
      const kernels = await openKernels(run, compute, capacity);
      const values = [];
      for (const block of blocksOf(run, features, capacity)) {
        kernels.draw(block, given);
        values.push(...(await kernels.read()));
      }
      kernels.dispose();
      return values;
    };
    const [twin, found] = [
      await draw({ kind: 'cpu' }, known.length),
      await draw({ kind: 'gpu', gpu }, 16),
    ];
    // Rounding may turn the decision of a rare rejection step.
    const apart = twin.filter(
      (value, i) => !(Math.abs(value - found[i]) < 1e-3 * (1 + Math.abs(value))),
    );
    expect(apart.length).toBeLessThan(0.005 * twin.length);
  });
});
