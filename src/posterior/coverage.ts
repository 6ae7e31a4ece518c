import { drawLogLocalRate, drawTotalMass } from '../model/cell-draws.js';
import { Stream } from '../random/stream.js';
import { logTotal, type GroupSums } from './group-sums.js';
import { STREAMS, type ScaledDraw } from './kernels/rates.js';
import type { Unseen } from './unseen.js';

/**
 * In the plain model the global rates of the species that no group showed are the jumps of the
 * global measure tilted by κ, and in a group they act as one zero cell with the summed rate.
 */
function drawLogUnseenTotals({ seed, index, community, logScales }: ScaledDraw): number[] {
  const { alpha0, theta0 } = community.draw.hyperparameters;
  const stream = new Stream(seed, STREAMS.unseenMass, 0, index);
  const rate = drawTotalMass(stream, { alpha: alpha0, theta: theta0, zeta: 1 + community.kappa });
  return community.zeros.map(({ levy, exposure }, j) =>
    rate === 0
      ? -Infinity
      : drawLogLocalRate(stream, 0, Math.log(rate), levy, exposure) + logScales[j],
  );
}

/**
 * One draw of each group's coverage: the share of its whole rate that belongs to the species it
 * reported. `table` has the sums over the table's species. Only the plain model may lack `unseen`.
 */
export function drawCoverage(given: ScaledDraw, table: GroupSums[], unseen?: Unseen): number[] {
  const logUnseen = unseen ? unseen.sums.map(logTotal) : drawLogUnseenTotals(given);
  return table.map(
    (own, j) => (own.total - own.unseen) / (own.total + Math.exp(logUnseen[j] - own.peak)),
  );
}
