// The rates H that groups borrow from: over the whole study, and within each habitat.
import { drawTotalMass } from '../model/cell-draws.js';
import { Community, layoutOf, populationIn } from '../model/community.js';
import { drawHabitatRate, droppedCellDrawer } from '../model/dropped-reads.js';
import { ReportedSpecies } from '../model/reported-species.js';
import { levyWith, momentsOf } from '../model/unseen-species.js';
import { sum, summarise } from '../numeric/summary.js';
import { Stream } from '../random/stream.js';
import type { KeptDraw, Run } from '../run/types.js';
import { habitatsOf } from '../table/habitats.js';
import { denseRow } from '../table/sparse.js';
import { STREAMS, type ScaledDraw } from './kernels/rates.js';
import { featureColumns, type Selection } from './selection.js';
import type { GlobalAbundance, HabitatAbundance, SpeciesOptions } from './types.js';
import { dot } from '../numeric/linear.js';

/** A feature's two rows, from its counts in some groups and the draws of its rate. */
function rowsOf(
  run: Run,
  row: number,
  counts: number[],
  rates: number[],
  totals: number[],
): GlobalAbundance[] {
  const feature = {
    ...featureColumns(run, row),
    reads: sum(counts),
    groups_present: counts.filter((count) => count > 0).length,
  };
  const shares = rates.map((rate, draw) => Math.min(rate / totals[draw], 1));
  return [
    { ...feature, quantity: 'rate', ...summarise(rates) },
    { ...feature, quantity: 'share', ...summarise(shares) },
  ];
}

function drawUnseenGlobalRate(run: Run, draw: KeptDraw, seed: number): number {
  const community = new Community(run.counts, draw);
  const moments = momentsOf(community.grid.rates, new ReportedSpecies(community).unreported());
  return drawTotalMass(
    new Stream(seed, STREAMS.unseenGlobal, draw.chain, draw.draw),
    levyWith(moments),
  );
}

export function globalAbundance(
  run: Run,
  { features }: Selection,
  seed: number,
  { species }: SpeciesOptions,
): GlobalAbundance[] {
  const { start, count } = run.counts.cells;
  const totals = run.kept.map((draw) =>
    draw.logRates.reduce(
      (total, logRate) => total + Math.exp(logRate),
      species === 'table' ? 0 : drawUnseenGlobalRate(run, draw, seed),
    ),
  );
  return Array.from(features).flatMap((row) => {
    const rates = run.kept.map(({ logRates }) => Math.exp(logRates[row]));
    return rowsOf(run, row, [...count.subarray(start[row], start[row + 1])], rates, totals);
  });
}

/** Σ H over the table's species in each habitat; those without reads there count by expectation. */
function habitatTotals(community: Community): number[] {
  const totals = community.strangers().map((weights) => dot(weights, community.grid.rates));
  community.layout.populations.habitat.forEach(
    (k, at) => (totals[k] += Math.exp(community.logRates[at])),
  );
  return totals;
}

/** Gives a function that draws a species' log H in every habitat. */
function habitatRateDrawer({ seed, index, community }: ScaledDraw) {
  const { layout, logRates, draw } = community;
  const stream = new Stream(seed, STREAMS.habitatShares, 0, index);
  const drawDropped = droppedCellDrawer(stream, community);
  return (species: number) => {
    stream.seek(species);
    const dropped = drawDropped(species);
    return layout.members.map((_, k) => {
      const population = populationIn(layout, species, k);
      if (population >= 0) return logRates[population];
      const cell = dropped.find(({ group }) => layout.habitatOf[group] === k);
      return cell?.logRate ?? drawHabitatRate(stream, community, k, draw.logRates[species]);
    });
  };
}

/** The habitats are those of the chosen groups. */
export function* habitatAbundance(
  run: Run,
  { features, groups }: Selection,
  draws: (ScaledDraw & { unseenRates: number[] })[],
): Generator<HabitatAbundance> {
  const { names } = habitatsOf(run.counts);
  const { habitatOf, members } = layoutOf(run.counts);
  const chosen = [...names.keys()].filter((k) => groups.some((j) => habitatOf[j] === k));
  const known = draws.map(({ community }) => habitatTotals(community));
  const totals = names.map((_, k) =>
    draws.map(({ unseenRates }, i) => known[i][k] + unseenRates[k]),
  );
  const drawers = draws.map(habitatRateDrawer);
  for (const row of features) {
    const counts = denseRow(run.counts.cells, row, habitatOf.length);
    const logRates = drawers.map((draw) => draw(row));
    for (const k of chosen) {
      const rates = logRates.map((own) => Math.exp(own[k]));
      for (const figures of rowsOf(
        run,
        row,
        members[k].map((j) => counts[j]),
        rates,
        totals[k],
      )) {
        yield { ...figures, habitat: names[k] };
      }
    }
  }
}
