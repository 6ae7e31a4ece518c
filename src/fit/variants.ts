// Where the extensions meet `fit`. Their samplers are loaded only by fits that use them.

import { InputError } from '../common/errors.js';
import type { FitOptions } from './options.js';
import type { Problem, ProblemSettings, SamplerFactory } from '../sampler/types.js';
import type { GroupedCounts, Study } from '../table/types.js';

interface Data {
  study: Study;
  counts: GroupedCounts;
}

function requireWith(flag: string, given: unknown, parent: string, present: unknown): void {
  if (given !== undefined && given !== false && present === undefined) {
    throw new InputError(`${flag} has no meaning without ${parent}. Add that, or leave it out.`);
  }
}

/** The settings of the extensions that are in use, with their defaults. */
export function extensionSettings(options: FitOptions): Partial<ProblemSettings> {
  const { exposureFormula, exposureScope, exposureNoise, speciesRank, unassigned } = options;
  requireWith('--exposure-scope', exposureScope, '--exposure-formula', exposureFormula);
  requireWith('--exposure-noise', exposureNoise, '--exposure-formula', exposureFormula);
  requireWith('--unassigned', unassigned, '--species-rank', speciesRank);
  if (speciesRank !== undefined && options.sampler === 'gibbs') {
    throw new InputError(
      '--sampler gibbs draws the clusters, and with --species-rank they are data. Leave out --sampler.',
    );
  }
  return {
    ...(exposureFormula !== undefined && {
      exposureFormula,
      exposureScope: exposureScope ?? 'shared',
      exposureNoise: exposureNoise ?? false,
    }),
    ...(speciesRank !== undefined && { speciesRank, unassigned: unassigned ?? 'parent' }),
  };
}

/** The study whose features are the model's species. */
export async function studyToFit(study: Study, settings: Partial<ProblemSettings>): Promise<Study> {
  const { speciesRank, unassigned = 'parent' } = settings;
  if (speciesRank === undefined) return study;
  const { studyOfTaxa } = await import('../table/taxa/merge.js');
  return studyOfTaxa(study, speciesRank, unassigned);
}

export async function loadStrainSampler(
  { study, counts }: Data,
  settings: ProblemSettings,
): Promise<SamplerFactory> {
  const { observedClusters } = await import('../run/strains.js');
  const { clusterStatistics } = await import('../sampler/strains/likelihood.js');
  const { strainSampler } = await import('../sampler/strains/sampler.js');
  const { cells, speciesOf } = observedClusters(study, settings);
  const shape = { species: study.table.featureIds.length, groups: counts.groupNames.length };
  return strainSampler(clusterStatistics(cells, speciesOf, shape));
}

export async function addExposureFormula(
  problem: Problem,
  data: Data,
  settings: ProblemSettings,
): Promise<Problem> {
  if (settings.exposureFormula === undefined) return problem;
  const { exposureModel } = await import('../sampler/exposure/model.js');
  const { withExposure } = await import('../sampler/exposure/sampler.js');
  return withExposure(problem, exposureModel(data, settings));
}
