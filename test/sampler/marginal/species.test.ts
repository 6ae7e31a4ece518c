// The species step with the hyperparameters held fixed, against quadrature of the exact cell law.
import { expect, it } from 'vitest';
import { asGroups } from '../../../bench/support/validation/chains.js';
import { sparse } from '../../../bench/support/validation/direct.js';
import { createCpuEngine } from '../../../src/sampler/marginal/kernels/cpu/engine.js';
import { layOut } from '../../../src/sampler/marginal/kernels/layout.js';
import { mcseMean } from '../../../src/diagnostics/convergence.js';
import { exactLogPmf } from '../../../src/model/cell-law-exact.js';
import { laplaceExponent, totalKappa } from '../../../src/model/parameters.js';
import { logit } from '../../../src/numeric/special.js';
import { mean } from '../../../src/numeric/summary.js';

const ROWS = [
  [1, 0],
  [0, 5],
  [30, 0],
  [1, 1],
  [3, 7],
  [2, 25],
];
const EXPOSURE = [1, 2];
const GROUPS = [
  { alpha: 0.6, theta: 1, zeta: 0.1 },
  { alpha: 0.2, theta: 2, zeta: 0.3 },
];
const ALPHA0 = 0.3;
const DRAWS = 30_000;

function exactMoments(row: number[]) {
  const grid = Array.from({ length: 900 }, (_, i) => -40 + i / 20);
  const weights = grid.map((v) =>
    Math.exp(
      row.reduce(
        (sum, n, j) => sum + exactLogPmf(n, v, GROUPS[j], EXPOSURE[j]),
        -ALPHA0 * v - Math.exp(v),
      ),
    ),
  );
  const average = (f) => mean(grid.map((v, i) => f(v) * weights[i])) / mean(weights);
  const centre = average((v) => v);
  return { centre, sd: Math.sqrt(average((v) => (v - centre) ** 2)) };
}

it.each([false, true])(
  'keeps the law of log H with a proposal that fits it badly (walks: %s)',
  async (walks) => {
    const layout = layOut(asGroups(sparse(ROWS), EXPOSURE));
    const exact = Array.from(layout.feature, (feature) => exactMoments(ROWS[feature]));
    const kappa = totalKappa(GROUPS, EXPOSURE);
    const logTilt = Math.log1p(kappa);
    const points = Float32Array.from(
      GROUPS.flatMap((levy, j) => [
        logit(levy.alpha),
        Math.log(laplaceExponent(levy, EXPOSURE[j])),
        Math.log(levy.zeta),
        0,
      ]),
    );
    const globals = Float32Array.of(kappa, ALPHA0, logTilt, 0);
    const renewal = Float32Array.of(0, 1 - ALPHA0, logTilt, 0);

    const engine = createCpuEngine(layout, 1, [0]);
    await engine.tune({
      species: Float32Array.from(
        exact.flatMap(({ centre, sd }) => [centre + logTilt + 0.5 * sd, 0.8 * sd]),
      ),
    });
    await engine.writeRates([Float32Array.from(exact, ({ centre }) => centre)]);
    const draws = exact.map(() => new Float64Array(DRAWS));
    for (let iteration = 0; iteration < DRAWS; iteration++) {
      await engine.updateSpecies({ iteration, walks, globals, points });
      await engine.scoreGroups({ iteration, walks, renewal, points });
      const [rates] = await engine.readRates([0]);
      exact.forEach(({ centre, sd }, l) => (draws[l][iteration] = (rates[l] - centre) / sd));
    }
    for (const z of draws) {
      for (const moment of [z, z.map((x) => x * x - 1)]) {
        const error = mcseMean([moment]);
        expect(error).toBeLessThan(0.06);
        expect(Math.abs(mean(moment))).toBeLessThan(4 * error);
      }
    }
  },
);
