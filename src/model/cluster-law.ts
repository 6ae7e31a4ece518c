import { InputError } from '../common/errors.js';
import { checkGroup } from './check.js';
import type { Levy } from './parameters.js';
import { StirlingRatios } from './stirling-ratios.js';

/** The law is log-concave, so past a term this far below the largest nothing is left. */
const NEGLIGIBLE = -40;
const FIRST_WIDTH = 64;
/** Steps of the recurrence; some seconds' work. */
const MAX_WORK = 2e9;

/** log(w^x S_α(n, x)) for x = 0 … width, up to a constant. */
function logWeights(count: number, logW: number, alpha: number, width: number): Float64Array {
  const row = new StirlingRatios(alpha, width);
  row.advanceTo(count);
  const logs = new Float64Array(width + 1);
  logs[0] = -Infinity;
  for (let x = 2; x <= width; x++) logs[x] = logs[x - 1] + logW - Math.log(row.falls[x]);
  return logs;
}

/**
 * The law of the number of clusters in a cell, given its count and its species' global rate
 * H = e^logRate: element x is P(X = x), proportional to (H θ b^α)^x S_α(count, x). The array ends
 * at x = count, or sooner where the probabilities have fallen below 1e-17.
 */
export function clusterCountPmf(
  count: number,
  logRate: number,
  levy: Levy,
  exposure: number,
): Float64Array {
  checkGroup(levy, exposure);
  if (!Number.isInteger(count) || count < 0 || !Number.isFinite(logRate)) {
    throw new InputError('Give a whole count of 0 or more, and a finite log rate.');
  }
  if (count === 0) return Float64Array.of(1);
  const logW = logRate + Math.log(levy.theta) + levy.alpha * Math.log(levy.zeta + exposure);
  for (let width = Math.min(FIRST_WIDTH, count); ; width = Math.min(2 * width, count)) {
    if (width * (count - width / 2) > MAX_WORK) {
      throw new InputError(
        `A count of ${count} at this rate has too many possible cluster counts to list. ` +
          '`phibp abundance` draws them for any count.',
      );
    }
    const logs = logWeights(count, logW, levy.alpha, width);
    const top = logs.reduce((most, value) => Math.max(most, value));
    if (width < count && logs[width] - top > NEGLIGIBLE) continue;
    const weights = logs.map((value) => Math.exp(value - top));
    const total = weights.reduce((sum, weight) => sum + weight);
    return weights.map((weight) => weight / total);
  }
}
