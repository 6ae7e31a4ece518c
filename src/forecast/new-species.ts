import type { Levy } from '../model/parameters.js';
import type { Stream } from '../random/stream.js';
import { poisson } from '../random/variates.js';
import { mean, summarise, type Summary } from '../numeric/summary.js';
import type { Run } from '../run/types.js';
import { withCommas } from '../common/wording.js';
import { repeatsPerDraw, streamFor } from './draws.js';
import { expectedNewSpecies, missedMass, unseenMeasures, type Visit } from './outlook.js';
import type { Richness } from './types.js';

export function drawNewSpecies(
  stream: Stream,
  pool: Levy,
  visits: readonly Visit[],
  repeats: number,
): number[] {
  const expected = expectedNewSpecies(pool, visits);
  return Array.from({ length: repeats }, () => poisson(stream, expected));
}

/** The species with one read in all that the model expects of a table: Ψ₀′(κ) Σ M_j ψ_j′(M_j). */
export function expectedSingletons(run: Run): Summary {
  const repeats = repeatsPerDraw(run.kept.length);
  const values = run.kept.flatMap((draw) => {
    const { pool, groups, exposure } = unseenMeasures(run, draw);
    const perRate = groups.reduce((sum, levy, j) => sum + exposure[j] * missedMass(levy), 0);
    const stream = streamFor('singletons', undefined, draw);
    return Array.from({ length: repeats }, () => poisson(stream, missedMass(pool) * perRate));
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
      ? 'Total richness is unbounded: in no draw is the pool of species finite (alpha0 < 0).'
      : `Total richness is probably unbounded: the pool of species is finite (alpha0 < 0) in ${percent}.`;
  }
  const figure = `Total richness is about ${describeCount(total.q50, total)}`;
  return chanceFinite === 1
    ? `${figure}; the pool of species is finite (alpha0 < 0) in every draw.`
    : `${figure}; the pool of species is finite (alpha0 < 0) in ${percent}, and unbounded in the others.`;
}

/** With α₀ < 0 the species still unseen are Poisson with mean θ₀ (1 + κ)^α₀ / (−α₀). */
export function totalRichness(run: Run, seed?: number): Richness {
  const observed = run.counts.cells.start.length - 1;
  const repeats = repeatsPerDraw(run.kept.length);
  const totals = run.kept.flatMap((draw) => {
    const { alpha, theta, zeta } = unseenMeasures(run, draw).pool;
    const stream = streamFor('richness', seed, draw);
    return Array.from({ length: repeats }, () =>
      alpha < 0 ? observed + poisson(stream, (theta * zeta ** alpha) / -alpha) : Infinity,
    );
  });
  const chanceFinite = mean(totals.map((total) => Number(total < Infinity)));
  const total = summarise(totals);
  if (chanceFinite < 1) total.sd = Infinity;
  return { observed, chanceFinite, total, statement: richnessStatement(run, chanceFinite, total) };
}
