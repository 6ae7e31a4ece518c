import type { TaskOptions } from '../../common/progress.js';
import { pacer } from '../../common/pace.js';
import { mean, sum } from '../../numeric/summary.js';
import { denseRow } from '../../table/sparse.js';
import type { SparseCounts } from '../../table/types.js';
import type { EffectPrior } from '../names.js';
import type { Rows } from '../rows.js';
import { FLAT_SD, isEffect, MEAN_SD } from '../shrinkage.js';
import type { Summit } from './ascent.js';
import { disagreements, type OwnDisagreement } from './disagreement.js';
import { normalLaw, skewedLaw, type SubjectLaw } from './laws.js';
import { MixedLikelihood } from './likelihood.js';
import {
  contributionsAt,
  findMode,
  profileOf,
  sdOf,
  type Normal,
  type Profile,
} from './species.js';

export interface SpeciesFit {
  mode: Summit;
  /** One of each for every effect. */
  profiles: Profile[];
  disagreements: OwnDisagreement[];
}

export interface MixedProblem {
  rows: Rows;
  /** The samples of each subject. */
  subjects: Uint32Array[];
  cells: SparseCounts;
  features: readonly number[];
}

const LOG_SUBJECT_SD = { mean: 0, sd: 2 };
/** Keeps a mode finite under `shrink`, and is wide beside any prior that the species then learn. */
const WORKING_EFFECT_SD = 10;
const LATER_ROUNDS = 2;
/** The first priors count as this many species, so that a few cannot make a prior narrow. */
const FIRST_PRIOR_WEIGHT = 1;

function firstPriors(rows: Rows, prior: EffectPrior): Normal[] {
  const sdOfCoordinate = (i: number) => {
    if (prior === 'flat') return i > rows.effects ? FLAT_SD.dispersion : FLAT_SD.coefficient;
    if (i === 0) return MEAN_SD.intercept;
    return isEffect(rows, i) ? WORKING_EFFECT_SD : MEAN_SD.dispersion;
  };
  const fixed = Array.from({ length: rows.size }, (_, i) => ({ mean: 0, sd: sdOfCoordinate(i) }));
  return [...fixed, LOG_SUBJECT_SD];
}

/** A step of expectation–maximisation for the normal priors of all but the effects. */
function learnPriors(rows: Rows, first: Normal[], modes: Summit[]): Normal[] {
  return first.map((prior, i) => {
    if (isEffect(rows, i)) return prior;
    const centre = mean(modes.map(({ point }) => point[i]));
    const squares = modes.reduce(
      (sum, mode) => sum + (mode.point[i] - centre) ** 2 + sdOf(mode, i) ** 2,
      FIRST_PRIOR_WEIGHT * prior.sd ** 2,
    );
    return { mean: centre, sd: Math.sqrt(squares / (modes.length + FIRST_PRIOR_WEIGHT)) };
  });
}

function likelihoodOf({ rows, subjects, cells }: MixedProblem, law: SubjectLaw, feature: number) {
  return new MixedLikelihood(rows, subjects, law, denseRow(cells, feature, rows.samples));
}

/** What the species teach each other before any effect is judged. */
async function learnShared(problem: MixedProblem, prior: EffectPrior, task: TaskOptions) {
  const { rows, features } = problem;
  const first = firstPriors(rows, prior);
  if (prior === 'flat') return { law: normalLaw, priors: first, modes: [] };
  const laws = rows.family === 'counts' ? [normalLaw, skewedLaw] : [normalLaw];
  const pace = pacer(
    task,
    'Learning how subjects vary',
    (laws.length + LATER_ROUNDS) * features.length,
  );
  let done = 0;
  const round = async (law: SubjectLaw, priors: Normal[], earlier: Summit[] = []) => {
    const modes: Summit[] = [];
    for (const [species, feature] of features.entries()) {
      modes.push(findMode(likelihoodOf(problem, law, feature), priors, earlier[species]));
      await pace(++done);
    }
    const fit = sum(modes.map(({ value }) => value));
    return { law, modes, fit, priors: learnPriors(rows, first, modes) };
  };
  let best = await round(normalLaw, first);
  for (const law of laws.slice(1)) {
    const rival = await round(law, first, best.modes);
    if (rival.fit > best.fit) best = rival;
  }
  for (let k = 0; k < LATER_ROUNDS; k++) best = await round(best.law, best.priors, best.modes);
  return best;
}

export async function fitSpecies(problem: MixedProblem, prior: EffectPrior, task: TaskOptions) {
  const { features } = problem;
  const { law, priors, modes } = await learnShared(problem, prior, task);
  const pace = pacer(task, 'Fitting effects', features.length);
  const fits: SpeciesFit[] = [];
  for (const [species, feature] of features.entries()) {
    const likelihood = likelihoodOf(problem, law, feature);
    const mode = findMode(likelihood, priors, modes[species]);
    const own = disagreements(contributionsAt(likelihood, mode.point), priors);
    const profiles = own.map((_, effect) => profileOf(likelihood, priors, mode, effect + 1));
    fits.push({ mode, profiles, disagreements: own });
    await pace(fits.length);
  }
  return { fits, isSkewed: law === skewedLaw };
}
