// Integrates the posterior of a tiny table by brute force, for test/fixtures: draws from the prior,
// each weighted by its likelihood. Without layers that is the sum over all cluster counts.
import { join } from 'node:path';
import { marginalLogLikelihood } from '../src/model/likelihood.js';
import type { Hyperparameters } from '../src/model/parameters.js';
import type { ModelSpec } from '../src/model/priors.js';
import { Stream } from '../src/random/stream.js';
import { drawHyperparameters } from '../src/simulation/prior.js';
import { freeValues } from './support/validation/chains.js';
import { directLogLikelihood } from './support/validation/direct.js';
import { ROOT, writeFormatted } from './support/validation/pages.js';
import { onLogScale, TINY, TINY_LAYERED } from './support/validation/tiny.js';

const DRAWS = { plain: 1e6, layered: 1e4 };

function integrate(
  spec: ModelSpec,
  groups: number,
  draws: number,
  logLikelihood: (values: Hyperparameters) => number,
) {
  const stream = new Stream(1, 0);
  const sums: Record<string, [number, number]> = {};
  let mass = 0;
  let squaredWeights = 0;
  for (let draw = 0; draw < draws; draw++) {
    const values = drawHyperparameters(stream, spec, groups);
    const weight = Math.exp(logLikelihood(values));
    mass += weight;
    squaredWeights += weight ** 2;
    for (const [name, value] of Object.entries(freeValues(values, spec))) {
      const x = onLogScale(name, value);
      const sum = (sums[name] ??= [0, 0]);
      sum[0] += weight * x;
      sum[1] += weight * x * x;
    }
  }
  const round = (value: number) => Number(value.toPrecision(5));
  // The standard error of a mean, in posterior sds: one over the root of the effective draws.
  const error = round(Math.sqrt(squaredWeights) / mass);
  const moments = Object.entries(sums).map(([name, [first, second]]) => {
    const mean = first / mass;
    return [name, { mean: round(mean), sd: round(Math.sqrt(second / mass - mean ** 2)), error }];
  });
  return Object.fromEntries(moments);
}

const write = (name: string, integrals: unknown) =>
  writeFormatted(join(ROOT, 'test', 'fixtures', name), JSON.stringify(integrals));

const direct = (values: Hyperparameters) => directLogLikelihood(TINY.rows, values, TINY.exposure);
await write(
  'tiny-posterior.json',
  TINY.specs.map((spec) => integrate(spec, TINY.exposure.length, DRAWS.plain, direct)),
);
await write(
  'tiny-layered-posterior.json',
  TINY_LAYERED.map(({ counts, spec }) =>
    integrate(spec, counts.exposure.length, DRAWS.layered, (values) =>
      marginalLogLikelihood(counts, values),
    ),
  ),
);
