// A referee for the sd of a small group's log ζ, which hangs on a thin left tail that any
// finite run visits rarely. The group's three parameters are integrated on a grid, given the rest
// of each of several posterior draws, so no proposal takes part.
import { cellLogPmf, cellShape } from '../../src/model/cell-law.js';
import { globalLevy, laplaceExponent, totalKappa } from '../../src/model/parameters.js';
import { logistic, logit } from '../../src/numeric/special.js';
import { logPrior, MAX_ALPHA } from '../../src/model/priors.js';
import type { KeptDraw, Run } from '../../src/run/types.js';
import { transpose } from '../../src/table/sparse.js';

const DRAWS = 60;

function grid(from: number, to: number, step: number): number[] {
  return Array.from({ length: Math.floor((to - from) / step) + 1 }, (_, i) => from + i * step);
}

/** The conditional mean of log ζ and of its square. */
function moments({ counts, settings }: Run, group: number, draw: KeptDraw): [number, number] {
  const { hyperparameters, logRates } = draw;
  const { start, column, count } = transpose(counts.cells, counts.exposure.length);
  const exposure = counts.exposure[group];
  const present = laplaceExponent(hyperparameters.groups[group], exposure);
  const others = totalKappa(hyperparameters.groups, counts.exposure) - present;
  const seen = new Set(column.subarray(start[group], start[group + 1]));
  const absent = logRates.reduce((sum, v, l) => sum + (seen.has(l) ? 0 : Math.exp(v)), 0);

  function logDensity(logitAlpha: number, kappa: number, logZeta: number): number {
    const unit = { alpha: logistic(logitAlpha), theta: 1, zeta: Math.exp(logZeta) };
    const theta = kappa / laplaceExponent(unit, exposure);
    const shape = cellShape({ ...unit, theta }, exposure);
    let sum = -kappa * absent - laplaceExponent(globalLevy(hyperparameters), others + kappa);
    for (let cell = start[group]; cell < start[group + 1]; cell++) {
      sum += cellLogPmf(count[cell], logRates[column[cell]], shape);
    }
    const { priors } = settings;
    return (
      sum +
      logPrior(priors.alpha, logitAlpha) +
      logPrior(priors.theta, Math.log(theta)) +
      logPrior(priors.zeta, logZeta)
    );
  }

  const nodes = grid(-4, logit(MAX_ALPHA), 0.3).flatMap((logitAlpha) =>
    grid(-0.6, 0.6, 0.1).flatMap((shift) =>
      grid(-24, 6, 0.3).map((x) => ({
        x,
        height: logDensity(logitAlpha, present * Math.exp(shift), x),
      })),
    ),
  );
  const top = nodes.reduce((most, { height }) => Math.max(most, height), -Infinity);
  const integral = (power: number) =>
    nodes.reduce((sum, { x, height }) => sum + x ** power * Math.exp(height - top), 0);
  return [integral(1) / integral(0), integral(2) / integral(0)];
}

export function logZetaSdByQuadrature(run: Run, group: number): number {
  const draws = run.kept.filter((_, i) => i % Math.ceil(run.kept.length / DRAWS) === 0);
  const all = draws.map((draw) => moments(run, group, draw));
  const average = (i: number) => all.reduce((sum, pair) => sum + pair[i], 0) / all.length;
  return Math.sqrt(average(1) - average(0) ** 2);
}
