import { laplaceExponent } from '../model/parameters.js';
import { missedMass, totalReach, type Outlook, type Visit } from './outlook.js';
import type { RateBins } from './rate-bins.js';

/** An effort beyond this is reported as infinite. */
const LARGEST_EFFORT = 1e15;
const LOG_TOLERANCE = 1e-6;

/**
 * The share of a group's community, in expectation, that belongs to species which the group has
 * still not shown after `exposure` more. `mass` is the group's expected total rate.
 */
export function groupDeficit(
  { pool, groups }: Outlook,
  group: number,
  absent: RateBins,
  mass: number,
  exposure: number,
): number {
  const reach = laplaceExponent(groups[group], exposure);
  const globalRate = absent.missedRate(reach) + missedMass(pool, reach);
  return (globalRate * missedMass(groups[group], exposure)) / mass;
}

/** The same for species that no group has shown, in the groups' communities weighted by M_j. */
export function studyDeficit(
  { pool, exposure }: Outlook,
  visits: readonly Visit[],
  masses: ArrayLike<number>,
): number {
  let missed = 0;
  let total = 0;
  visits.forEach((visit, j) => {
    missed += exposure[j] * missedMass(visit.levy, visit.exposure);
    total += exposure[j] * masses[j];
  });
  return (missedMass(pool, totalReach(visits)) * missed) / total;
}

/**
 * The effort at which a falling deficit reaches `wanted`. The deficit is nearly a power of
 * 1 + effort, so the secant rule on log scales (in its Illinois form) needs few steps.
 */
export function effortToReach(deficit: (effort: number) => number, wanted: number): number {
  const excess = (logDepth: number) =>
    Math.log(Math.max(deficit(Math.expm1(logDepth)), Number.MIN_VALUE) / wanted);
  let [kept, keptExcess] = [0, excess(0)];
  if (keptExcess <= 0) return 0;
  let latest = Math.log(LARGEST_EFFORT);
  let latestExcess = excess(latest);
  if (latestExcess > 0) return Infinity;
  while (Math.abs(latestExcess) > LOG_TOLERANCE) {
    const next = latest - (latestExcess * (latest - kept)) / (latestExcess - keptExcess);
    const nextExcess = excess(next);
    if (nextExcess * latestExcess < 0) [kept, keptExcess] = [latest, latestExcess];
    else keptExcess /= 2;
    [latest, latestExcess] = [next, nextExcess];
  }
  return Math.expm1(latest);
}
