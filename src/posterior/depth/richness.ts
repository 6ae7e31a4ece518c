// The measure `richness`: the species that each group would report at one common depth.
import erfinv from '@stdlib/math-base-special-erfinv';
import { counted, quoteList, withCommas } from '../../common/wording.js';
import { Community } from '../../model/community.js';
import { median, sum } from '../../numeric/summary.js';
import { PURPOSE, Stream } from '../../random/stream.js';
import { poisson } from '../../random/variates.js';
import type { Run } from '../../run/types.js';
import { rowSums } from '../../table/sparse.js';
import { failureDepth, groupDepths } from '../failed.js';
import type { Plan } from '../options.js';
import type { Remarks } from '../types.js';
import { filterOf, type Filter } from './filter.js';
import { keptSpecies, multipleFor, rarefiedChance } from './rarefaction.js';
import { Thinning } from './thinning.js';
import type { Moments } from './types.js';
import { tilted, visitOf } from './visit.js';
import { ZerosLater } from './zeros-later.js';
import { ZerosNow } from './zeros-now.js';

const RICHNESS = PURPOSE.posterior + 32;
/** By default no sample is forecast beyond this multiple of its depth, as in iNEXT. */
const USUAL_STRETCH = 2;
const FAR_STRETCH = 5;
/** Visits to non-zero cells that the forecasts may take. */
const CELL_BUDGET = 5e6;
const FEWEST_DRAWS = 25;
const MOST_DRAWS = 100;

export interface RichnessAtDepth extends Remarks {
  depth: number;
  /** By group: the plain rarefied value, or the species seen if the group is shallower. */
  observed: number[];
  draws: Float64Array[];
}

/** The non-zero cells of one group. */
interface Cells {
  species: number[];
  counts: number[];
}

function cellsByGroup({ counts }: Run): Cells[] {
  const { start, column, count } = counts.cells;
  const groups = counts.groupNames.map((): Cells => ({ species: [], counts: [] }));
  for (let l = 0; l < start.length - 1; l++) {
    for (let cell = start[l]; cell < start[l + 1]; cell++) {
      groups[column[cell]].species.push(l);
      groups[column[cell]].counts.push(count[cell]);
    }
  }
  return groups;
}

function plainMoments({ counts }: Cells, depth: number): Moments {
  const reads = sum(counts);
  if (depth >= reads) return { mean: counts.length, variance: 0 };
  const chancesAt = (share: number) => counts.map((n) => rarefiedChance(n, reads, share * reads));
  return keptSpecies(chancesAt, depth / reads, reads);
}

/** Under a filter on totals, a cell's fate also rests on how the species' other cells are thinned. */
function filteredMoments(run: Run, groups: Cells[], multiples: number[], filter: Filter) {
  const totals = rowSums(run.counts.cells);
  const kept = totals.map(() => 0);
  groups.forEach(({ species, counts }, j) => {
    species.forEach((l, i) => (kept[l] += Math.min(multiples[j], 1) * counts[i]));
  });
  return (j: number): Moments => {
    const { species, counts } = groups[j];
    const chancesAt = (share: number) => {
      const thinning = new Thinning(share, filter);
      return species.map((l, i) => {
        const [count, rest] = [counts[i], totals[l] - counts[i]];
        if (filter.kind === 'cell' || rest === 0) return thinning.stays(count);
        const others = Math.min(1, (kept[l] - multiples[j] * count) / rest);
        return thinning.cellStays(count, totals[l], new Thinning(others, filter));
      });
    };
    return keptSpecies(chancesAt, multiples[j], sum(counts));
  };
}

/** Evenly spaced normal quantiles in random order, so that their mean is exact. */
function spreadValues(stream: Stream, { mean, variance }: Moments, into: Float64Array): void {
  for (let i = 0; i < into.length; i++) {
    const other = Math.floor(stream.uniform() * (i + 1));
    into[i] = into[other];
    into[other] = mean + Math.sqrt(2 * variance) * erfinv((2 * i + 1) / into.length - 1);
  }
}

