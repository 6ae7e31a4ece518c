import { InputError } from '../../common/errors.js';
import { logistic } from '../../numeric/special.js';
import { DEFAULT_SEED, type Stream } from '../../random/stream.js';
import { gamma, normal, poisson } from '../../random/variates.js';
import { tableLines } from '../../common/delimited.js';
import type { SimulateOptions } from '../options.js';
import { drawPopulation } from '../population.js';
import { listSamples, shareAmongSamples } from '../samples.js';
import { expectedSize, refuseAbsurdSize } from '../size.js';
import { asStudy, groupName } from '../study.js';
import { SparseBuilder } from '../../table/sparse.js';
import { startSimulation, trueCoefficients } from './layout.js';
import type { ExtensionOptions, ExtensionSimulation } from './types.js';
import { sum } from '../../numeric/summary.js';

const FORMULA = '~ log(fitness) + class';
const COEFFICIENTS = { '(Intercept)': -0.5, 'log(fitness)': 0.5, 'class[B]': 0.7 };
const DISPERSION = 0.25;
const SD = 1;

interface Strain {
  feature: string;
  species: string;
  group: number;
  reads: number;
  fitness: number;
}

/** Three traits, one of each family, with one linear predictor. */
function drawTraits(stream: Stream, predictor: number) {
  const mean = Math.exp(predictor) * DISPERSION * gamma(stream, 1 / DISPERSION);
  if (!Number.isFinite(mean)) throw new InputError('These --coefficients overflow. Lower them.');
  return {
    virulent: stream.uniform() < logistic(predictor) ? 'yes' : 'no',
    colonies: poisson(stream, mean),
    growth: predictor + SD * normal(stream),
  };
}

/** The model itself, with every cluster as a feature and its species as its genus. */
export async function simulateStrains(
  given: SimulateOptions,
  { coefficients: values }: ExtensionOptions,
): Promise<ExtensionSimulation> {
  const { stream, design } = startSimulation(given);
  const { model, hyperparameters, sampleExposure } = design;
  const coefficients = trueCoefficients(COEFFICIENTS, values);
  refuseAbsurdSize(expectedSize(hyperparameters, sampleExposure));
  const exposure = sampleExposure.map(sum);
  const strains: Strain[] = [];
  drawPopulation(stream, hyperparameters, exposure, {
    onCluster(l, group, { rate: fitness, count: reads }) {
      const feature = `asv${strains.length + 1}`;
      strains.push({ feature, species: `Genus${l + 1}`, group, reads, fitness });
    },
  });
  if (strains.length === 0) throw new InputError('This draw has no species. Raise --species.');

  const builder = new SparseBuilder();
  strains.forEach(({ group, reads }, row) => builder.add(row, group, reads));
  const totals = builder.build(strains.length, exposure.length);
  const drawn = shareAmongSamples(stream, totals, listSamples(sampleExposure), exposure);
  const study = await asStudy('simulated.tsv', drawn);
  study.table.featureIds = strains.map(({ feature }) => feature);
  study.table.taxonomy = strains.map(({ species }) => `d__Bacteria; g__${species}`);

  const [intercept, perLogFitness, classB] = coefficients.map(({ value }) => value);
  const rows = strains.map((strain) => ({
    ...strain,
    group: groupName(strain.group),
    ...drawTraits(
      stream,
      intercept + perLogFitness * Math.log(strain.fitness) + classB * (strain.group % 2),
    ),
  }));
  const { alpha0, theta0 } = hyperparameters;
  const groups = hyperparameters.groups.map((levy, j) => ({
    group: groupName(j),
    ...levy,
    exposure: exposure[j],
  }));
  const seed = given.seed ?? DEFAULT_SEED;
  return {
    study,
    truth: {
      model,
      seed,
      alpha0,
      theta0,
      groups,
      formula: FORMULA,
      coefficients,
      dispersion: DISPERSION,
      sd: SD,
    },
    tables: {
      '-traits.tsv': [...tableLines(['feature', 'virulent', 'colonies', 'growth'], rows)],
      '-fitness.tsv': [...tableLines(['feature', 'species', 'group', 'reads', 'fitness'], rows)],
    },
  };
}
