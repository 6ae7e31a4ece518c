import { parse } from 'csv-parse/sync';
import { effects } from '../../../src/effects/effects.js';
import { exposureEffects } from '../../../src/posterior/exposure.js';
import { EFFECT_FAMILIES } from '../../../src/effects/names.js';
import { simulateExtension } from '../../../src/simulation/variants/simulate.js';
import { strainFitness } from '../../../src/posterior/strain-fitness.js';
import { traits } from '../../../src/traits/traits.js';
import { DEFAULT_PRIORS } from '../../../src/model/priors.js';
import { Stream } from '../../../src/random/stream.js';
import { mean, variance, type Summary } from '../../../src/numeric/summary.js';
import { fit } from '../../../src/fit/fit.js';
import { drawHyperparameters } from '../../../src/simulation/prior.js';

/** Shares of successes by name. Replicates are the independent units behind the standard errors. */
class Tally {
  private readonly outcomes = new Map<string, Map<number, number[]>>();

  add(name: string, replicate: number, success: boolean): void {
    const byReplicate = this.outcomes.get(name) ?? new Map<number, number[]>();
    this.outcomes.set(name, byReplicate);
    if (!byReplicate.get(replicate)?.push(Number(success)))
      byReplicate.set(replicate, [Number(success)]);
  }

  cover(name: string, replicate: number, row: Summary | undefined, truth = NaN): void {
    if (!row || Number.isNaN(truth)) throw new Error(`${name} has no estimate or no true value.`);
    this.add(name, replicate, row['q2.5'] <= truth && truth <= row['q97.5']);
  }

  print(): void {
    for (const [name, byReplicate] of this.outcomes) {
      const all = [...byReplicate.values()];
      const share = (100 * mean(all.flat())).toFixed(1);
      const se = (100 * Math.sqrt(variance(all.map(mean)) / all.length)).toFixed(1);
      console.log(`${name}: ${share}% ± ${se} of ${all.flat().length}`);
    }
  }
}

const EXPOSURE_CASES = [
  { name: 'shared', scatter: undefined, options: {} },
  { name: 'per group', scatter: undefined, options: { exposureScope: 'group' } },
  { name: 'noisy depths, plain fit', scatter: 0.3, options: {} },
  { name: 'noisy depths, --exposure-noise', scatter: 0.3, options: { exposureNoise: true } },
] as const;

export async function exposureCoverage(replicates: number): Promise<void> {
  const tally = new Tally();
  for (let seed = 1; seed <= replicates; seed++) {
    for (const { name, scatter: exposureNoise, options } of EXPOSURE_CASES) {
      const drawn = { extension: 'exposure', species: 25, groups: 3, exposureNoise, seed } as const;
      const { study, truth } = await simulateExtension(drawn);
      const length = { chains: 1, warmup: 20, draws: 400, keep: 1, seed };
      const model = { groupBy: 'group', exposureFormula: truth.formula, ...options };
      const run = await fit(study, { ...model, ...length, backend: 'cpu', threads: 1 });
      for (const row of exposureEffects(run)) {
        const value = truth.coefficients.find(({ term }) => term === row.term)?.value;
        if (value !== undefined) tally.cover(name, seed, row, value);
      }
    }
  }
  tally.print();
}

export async function effectsCoverage(replicates: number): Promise<void> {
  const tally = new Tally();
  for (let seed = 1; seed <= replicates; seed++) {
    for (const family of EFFECT_FAMILIES) {
      const samples = family === 'counts' ? 5 : 12;
      const { study, truth } = await simulateExtension({
        extension: 'effects',
        family,
        samples,
        seed,
      });
      const result = await effects({ study }, { formula: truth.formula, family, thin: 1, seed });
      const values = new Map(truth.coefficients.map((own) => [own.feature + own.term, own.value]));
      for (const row of result.effects.filter(({ feature }) => feature !== 'rest')) {
        const value = values.get(row.feature + row.term) ?? NaN;
        tally.cover(`${family}, coverage`, seed, row, value);
        if (!row.discovery) continue;
        // Three standard deviations of a negligible effect.
        tally.add(
          `${family}, discoveries wrong in sign or below 0.15`,
          seed,
          Math.sign(row.q50) * value < 0.15,
        );
      }
    }
  }
  tally.print();
}

/** Narrowed to tables of some hundreds of strains. The truth is drawn from them, and the fit uses them. */
const STRAIN_PRIORS = {
  ...DEFAULT_PRIORS,
  alpha0: { mean: 0.2, sd: 0.2 },
  theta0: { mean: 2.8, sd: 0.2 },
  alpha: { mean: -0.3, sd: 0.4 },
  theta: { mean: 0.7, sd: 0.3 },
  zeta: { mean: -5, sd: 1 },
};

async function drawStrains(seed: number) {
  const spec = { model: 'flexible', zeta: 'learn', priors: STRAIN_PRIORS } as const;
  const { alpha0, theta0, groups } = drawHyperparameters(new Stream(seed, 0), spec, 4);
  const [alpha, theta, zeta] = (['alpha', 'theta', 'zeta'] as const).map((name) =>
    groups.map((levy) => levy[name]),
  );
  const drawn = {
    extension: 'strains',
    groups: 4,
    alpha0,
    theta0,
    alpha,
    theta,
    zeta,
    seed,
  } as const;
  return {
    ...(await simulateExtension(drawn)),
    values: [alpha0, theta0, ...alpha, ...theta, ...zeta],
  };
}

export async function strainsCoverage(replicates: number): Promise<void> {
  const tally = new Tally();
  for (let seed = 1; seed <= replicates; seed++) {
    const { study, truth, tables, values } = await drawStrains(seed);
    const run = await fit(study, {
      speciesRank: 'genus',
      priors: STRAIN_PRIORS,
      chains: 2,
      draws: 300,
      seed,
    });
    run.summary.forEach((row, p) => tally.cover('hyperparameters', seed, row, values[p]));

    const records = parse<Record<string, string>>([...tables['-fitness.tsv']].join(''), {
      delimiter: '\t',
      columns: true,
    });
    const fitness = new Map(records.map((record) => [record.feature, Number(record.fitness)]));
    for (const row of strainFitness(run))
      tally.cover('fitness', seed, row, fitness.get(row.feature));

    const file = {
      name: 'traits.tsv',
      bytes: new TextEncoder().encode([...tables['-traits.tsv']].join('')),
    };
    for (const trait of ['virulent', 'colonies', 'growth']) {
      const options = { trait, formula: truth.formula, chains: 1, warmup: 60, draws: 600, seed };
      const { settings, coefficients } = await traits(run, file, options);
      truth.coefficients.forEach(({ value }, k) =>
        tally.cover(`${settings.family} trait`, seed, coefficients[k], value),
      );
      tally.cover('slope on log fitness', seed, coefficients[1], truth.coefficients[1].value);
    }
  }
  tally.print();
}
