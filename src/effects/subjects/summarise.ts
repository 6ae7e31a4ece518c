// Turns the species' fits into effects. Probabilities are sums over grids; the other figures come
// from independent draws, so that they are what a fit without subjects gives.

import { pacer } from '../../common/pace.js';
import type { TaskOptions } from '../../common/progress.js';
import { estimate, signedEstimate } from '../../diagnostics/estimate.js';
import { INTERCEPT } from '../../formula/design.js';
import { dot, multiply } from '../../numeric/linear.js';
import { logistic, logit } from '../../numeric/special.js';
import { median, sum } from '../../numeric/summary.js';
import { quote } from '../../common/wording.js';
import { Categories } from '../../random/categories.js';
import { USE } from '../../random/purposes.js';
import { Stream } from '../../random/stream.js';
import { normal } from '../../random/variates.js';
import type { Job as Question } from '../regression.js';
import { LOG_DISPERSION, namesOf } from '../summarise.js';
import type { Baseline, Effect, EffectsSettings, Fitted } from '../types.js';
import { pValue, simesTest } from './any-effect.js';
import { moderate, temperedLogLikelihood, typicalDisagreement } from './disagreement.js';
import type { SpeciesFit } from './fit.js';
import {
  cellsOf,
  evidenceOf,
  learnSharedPrior,
  LOG_SPREADS,
  posteriorOf,
  STEP,
  type Cells,
  type PriorPoint,
} from './posterior.js';
import { sdOf } from './species.js';

const LOG_SUBJECT_SD = '(log subject sd)';
/** Under flat priors, a typical disagreement above this earns a warning. */
const TOLERATED_RATIO = 1.4;

interface Job extends Question {
  fits: SpeciesFit[];
}

function drawChains({ chains, draws }: EffectsSettings, draw: () => number): Float64Array[] {
  return Array.from({ length: chains }, () => Float64Array.from({ length: draws }, draw));
}

function baselinesOf({ table, regression, settings, features, fits }: Job, species: number) {
  const { rows, centres, units } = regression;
  const { mode } = fits[species];
  const stream = new Stream(settings.seed, USE.effectsDraws).seek(features[species]);
  const { names } = namesOf(table, features[species]);
  const baseline = (term: string, mean: number, sd: number): Baseline => ({
    ...names,
    term,
    ...estimate(drawChains(settings, () => mean + sd * normal(stream))),
  });
  const coordinate = (term: string, i: number) => baseline(term, mode.point[i], sdOf(mode, i));
  const atZero = new Float64Array(mode.point.length);
  atZero.set([1, ...centres.map((centre, k) => -centre / units[k])]);
  const variance = dot(atZero, multiply(mode.inverse, atZero));
  return [
    baseline(INTERCEPT, dot(atZero, mode.point), Math.sqrt(variance)),
    ...(rows.family === 'counts' ? [coordinate(LOG_DISPERSION, rows.size - 1)] : []),
    coordinate(LOG_SUBJECT_SD, rows.size),
  ];
}

function effectOf(
  job: Job,
  species: number,
  k: number,
  cells: Cells,
  prior?: PriorPoint[],
): Effect {
  const { table, regression, settings, features } = job;
  const { edges, masses } = cells;
  const { negligible, large } = prior
    ? posteriorOf(cells, prior)
    : { negligible: masses.map(() => 0), large: masses };
  const weights = Array.from(large, (mass, i) => mass + negligible[i]);
  const categories = new Categories(weights);
  const stream = new Stream(settings.seed, USE.effectsDraws).seek(features[species], k + 1);
  const draw = () => {
    const cell = categories.draw(stream);
    return (edges[cell] + stream.uniform() * (edges[cell + 1] - edges[cell])) / regression.units[k];
  };
  const zero = edges.indexOf(0);
  const lessLikely = Math.min(sum(large.subarray(0, zero)), sum(large.subarray(zero)));
  const { names, holders } = namesOf(table, features[species]);
  return {
    ...names,
    term: regression.terms[k],
    ...signedEstimate(drawChains(settings, draw)),
    compared: holders.filter((sample) => regression.isCompared(k, sample)).length,
    p_negligible: sum(negligible) / sum(weights),
    p_false_sign: (sum(negligible) + lessLikely) / sum(weights),
    discovery: false,
  };
}

function describePrior({ regression, settings }: Job, k: number, prior: PriorPoint[]) {
  const categories = new Categories(prior.map(({ weight }) => weight));
  const stream = new Stream(settings.seed, USE.effectsDraws, 1).seek(k);
  const point = () => prior[categories.draw(stream)];
  const jitter = (step: number) => step * (stream.uniform() - 0.5);
  const share = () => logistic(logit(point().share) + jitter(STEP.logOdds));
  const spread = () =>
    Math.exp(LOG_SPREADS[point().spread] + jitter(STEP.logSpread)) / regression.units[k];
  return {
    share: estimate(drawChains(settings, share)),
    spread: estimate(drawChains(settings, spread)),
  };
}

export async function summariseFits(job: Job, task: TaskOptions): Promise<Fitted> {
  const { regression, settings, fits } = job;
  const pace = pacer(task, 'Summarising effects', (regression.terms.length + 1) * fits.length);
  const result: Fitted = { effects: [], baselines: [], learnt: [], warnings: [] };
  let done = 0;
  for (const [k, term] of regression.terms.entries()) {
    const own = fits.map(({ disagreements }) => disagreements[k]);
    const typical = typicalDisagreement(own);
    const moderated = own.map((disagreement) => moderate(disagreement, typical));
    const isFlat = settings.prior === 'flat';
    const cells = fits.map(({ profiles }, species) =>
      cellsOf(profiles[k], (root) =>
        isFlat ? -0.5 * root ** 2 : temperedLogLikelihood(root, moderated[species]),
      ),
    );
    const prior = isFlat ? undefined : learnSharedPrior(cells.map(evidenceOf));
    const anyEffect = simesTest(fits.map(({ profiles }, l) => pValue(profiles[k], moderated[l])));
    result.learnt.push({ anyEffect, ...(prior && describePrior(job, k, prior)) });
    for (const species of fits.keys()) {
      result.effects.push(effectOf(job, species, k, cells[species], prior));
      await pace(++done);
    }
    if (isFlat && median(moderated.map(({ ratio }) => ratio)) > TOLERATED_RATIO) {
      result.warnings.push(
        `Subjects disagree about ${quote(term)} more than a random intercept explains, so its ` +
          'intervals are too narrow. The default, --prior shrink, allows for that.',
      );
    }
  }
  for (const species of fits.keys()) {
    result.baselines.push(...baselinesOf(job, species));
    await pace(++done);
  }
  return result;
}
