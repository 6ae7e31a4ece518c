import { poolDraws, repeatsPerDraw, streamFor } from '../forecast/draws.js';
import { drawFurtherGroups } from '../forecast/new-group.js';
import { drawNewSpecies } from '../forecast/new-species.js';
import { exposureIn, unseenMeasures } from '../forecast/outlook.js';
import { unreportedOf } from '../forecast/scene.js';
import type { AddedExposure } from '../forecast/types.js';
import { summarise } from '../numeric/summary.js';
import { visitsOf, type Visit } from '../posterior/depth/visit.js';
import type { KeptDraw, Run } from '../run/types.js';
import type { NewSpeciesScore } from './types.js';

function score(run: Run, visitsIn: (draw: KeptDraw) => Visit[], actual: number, seed?: number) {
  const draws = poolDraws(run);
  const repeats = repeatsPerDraw(draws.length);
  const values = draws.flatMap((draw) => {
    const expected = unreportedOf(run, draw).after(visitsIn(draw)).newSpecies();
    return drawNewSpecies(streamFor('newSpecies', seed, draw), expected, repeats);
  });
  const forecast = summarise(values);
  return {
    ...forecast,
    actual,
    covered: forecast['q2.5'] <= actual && actual <= forecast['q97.5'],
  };
}

/** The whole study's new species in more reads of its groups, beside the number that came. */
export function scoreNewSpecies(
  run: Run,
  added: AddedExposure,
  actual: number,
  seed?: number,
): NewSpeciesScore {
  const visitsIn = (draw: KeptDraw) =>
    visitsOf(unseenMeasures(run, draw).groups, exposureIn(added, draw));
  return score(run, visitsIn, actual, seed);
}

/** The same in further groups. */
export function scoreMoreSamples(
  run: Run,
  groups: number,
  actual: number,
  seed?: number,
): NewSpeciesScore {
  const visitsIn = (draw: KeptDraw) =>
    drawFurtherGroups(streamFor('moreSamples', seed, draw), run, draw, groups);
  return score(run, visitsIn, actual, seed);
}
