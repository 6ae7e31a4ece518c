import { totalKappa } from '../model/parameters.js';
import { Stream } from '../random/stream.js';
import type { Run } from '../run/types.js';
import { drawLogLocalRate, drawTotalMass } from '../model/cell-draws.js';
import type { GroupSums } from './group-sums.js';
import { STREAMS } from './kernels/rates.js';
import { keptDraw } from './local-rates.js';
import type { Plan } from './options.js';

/**
 * One draw of each group's coverage: the share of its whole rate that belongs to the species it
 * showed. The whole includes the species that no group showed. Their global rates are the jumps of
 * the global measure tilted by κ, and in a group they act as one zero cell with the summed rate.
 */
export function drawCoverage(run: Run, plan: Plan, index: number, sums: GroupSums[]): number[] {
  const kept = keptDraw(run, index, plan.draws);
  const { alpha0, theta0, groups } = kept.hyperparameters;
  const { exposure } = run.counts;
  const stream = new Stream(plan.seed, STREAMS.unseenMass, 0, index);
  const zeta = 1 + totalKappa(groups, exposure);
  const unseenMass = drawTotalMass(stream, { alpha: alpha0, theta: theta0, zeta });
  return sums.map(({ peak, total, unseen }, j) => {
    if (unseenMass === 0) return 1 - unseen / total;
    const logRate = drawLogLocalRate(stream, 0, Math.log(unseenMass), groups[j], exposure[j]);
    const unknown = Math.exp(logRate - peak) * (groups[j].zeta + exposure[j]);
    return (total - unseen) / (total + unknown);
  });
}
