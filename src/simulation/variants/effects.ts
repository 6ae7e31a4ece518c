import { InputError } from '../../common/errors.js';
import { logistic } from '../../numeric/special.js';
import { DEFAULT_SEED, type Stream } from '../../random/stream.js';
import { gamma, normal, poisson } from '../../random/variates.js';
import type { SimulateOptions } from '../options.js';
import { listSamples } from '../samples.js';
import { asStudy, featureId } from '../study.js';
import { SparseBuilder } from '../../table/sparse.js';
import { NEGLIGIBLE_SD } from '../../effects/shrinkage.js';
import { rounded, startSimulation } from './layout.js';
import type { ExtensionOptions, ExtensionSimulation } from './types.js';

const FORMULA = '~ treatment + ph';
const TERMS = ['treatment[treated]', 'ph'];
const NEUTRAL_PH = 7;
const TYPICAL_DEPTH = 50_000;
/** The median species has this share of the reads over the number of species. */
const MEDIAN_SHARE = 0.02;
const MOST_CELLS = 1e8;

/** Gives the reads of one species in a sample, from its depth and the effects of its covariates. */
type Reads = (depth: number, effect: number) => number;

function countsOfSpecies(stream: Stream, species: number): Reads {
  const share = (MEDIAN_SHARE / species) * Math.exp(normal(stream));
  const phi = Math.exp(0.7 + 0.6 * normal(stream));
  return (depth, effect) =>
    poisson(stream, (depth * share * Math.exp(effect) * gamma(stream, phi)) / phi);
}

function presenceOfSpecies(stream: Stream): Reads {
  const intercept = normal(stream);
  return (_, effect) =>
    stream.uniform() < logistic(intercept + effect) ? 1 + poisson(stream, 2) : 0;
}

/**
 * One GLM per species, with a treatment by group and a pH by sample. A last feature takes up
 * the rest of each sample's depth, so that the true effects are exactly effects on shares.
 */
export async function simulateEffects(
  {
    groups = 8,
    samples: perGroup = 5,
    species: wanted = 200,
    seed = DEFAULT_SEED,
  }: SimulateOptions,
  { family = 'counts', share = 0.3 }: ExtensionOptions,
): Promise<ExtensionSimulation> {
  const { stream, design } = startSimulation({ groups, samples: perGroup, species: wanted, seed });
  const species = Math.ceil(wanted);
  const samples = listSamples(design.sampleExposure);
  if (species * samples.length > MOST_CELLS) {
    throw new InputError(
      'That table is too large to draw. Lower --species, --groups or --samples.',
    );
  }
  const treated = samples.map(({ group }) => group % 2);
  const ph = samples.map(() => rounded(NEUTRAL_PH + 0.5 * normal(stream)));
  const depths = samples.map(() => Math.round(TYPICAL_DEPTH * Math.exp(0.5 * normal(stream))));

  const builder = new SparseBuilder();
  const rest = depths.slice();
  const coefficients = Array.from({ length: species }, (_, l) => {
    const reads =
      family === 'counts' ? countsOfSpecies(stream, species) : presenceOfSpecies(stream);
    const effects = TERMS.map(
      () => (stream.uniform() < share ? 1 : NEGLIGIBLE_SD) * normal(stream),
    );
    depths.forEach((depth, i) => {
      const count = reads(
        depth,
        effects[0] * (treated[i] - 0.5) + effects[1] * (ph[i] - NEUTRAL_PH),
      );
      builder.add(l, i, count);
      rest[i] -= count;
    });
    return TERMS.map((term, k) => ({ feature: featureId(l), term, value: effects[k] }));
  });
  rest.forEach((count, i) => builder.add(species, i, Math.max(1, count)));

  const cells = builder.build(species + 1, samples.length);
  const study = await asStudy('simulated.tsv', { cells, samples });
  study.table.featureIds = study.table.featureIds.with(-1, 'rest');
  study.metadata.columns = [
    ...study.metadata.columns.filter(({ name }) => name === 'group'),
    { name: 'treatment', values: treated.map((is) => (is ? 'treated' : 'control')) },
    { name: 'ph', values: ph.map(String) },
  ];
  const truth = { seed, family, share, formula: FORMULA, coefficients: coefficients.flat() };
  return { study, truth, tables: {} };
}
