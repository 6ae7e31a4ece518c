import type { Prospect } from '../posterior/depth/types.js';
import { visitOf, visitsOf } from '../posterior/depth/visit.js';
import type { Scene } from './scene.js';

/** An effort beyond this is reported as infinite. */
const LARGEST_EFFORT = 1e15;
const LOG_TOLERANCE = 1e-6;
/** The values of log(1 + effort) at which deficits are computed, where they have no closed form. */
const RUNGS = [0, 0.5, 1.1, 2, 3, 4.2, 5.7, 7.5, 10, 13];

type Deficit = (effort: number) => number;

/**
 * The expected share of the groups' communities, weighted by M_j, that belongs to species which no
 * group reports after a visit to each.
 */
export function studyDeficit({ exposure, masses }: Scene, prospect: Prospect): number {
  let missed = 0;
  let total = 0;
  masses.forEach((mass, j) => {
    missed += exposure[j] * prospect.missedByAll(j);
    total += exposure[j] * mass;
  });
  return missed / total;
}

/** On log scales a deficit is nearly straight between rungs, and ends as a power of the depth. */
function interpolated(atRung: (rung: number) => number, wanted: number): Deficit {
  const logs = [Math.log(atRung(0))];
  do logs.push(Math.log(Math.max(atRung(logs.length), Number.MIN_VALUE)));
  while (logs.length < RUNGS.length && logs[logs.length - 1] > Math.log(wanted));
  return (effort) => {
    const logDepth = Math.log1p(effort);
    let i = 1;
    while (i < logs.length - 1 && RUNGS[i] < logDepth) i++;
    const slope = (logs[i] - logs[i - 1]) / (RUNGS[i] - RUNGS[i - 1]);
    return Math.exp(logs[i] + slope * (logDepth - RUNGS[i]));
  };
}

/** The whole study's deficit and then each group's, which need be right only down to `wanted`. */
export function deficitsOf(scene: Scene, wanted: number): Deficit[] {
  const { unreported, groups, exposure, masses } = scene;
  const after = (effort: number) => unreported.after(visitsOf(groups, exposure, effort));
  if (unreported.closedForm) {
    const alone = (j: number) => (effort: number) =>
      unreported.after([visitOf(groups[j], effort * exposure[j], j)]).missedIn(0) / masses[j];
    return [(effort) => studyDeficit(scene, after(effort)), ...groups.map((_, j) => alone(j))];
  }
  const prospects: Prospect[] = [];
  const at = (rung: number) => (prospects[rung] ??= after(Math.expm1(RUNGS[rung])));
  return [
    interpolated((rung) => studyDeficit(scene, at(rung)), wanted),
    ...groups.map((_, j) => interpolated((rung) => at(rung).missedIn(j) / masses[j], wanted)),
  ];
}

/**
 * The effort at which a falling deficit reaches `wanted`. The deficit is nearly a power of
 * 1 + effort, so the secant rule on log scales (in its Illinois form) needs few steps.
 */
export function effortToReach(deficit: Deficit, wanted: number): number {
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
