// Given H, a zero's mean rate and its chance of being reported at a greater depth are known. They
// are averaged over draws, and over H in a habitat without reads, with no draw of the rate itself.
import { Community, layoutOf } from '../model/community.js';
import { fillChance } from '../model/zero-law.js';
import { exp } from '../numeric/quick.js';
import type { Run } from '../run/types.js';
import { denseRow } from '../table/sparse.js';

/** Cells of the table that are 0, with those of one feature together. */
export interface ZeroCells {
  rows: Uint32Array;
  groups: Uint32Array;
}

export interface ZeroMeans {
  /** The posterior mean of σ. */
  rate: Float64Array;
  /** The chance of being reported after `effort` times the exposure is added. */
  detection: Float64Array;
}

const BATCH = 2 ** 21;

/** The zeros among some features and groups, in batches that are small enough to hold. */
export function* zeroCells(
  { counts }: Run,
  features: Iterable<number>,
  groups: readonly number[],
): Generator<ZeroCells> {
  let [rows, columns]: number[][] = [[], []];
  const batch = () => ({ rows: new Uint32Array(rows), groups: new Uint32Array(columns) });
  for (const row of features) {
    const own = denseRow(counts.cells, row, counts.groupNames.length);
    for (const group of groups) {
      if (own[group] > 0) continue;
      rows.push(row);
      columns.push(group);
    }
    if (rows.length < BATCH) continue;
    yield batch();
    [rows, columns] = [[], []];
  }
  if (rows.length > 0) yield batch();
}

/** Each cell's population, or −1 where its habitat has no reads of the feature. */
function populationsOfCells({ counts }: Run, { rows, groups }: ZeroCells): Int32Array {
  const { habitatOf, members, populations } = layoutOf(counts);
  const own = new Int32Array(members.length);
  return new Int32Array(rows.length).map((_, i) => {
    if (i === 0 || rows[i] !== rows[i - 1]) {
      own.fill(-1);
      for (let at = populations.start[rows[i]]; at < populations.start[rows[i] + 1]; at++) {
        own[populations.habitat[at]] = at;
      }
    }
    return own[habitatOf[groups[i]]];
  });
}

/** A group's means at the nodes of the grid: by H, and by G where its habitat has no reads. */
export function zeroTables(community: Community, group: number, effort: number) {
  const { zeros, layout, grid } = community;
  const deeper = community.zeroLaw(group, (1 + effort) * zeros[group].exposure);
  const rate = grid.rates.map((own) => zeros[group].meanLocalRate(own));
  const detection = grid.rates.map((own) => fillChance(zeros[group], deeper, own));
  const ifEmpty = (values: Float64Array) => community.meanIfEmpty(layout.habitatOf[group], values);
  return {
    byRate: { rate, detection },
    byGlobalRate: { rate: ifEmpty(rate), detection: ifEmpty(detection) },
  };
}

function addDraw(
  community: Community,
  cells: ZeroCells,
  populations: Int32Array,
  effort: number,
  sums: ZeroMeans,
) {
  const { zeros, logRates, draw } = community;
  const deeper = zeros.map(({ exposure }, j) => community.zeroLaw(j, (1 + effort) * exposure));
  const tables: ZeroMeans[] = [];
  let [latest, rate] = [-1, 0];
  let [located, place] = [-1, { node: 0, lower: 0, upper: 0 }];
  for (let i = 0; i < populations.length; i++) {
    const j = cells.groups[i];
    if (populations[i] >= 0) {
      if (populations[i] !== latest) rate = exp(logRates[(latest = populations[i])]);
      sums.rate[i] += zeros[j].meanLocalRate(rate);
      sums.detection[i] += fillChance(zeros[j], deeper[j], rate);
      continue;
    }
    if (cells.rows[i] !== located)
      place = community.grid.locate(draw.logRates[(located = cells.rows[i])]);
    const { node, lower, upper } = place;
    const table = (tables[j] ??= zeroTables(community, j, effort).byGlobalRate);
    sums.rate[i] += lower * table.rate[node] + upper * table.rate[node + 1];
    sums.detection[i] += lower * table.detection[node] + upper * table.detection[node + 1];
  }
}

export function zeroMeans(run: Run, cells: ZeroCells, effort: number): ZeroMeans {
  const draws = run.kept;
  const populations = populationsOfCells(run, cells);
  const { length } = populations;
  const sums = { rate: new Float64Array(length), detection: new Float64Array(length) };
  for (const draw of draws)
    addDraw(new Community(run.counts, draw), cells, populations, effort, sums);
  return {
    rate: sums.rate.map((sum) => sum / draws.length),
    detection: sums.detection.map((sum) => Math.min(sum / draws.length, 1)),
  };
}