/** Adds to `draws` the species that the groups with a multiple above 1 would gain. */
function addForecasts(run: Run, multiples: number[], draws: Float64Array[], plan: Plan): void {
  const { counts, kept } = run;
  const shallow = [...multiples.keys()].filter((j) => multiples[j] > 1);
  if (shallow.length === 0) return;
  const affordable = Math.max(FEWEST_DRAWS, Math.floor(CELL_BUDGET / counts.cells.count.length));
  const used = Math.min(affordable, MOST_DRAWS, kept.length, plan.draws);
  for (let first = 0; first < used; first++) {
    const draw = kept[Math.floor(((first + 0.5) * kept.length) / used)];
    const visits = shallow.map((j) => {
      const exposure = counts.exposure[j];
      return visitOf(
        tilted(draw.hyperparameters.groups[j], exposure),
        (multiples[j] - 1) * exposure,
        j,
      );
    });
    const community = new Community(counts, draw, Math.max(...multiples));
    const later = new ZerosLater(new ZerosNow(community), visits);
    const stream = new Stream(plan.seed, RICHNESS, 1, first);
    shallow.forEach((j, visit) => {
      const [fresh, arrivals] = [later.newSpeciesIn(visit), later.arrivalsIn(visit)];
      for (let i = first; i < plan.draws; i += used) {
        draws[j][i] += poisson(stream, fresh) + arrivals.quantile(stream.uniform());
      }
    });
  }
}

function remarks(run: Run, depth: number, isDefault: boolean, filter?: Filter): Remarks {
  const depths = groupDepths(run.counts);
  const least = failureDepth(run.counts);
  const forecast = depths.filter((reads) => reads < depth).length;
  const far = run.counts.groupNames.filter(
    (_, j) => depths[j] >= least && FAR_STRETCH * depths[j] < depth,
  );
  const why = isDefault
    ? ` (the median depth, or twice the least if that is lower; --richness-depth sets it)`
    : '';
  const note =
    `Richness is the species that ${withCommas(depth)} reads would show${why}. It is interpolated ` +
    `for ${depths.length - forecast} and forecast for ${forecast} of ${depths.length}` +
    `${filter ? ', with the curve of detection' : ''}.`;
  const warning =
    `Richness at ${withCommas(depth)} reads rests mostly on the model for ${counted(far.length, 'sample')} ` +
    `with under a fifth of them (${quoteList(far)}). Lower --richness-depth.`;
  return { notes: [note], warnings: far.length > 0 ? [warning] : [] };
}

/** The median depth, unless that stretches a sample that has not failed too far. */
function usualDepth({ counts }: Run): number {
  const least = failureDepth(counts);
  const depths = groupDepths(counts).filter((reads) => reads >= least);
  return Math.round(Math.min(median(depths), USUAL_STRETCH * Math.min(...depths)));
}

export function richnessAt(run: Run, plan: Plan, given?: number): RichnessAtDepth {
  const depth = given ?? usualDepth(run);
  const filter = filterOf(run.kept);
  const groups = cellsByGroup(run);
  const multiples = groups.map(({ counts }) => multipleFor(counts, depth, filter));
  const plain = groups.map((cells) => plainMoments(cells, depth));
  const filtered = filter && filteredMoments(run, groups, multiples, filter);
  const stream = new Stream(plan.seed, RICHNESS);
  const draws = plain.map((moments, j) => {
    const values = new Float64Array(plan.draws);
    spreadValues(stream.seek(j), filtered && multiples[j] < 1 ? filtered(j) : moments, values);
    return values;
  });
  addForecasts(run, multiples, draws, plan);
  const observed = plain.map(({ mean }) => mean);
  return { depth, observed, draws, ...remarks(run, depth, given === undefined, filter) };
}
