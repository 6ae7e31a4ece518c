import { expect, it } from 'vitest';
import { mean, sum } from '../../src/numeric/summary.js';
import { diversity } from '../../src/posterior/diversity.js';
import { correctSharing } from '../../src/posterior/sharing.js';
import { Stream } from '../../src/random/stream.js';
import { columnSums } from '../../src/table/sparse.js';
import { bruteForce, WORLDS, type World } from '../support/brute-force.js';

/** Twelve samples, in habitats of four if the world has any. */
function widened({ hyperparameters, exposure, habitatOf }: World, theta0: number): World {
  const thrice = <T>(values: T[]) => [...values, ...values, ...values];
  return {
    hyperparameters: { ...hyperparameters, theta0, groups: thrice(hyperparameters.groups) },
    exposure: thrice(exposure),
    habitatOf: habitatOf && thrice(habitatOf).map((_, j) => j % 3),
  };
}

it('seldom finds a misfit in tables from the model', () => {
  const found = WORLDS.flatMap(([, world]) =>
    Array.from({ length: 5 }, (_, seed) => {
      const { run, counts } = bruteForce(new Stream(seed, 0), widened(world, 100));
      const distances = { shares: new Float32Array(132), rates: new Float32Array(132) };
      return correctSharing(run, { draws: 2, seed }, columnSums(counts.cells, 12), distances);
    }),
  );
  expect(found.filter(Boolean).length).toBeLessThanOrEqual(4);
});

it('mends distances when the model does not know which samples are alike', async () => {
  const world = widened(WORLDS[1][1], 400);
  const { run, all, draw } = bruteForce(new Stream(1, 0), world);
  const hyperparameters = { ...draw.hyperparameters, habitatShape: undefined };
  run.counts = { ...run.counts, habitats: undefined };
  run.kept = [{ ...draw, hyperparameters, logHabitatRates: undefined }];
  const totals = world.exposure.map((_, j) => sum(all.map(({ rates }) => rates[j])));
  const errorOf = async (species: 'all' | 'table') => {
    const { beta, groups, notes } = await diversity(run, { backend: 'cpu', draws: 20, species });
    const errors = beta.slice(0, 66).map((row) => {
      const [j, k] = [groups.indexOf(row.group), groups.indexOf(row.other)];
      const gaps = all.map(({ rates }) => Math.abs(rates[j] / totals[j] - rates[k] / totals[k]));
      return (row.mean - sum(gaps) / 2) ** 2;
    });
    expect(/share more or fewer/.test(notes.join())).toBe(species === 'all');
    return Math.sqrt(mean(errors));
  };
  expect(await errorOf('all')).toBeLessThan(0.8 * (await errorOf('table')));
});
