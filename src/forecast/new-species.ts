import { withCommas } from '../common/wording.js';
import { mean, summarise, type Summary } from '../numeric/summary.js';
import { visitsOf } from '../posterior/depth/visit.js';
import type { Stream } from '../random/stream.js';
import { poisson } from '../random/variates.js';
import type { Run } from '../run/types.js';
import { poolDraws, repeatsPerDraw, streamFor } from './draws.js';
import { unseenMeasures } from './outlook.js';
import { unreportedOf } from './scene.js';
import type { Richness } from './types.js';

export function drawNewSpecies(stream: Stream, expected: number, repeats: number): number[] {
  return Array.from({ length: repeats }, () => poisson(stream, expected));
}

/** The species with one read in all that a model without a filter expects: Σ M_j E[unseen rate in j]. */
export function expectedSingletons(run: Run): Summary {
  const draws = poolDraws(run);
  const values = draws.flatMap((draw) => {
    const { groups, exposure } = unseenMeasures(run, draw);
    const now = unreportedOf(run, draw).after(visitsOf(groups, exposure, 0));
    const expected = groups.reduce((sum, _, j) => sum + exposure[j] * now.missedByAll(j), 0);
    const stream = streamFor('singletons', undefined, draw);
    return drawNewSpecies(stream, expected, repeatsPerDraw(draws.length));
  });
  return summarise(values);
}

/** `52 (95% interval 37 to 69)`. */
export function describeCount(centre: number, summary: Summary): string {
  const whole = (value: number) => (value < Infinity ? withCommas(Math.round(value)) : 'unbounded');
  return `${whole(centre)} (95% interval ${whole(summary['q2.5'])} to ${whole(summary['q97.5'])})`;
}

function richnessStatement(run: Run, chanceFinite: number, total: Summary): string {
  const { model } = run.settings;
  if (model !== 'flexible') {
    return `Total richness is unbounded: the ${model} model assumes an endless pool of species.`;
  }
  const percent = `${(100 * chanceFinite).toFixed(0)}% of draws`;
  if (total.q50 === Infinity) {
    return chanceFinite === 0
      ? 'Total richness is unbounded: the pool of species is endless in every draw.'
      : `Total richness is probably unbounded: the pool of species is finite in only ${percent}.`;
  }
  const figure = `Total richness is about ${describeCount(total.q50, total)}`;
  return chanceFinite === 1
    ? `${figure}; the pool of species is finite in every draw.`
    : `${figure}; the pool of species is finite in ${percent}, and unbounded in the others.`;
}

/** With α₀ < 0 the species still unseen are finitely many. */
export function totalRichness(run: Run, seed?: number): Richness {
  const observed = run.counts.cells.start.length - 1;
  const draws = poolDraws(run);
  const repeats = repeatsPerDraw(draws.length);
  const totals = draws.flatMap((draw) => {
    if (draw.hyperparameters.alpha0 >= 0) return new Array<number>(repeats).fill(Infinity);
    const unseen = unreportedOf(run, draw).unseenSpecies();
    return drawNewSpecies(streamFor('richness', seed, draw), unseen, repeats).map(
      (n) => observed + n,
    );
  });
  const chanceFinite = mean(totals.map((total) => Number(total < Infinity)));
  const total = summarise(totals);
  if (chanceFinite < 1) total.sd = Infinity;
  return { observed, chanceFinite, total, statement: richnessStatement(run, chanceFinite, total) };
}
