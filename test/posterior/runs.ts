import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { simulate, type Simulation } from '../../src/simulation/simulate.js';
import type { Run } from '../../src/run/types.js';
import { createStudy } from '../../src/table/create.js';
import { groupCounts } from '../../src/table/groups.js';

export const VEGAN = JSON.parse(
  readFileSync(join(import.meta.dirname, '../fixtures/diversity/vegan.json'), 'utf8'),
);

/** A run that knows the true hyperparameters and global rates, so that no fit is needed. */
export function knownRun({ study, counts, truth }: Simulation) {
  const logRates = Float32Array.from(truth.logRates);
  const kept = [{ chain: 0, draw: 0, hyperparameters: truth.hyperparameters, logRates }];
  return { study, counts, kept, settings: { model: truth.model }, converged: true } as Run;
}

export async function simulatedRun(options = {}) {
  return knownRun(await simulate({ species: 150, ...options }));
}

/** A run of the given counts under made-up parameters. */
export async function runOf(data, groupBy?: string) {
  const study = await createStudy(data);
  const counts = groupCounts(study, { groupBy });
  const groups = counts.groupNames.map(() => ({ alpha: 0.3, theta: 1, zeta: 0.01 }));
  const truth = {
    model: 'flexible',
    hyperparameters: { alpha0: 0, theta0: 5, groups },
    logRates: study.table.featureIds.map(() => -1),
  };
  const run = knownRun({ study, counts, truth } as never);
  return { ...run, settings: { ...run.settings, groupBy } };
}
