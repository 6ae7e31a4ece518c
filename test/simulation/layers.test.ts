import { describe, expect, it } from 'vitest';
import { laplaceExponent } from '../../src/model/parameters.js';
import { sum } from '../../src/numeric/summary.js';
import { Stream } from '../../src/random/stream.js';
import { drawUnseen } from '../../src/simulation/community.js';
import { settleDesign } from '../../src/simulation/design.js';
import { checkOptions } from '../../src/simulation/options.js';
import { simulate, type Simulation } from '../../src/simulation/simulate.js';
import { populationsOf } from '../../src/table/habitats.js';
import { denseRow } from '../../src/table/sparse.js';
import { standardErrorsFromZero } from '../sampler/validation/goodness.js';

function countsByName({ table }: Simulation['study']) {
  const counts = new Map<string, number>();
  table.featureIds.forEach((feature, l) =>
    denseRow(table.cells, l, table.sampleIds.length).forEach((count, i) => {
      if (count > 0) counts.set(`${feature} ${table.sampleIds[i]}`, count);
    }),
  );
  return counts;
}

describe.each(['cell', 'total'] as const)('the %s filter', (detection) => {
  it('only drops counts, and leaves the true diversity', async () => {
    const options = { species: 100, groups: 4, habitats: 2 };
    const [whole, filtered] = [await simulate(options), await simulate({ ...options, detection })];
    const [all, kept] = [whole, filtered].map(({ study }) => countsByName(study));
    expect(kept.size).toBeLessThan(all.size);
    for (const [cell, count] of kept) expect(count).toBe(all.get(cell));
    expect(filtered.truth.diversity).toEqual(whole.truth.diversity);
  });

  it('holds out all that the greater depth adds', async () => {
    const options = { theta0: 9, groups: 4, detection };
    const { study, test } = await simulate({ ...options, testEffort: 1 });
    const deep = await simulate({ ...options, exposure: 2 });
    const both = countsByName(study);
    countsByName(test).forEach((count, cell) => both.set(cell, count + (both.get(cell) ?? 0)));
    expect(both).toEqual(countsByName(deep.study));
  });
});

it('gives habitat rates that scatter round the global ones, and counts that follow them', async () => {
  const { counts, truth, latent, study } = await simulate({
    ...{ groups: 4, habitats: 2, habitatShape: 0.5, species: 8000, zeta: 0.3 },
    ...{ latent: true, diversitySpecies: 'table' },
  });
  expect(study.metadata.columns.at(-1)).toEqual({
    name: 'habitat',
    values: ['H1', 'H1', 'H2', 'H2'],
  });
  const kappa = laplaceExponent(truth.hyperparameters.groups[0], 1);
  const residuals: number[][] = [[], [], []];
  // Among species seen in the second habitat, nothing is selected about the first.
  latent.logRates.forEach((logRate, l) => {
    const [count, , third, fourth] = denseRow(counts.cells, l, 4);
    if (third + fourth === 0) return;
    const rate = Math.exp(latent.logHabitatRates[0][l]);
    residuals[0].push(Math.exp(-rate / Math.exp(logRate)) - 3 ** -0.5);
    residuals[1].push(Number(count === 0) - Math.exp(-rate * kappa));
    residuals[2].push(count - Math.exp(latent.logLocalRates[0][l]));
  });
  for (const values of residuals) expect(standardErrorsFromZero(values)).toBeLessThan(4.4);

  const { start, habitat } = populationsOf(counts.cells, counts.habitats);
  const listed = Array.from(truth.logRates).flatMap((_, l) =>
    Array.from(habitat.subarray(start[l], start[l + 1]), (k) => latent.logHabitatRates[k][l]),
  );
  expect(truth.logHabitatRates).toEqual(Float64Array.from(listed));
});

it.each([
  { alpha0: -1, alpha: 0.2 },
  { alpha0: 0.6, alpha: 0.8 },
  { alpha0: 0.3, alpha: 0.4, habitats: 2, habitatShape: 0.2 },
])('gives the unseen species the mass that singletons foretell, at %j', async (setting) => {
  // Good and Turing: the rate of the unseen species, times the exposure, has the mean of the
  // number of species whose only read lies in that group.
  const options = { ...setting, groups: 2, species: 400, zeta: 0.5 };
  const design = settleDesign(new Stream(1, 0), checkOptions(options));
  const residuals = [];
  for (let seed = 0; seed < 30; seed++) {
    const { cells } = (await simulate({ ...options, seed, diversitySpecies: 'table' })).counts;
    const alone = (l: number) => String(denseRow(cells, l, 2)) === '1,0';
    const singletons = cells.start.slice(1).filter((_, l) => alone(l)).length;
    const { logLocalRates, logWeights } = drawUnseen(new Stream(seed, 1), design, [1, 1]);
    residuals.push(sum(logLocalRates[0].map((v, l) => Math.exp(v + logWeights[l]))) - singletons);
  }
  expect(standardErrorsFromZero(residuals)).toBeLessThan(4);
});
