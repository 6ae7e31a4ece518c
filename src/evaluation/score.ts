import { repeatsPerDraw, streamFor } from '../forecast/draws.js';
import { drawNewSpecies } from '../forecast/new-species.js';
import { exposureIn, unseenMeasures, visitsOf } from '../forecast/outlook.js';
import type { AddedExposure } from '../forecast/types.js';
import { summarise } from '../numeric/summary.js';
import type { Run } from '../run/types.js';
import type { NewSpeciesScore } from './types.js';

/** The whole study's new species, forecast from every kept draw, beside the number that came. */
export function scoreNewSpecies(
  run: Run,
  added: AddedExposure,
  actual: number,
  seed?: number,
): NewSpeciesScore {
  const repeats = repeatsPerDraw(run.kept.length);
  const values = run.kept.flatMap((draw) => {
    const { pool, groups } = unseenMeasures(run, draw);
    const visits = visitsOf(groups, exposureIn(added, draw));
    return drawNewSpecies(streamFor('newSpecies', seed, draw), pool, visits, repeats);
  });
  const forecast = summarise(values);
  return {
    ...forecast,
    actual,
    covered: forecast['q2.5'] <= actual && actual <= forecast['q97.5'],
  };
}
