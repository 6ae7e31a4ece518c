// Starting points: those of the plain sampler, with a scattered curve and shape.
import { largestHabitatShape, SMALLEST_HABITAT_SHAPE, type Normal } from '../../model/priors.js';
import { clamp } from '../../numeric/special.js';
import { Stream } from '../../random/stream.js';
import { rowSums } from '../../table/sparse.js';
import { KAPPA } from '../marginal/coordinates.js';
import { guessClusters, startChain } from '../marginal/start.js';
import { SpeciesTuning } from '../marginal/warmup/species-tuning.js';
import type { LayeredChain, LayeredProblem } from './chain.js';
import { LAYERED_PURPOSE } from './kernels/engine.js';
import type { LayeredLayout } from './kernels/layout.js';
import { LOG_BOUND } from '../marginal/kernels/engine.js';

function bySpecies({ species, speciesOf }: LayeredLayout, values: ArrayLike<number>): Float64Array {
  const sums = new Float64Array(species);
  speciesOf.forEach((l, row) => (sums[l] += values[row]));
  return sums;
}

/** The moments of every row's centred log rate, before any has been seen. */
export function startingMoments({ layout, priors }: LayeredProblem): SpeciesTuning {
  const reads = rowSums(layout.cells.bySpecies);
  if (!layout.hasHabitats) return new SpeciesTuning(new Float32Array(layout.rows), reads);
  const means = new Float32Array(layout.rows);
  means.set(bySpecies(layout, layout.clusters).map(Math.log), reads.length);
  const known = new Float64Array(layout.rows);
  known.set(reads.map((count) => count + largestHabitatShape(priors.habitatShape)));
  known.set(bySpecies(layout, reads), reads.length);
  return new SpeciesTuning(means, known);
}

/**
 * A huge count is either a few huge clusters or a huge rate, and the posterior can have a mode for
 * each. Most chains start near the second, with rates whose mean counts reach those seen.
 */
function raiseToMeans(
  { layout, exposure }: LayeredProblem,
  chain: LayeredChain,
  rows: Float32Array,
) {
  const means = new Float64Array(layout.habitats);
  chain.hyperparameters().groups.forEach(({ alpha, theta, zeta }, j) => {
    means[layout.habitatOfGroup[j]] += exposure[j] * theta * zeta ** (alpha - 1);
  });
  rowSums(layout.cells.bySpecies).forEach((reads, row) => {
    const logRate = Math.min(Math.log(reads / means[layout.habitatOf[row]]), LOG_BOUND / 2);
    const species = layout.cells.species + layout.speciesOf[row];
    rows[row] = Math.max(rows[row], logRate);
    rows[species] = Math.max(rows[species], Math.min(logRate, logRate / 2));
  });
}

/** Sets the chains' hyperparameters, and returns their rows. */
export function startChains(
  problem: LayeredProblem,
  chains: readonly LayeredChain[],
  startIds: readonly number[],
) {
  const { layout, priors } = problem;
  const guess = guessClusters(layout.cells);
  if (layout.hasHabitats)
    guess.logClusters = Float32Array.from(bySpecies(layout, layout.clusters), Math.log);
  return chains.map((chain, c) => {
    const globals = startChain(chain, problem, guess, startIds[c]);
    const stream = new Stream(problem.seed, LAYERED_PURPOSE.start, startIds[c]);
    const near = (usual: number, reach: number, { mean, sd }: Normal) =>
      mean + clamp(usual - mean, sd) + Math.min(reach, sd) * (2 * stream.uniform() - 1);
    chain.curve = [
      near(1, 0.7, priors.detectionMidpoint),
      near(0.7, 0.5, priors.detectionSlope),
      near(-2, 2, priors.detectionFloor),
    ];
    chain.logShape = Math.min(
      Math.max(near(0, 1, priors.habitatShape), Math.log(SMALLEST_HABITAT_SHAPE) + 0.1),
      Math.log(largestHabitatShape(priors.habitatShape)) - 0.1,
    );
    chain.placeGrid();
    if (!layout.hasHabitats) return globals;

    const shape = Math.exp(chain.logShape);
    const kappas = new Float64Array(layout.habitats);
    layout.habitatOfGroup.forEach(
      (k, j) => (kappas[k] += Math.exp(chain.coordinates[3 * j + KAPPA])),
    );
    const rows = new Float32Array(layout.rows);
    layout.clusters.forEach((clusters, row) => {
      const rate =
        shape * Math.exp(-globals[layout.speciesOf[row]]) + kappas[layout.habitatOf[row]];
      rows[row] = Math.log((shape + clusters) / rate);
    });
    rows.set(globals, layout.cells.species);
    if (startIds[c] % 4 < 3) raiseToMeans(problem, chain, rows);
    return rows;
  });
}
