// A habitat's posterior can have two modes (see start.ts) that no move crosses. Where warm-up finds
// chains in both, the marginal likelihood judges, and chains leave a mode that has next to no mass.
import { marginalLogLikelihood } from '../../../model/likelihood.js';
import type { GroupedCounts } from '../../../table/types.js';
import { ALPHA, GroupPrior, KAPPA, logThetaOf } from '../../marginal/coordinates.js';
import type { LayeredChain, LayeredProblem } from '../chain.js';
import { listOf } from '../kernels/layout.js';
import type { TunedMove } from './tuned-move.js';

/** Chains this many conditional sds apart may be in different modes. */
const APART = 10;
/** Each verdict integrates over every species twice. */
const MOST_VERDICTS = 3;
/** A mode this far below another has next to no mass, even if it is much the wider. */
const LOST_BY = 12;

/** A chain, with its mean log G and where the groups' move sees it. */
interface Place {
  chain: LayeredChain;
  logScale: number;
  pointOf(group: number): number[];
  sdOf(group: number, axis: number): number;
}

/** Chain `to` takes a habitat from chain `from`, with `shift` added to the log rates. */
export interface Transfer {
  habitat: number;
  from: number;
  to: number;
  shift: number;
}

function allPlaces({ batches, moves, bases }: TunedMove): Place[] {
  return batches.flatMap((batch, i) =>
    batch.chains.map((chain, c) => ({
      chain,
      logScale: batch.tallies.logScale(c),
      pointOf: (j: number) => moves[i].present(j, c),
      sdOf(j: number, axis: number) {
        const row = 9 * ((batch.first + c) * batch.problem.groups + j) + 3 * axis;
        return Math.hypot(...bases.subarray(row, row + 3));
      },
    })),
  );
}

/** In the sds of the first, where they differ most. A long way in log ζ alone is only its tail. */
function distance(from: Place, to: Place, groups: Uint32Array): number {
  const each = [...groups].flatMap((j) =>
    [ALPHA, KAPPA].map((axis) => {
      const sd = from.sdOf(j, axis);
      return sd > 0 ? Math.abs(to.pointOf(j)[axis] - from.pointOf(j)[axis]) / sd : 0;
    }),
  );
  return each.reduce((most, one) => Math.max(most, one));
}

function copyGroups(
  groups: Uint32Array,
  from: LayeredChain,
  to: LayeredChain,
  shift: number,
): void {
  for (const j of groups) {
    to.coordinates.set(from.point(j), 3 * j);
    to.coordinates[3 * j + KAPPA] -= shift;
  }
}

/** Up to the priors of all but the given groups. */
function logPosterior(
  problem: LayeredProblem,
  counts: GroupedCounts,
  chain: LayeredChain,
  groups: Uint32Array,
) {
  const prior = new GroupPrior(problem.spec);
  return [...groups].reduce(
    (sum, j) => {
      const point = chain.point(j);
      return sum + prior.at(point[0], logThetaOf(point, problem.logExposure[j]), point[2]);
    },
    marginalLogLikelihood(counts, chain.hyperparameters()),
  );
}

/** It follows a Newton step of the `groups`, and changes no chain. */
export function findTransfers(groups: TunedMove, counts: GroupedCounts): Transfer[] {
  const { problem } = groups.batches[0];
  const places = allPlaces(groups);
  const disputes = Array.from({ length: problem.layout.habitats }, (_, habitat) => {
    const members = listOf(problem.layout.members, habitat);
    const apart = (a: number, b: number) =>
      Math.max(distance(places[a], places[b], members), distance(places[b], places[a], members));
    const farthest = (from: number) =>
      places
        .map((_, c) => ({ c, size: apart(from, c) }))
        .reduce((a, b) => (b.size > a.size ? b : a));
    const one = farthest(0).c;
    const { c: other, size } = farthest(one);
    return { habitat, members, apart, one, other, size };
  });
  const worst = disputes.filter(({ size }) => size > APART).sort((a, b) => b.size - a.size);

  return worst.slice(0, MOST_VERDICTS).flatMap(({ habitat, members, apart, one, other }) => {
    const { chain } = places[one];
    const own = chain.coordinates.slice();
    const held = logPosterior(problem, counts, chain, members);
    copyGroups(members, places[other].chain, chain, places[one].logScale - places[other].logScale);
    const rise = logPosterior(problem, counts, chain, members) - held;
    chain.coordinates.set(own);
    if (!(Math.abs(rise) > LOST_BY)) return [];
    const [from, lost] = rise > 0 ? [other, one] : [one, other];
    return [...places.keys()]
      .filter((to) => apart(to, lost) < apart(to, from))
      .map((to) => ({ habitat, from, to, shift: places[to].logScale - places[from].logScale }));
  });
}

/** `rows` are the log rates of every chain. The habitat's species take their global rates along. */
export function transfer(
  { layout }: LayeredProblem,
  chains: readonly LayeredChain[],
  rows: readonly Float32Array[],
  { habitat, from, to, shift }: Transfer,
): void {
  copyGroups(listOf(layout.members, habitat), chains[from], chains[to], shift);
  for (const population of listOf(layout.ofHabitat, habitat)) {
    for (const row of [population, layout.cells.species + layout.speciesOf[population]]) {
      rows[to][row] = rows[from][row] + shift;
    }
  }
}
