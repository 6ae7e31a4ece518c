import { logistic } from '../numeric/special.js';
import { cutIntoChains } from '../run/rows.js';
import { INTERCEPT } from '../formula/design.js';
import { estimate, signedEstimate } from '../diagnostics/estimate.js';
import type { CountTable } from '../table/types.js';
import type { PriorTrace } from './chains.js';
import { PRIOR, stateLayout } from './layout.js';
import type { Regression } from './regression.js';
import type { Baseline, Effect, EffectsSettings, TermSummary } from './types.js';

export const LOG_DISPERSION = '(log dispersion)';

/** However much room surer effects leave in a list, none joins it with more doubt than this many rates. */
const MOST_DOUBT = 2;

/** One float of a species' state over all draws, chain after chain. */
function series(draws: Float32Array[], chains: number, floats: number, first: number) {
  const values = new Float64Array(chains * draws.length);
  for (let draw = 0; draw < draws.length; draw++) {
    for (let chain = 0; chain < chains; chain++) {
      values[chain * draws.length + draw] = draws[draw][first + chain * floats];
    }
  }
  return values;
}

/** The columns that name a species, and the samples that hold it. */
export function namesOf({ featureIds, taxonomy, cells }: CountTable, feature: number) {
  const holders = cells.column.subarray(cells.start[feature], cells.start[feature + 1]);
  const ids = { feature: featureIds[feature], taxonomy: taxonomy?.[feature] };
  return { names: { ...ids, samples: holders.length }, holders };
}

/** The rows of one species of a batch, on the scale of the user's columns. */
export function summariseSpecies(
  draws: Float32Array[],
  species: number,
  { names, holders }: ReturnType<typeof namesOf>,
  { rows, terms, centres, units, isCompared }: Regression,
  { chains, prior }: EffectsSettings,
): { effects: Effect[]; baselines: Baseline[] } {
  const { floats, large } = stateLayout(rows.size);
  const read = (float: number) => series(draws, chains, floats, species * chains * floats + float);
  const bits = read(large);
  const intercept = read(0);
  const effects = terms.map((term, k): Effect => {
    const values = read(k + 1).map((value) => value / units[k]);
    const tally = { negligible: 0, positive: 0, negative: 0 };
    values.forEach((value, draw) => {
      intercept[draw] -= value * centres[k];
      if (prior === 'shrink' && ((bits[draw] >> k) & 1) === 0) tally.negligible++;
      else tally[value > 0 ? 'positive' : 'negative']++;
    });
    return {
      ...names,
      term,
      ...signedEstimate(cutIntoChains(values, chains)),
      compared: holders.filter((sample) => isCompared(k, sample)).length,
      p_negligible: tally.negligible / values.length,
      p_false_sign: (values.length - Math.max(tally.positive, tally.negative)) / values.length,
      discovery: false,
    };
  });
  const baseline = (term: string, values: Float64Array): Baseline => ({
    ...names,
    term,
    ...estimate(cutIntoChains(values, chains)),
  });
  const baselines = [baseline(INTERCEPT, intercept)];
  if (rows.family === 'counts') baselines.push(baseline(LOG_DISPERSION, read(rows.size - 1)));
  return { effects, baselines };
}

/**
 * Sorts one term's effects, the surest first, and marks the longest list whose mean chance of a
 * false sign is within the rate (Stephens 2017, "False discovery rates: a new deal").
 */
export function markDiscoveries(effects: Effect[], rate: number, anyEffect = 0) {
  const strength = ({ mean, sd }: Effect) => Math.abs(mean) / sd;
  effects.sort((a, b) => a.p_false_sign - b.p_false_sign || strength(b) - strength(a));
  const found = { positive: 0, negative: 0, expectedFalse: 0 };
  if (anyEffect > rate) return found;
  // The sign of an effect between two classes that both lack the species is the prior's alone.
  for (const [rank, effect] of effects.filter(({ compared }) => compared > 0).entries()) {
    const expected = found.expectedFalse + effect.p_false_sign;
    if (expected > rate * (rank + 1) || effect.p_false_sign > MOST_DOUBT * rate) break;
    effect.discovery = true;
    found[effect.q50 > 0 ? 'positive' : 'negative']++;
    found.expectedFalse = expected;
  }
  return found;
}

/** What was learnt across species about one column's effects. */
export function learntPrior(
  trace: PriorTrace,
  effect: number,
  { rows, units }: Regression,
  { prior, chains, warmup }: EffectsSettings,
): Pick<TermSummary, 'share' | 'spread'> {
  if (prior === 'flat') return {};
  const sweeps = trace.sweeps.slice(warmup);
  const read = (float: number, transform: (value: number) => number) => {
    const first = (effect + 1) * PRIOR.floats + float;
    const values = series(sweeps, chains, rows.size * PRIOR.floats, first).map(transform);
    return estimate(cutIntoChains(values, chains));
  };
  return {
    share: read(PRIOR.logOddsLarge, logistic),
    spread: read(PRIOR.sd, (sd) => sd / units[effect]),
  };
}
