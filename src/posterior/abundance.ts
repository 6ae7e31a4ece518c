import { withCompute, type Compute } from '../device/compute.js';
import type { TaskOptions } from '../common/progress.js';
import { summarise } from '../numeric/summary.js';
import type { Run } from '../run/types.js';
import { columnSums, denseRow, rowSums } from '../table/sparse.js';
import { logTotal } from './group-sums.js';
import type { Block } from './kernels/rates.js';
import { blocksOf, openKernels, rateDraw, TableRates, type ScaledDraw } from './local-rates.js';
import { checkOptions, planDraws } from './options.js';
import { pacer } from '../common/pace.js';
import { groupLevels, groupRemarks } from './remarks.js';
import { featureColumns, selectCells, type Selection } from './selection.js';
import type { Abundance, AbundanceOptions, GlobalAbundance, LocalAbundance } from './types.js';
import { zerosOf } from './zeros.js';
import { localRatesCheck } from './kernels/check.js';

/** Quantiles need all of a cell's draws at once; this many values are held for them. */
const HELD_VALUES = 2 ** 24;

/** A draw, with each group's log Σ y over the whole table. */
interface TotalledDraw extends ScaledDraw {
  logTotals: number[];
}

function globalAbundance(run: Run, { features }: Selection): GlobalAbundance[] {
  const { cells } = run.counts;
  const reads = rowSums(cells);
  const totals = run.kept.map(({ logRates }) => logRates.reduce((sum, v) => sum + Math.exp(v), 0));
  return Array.from(features).flatMap((row) => {
    const rates = run.kept.map(({ logRates }) => Math.exp(logRates[row]));
    const shares = rates.map((rate, draw) => rate / totals[draw]);
    const feature = {
      ...featureColumns(run, row),
      reads: reads[row],
      groups_present: cells.start[row + 1] - cells.start[row],
    };
    return [
      { ...feature, quantity: 'rate', ...summarise(rates) },
      { ...feature, quantity: 'share', ...summarise(shares) },
    ];
  });
}

async function withTotals(run: Run, draws: ScaledDraw[], compute: Compute, task: TaskOptions) {
  const pace = pacer(task, 'Drawing group totals', draws.length);
  const totalled: TotalledDraw[] = [];
  await pace(0);
  const table = await TableRates.open(run, compute);
  try {
    for (const draw of draws) {
      totalled.push({ ...draw, logTotals: (await table.sums(draw, [])).map(logTotal) });
      await pace(totalled.length);
    }
  } finally {
    table.dispose();
  }
  return totalled;
}

/** Gives a function that summarises one species of a block, from the block's values in every draw. */
function speciesSummariser(run: Run, groups: number[], draws: TotalledDraw[]) {
  const { cells, groupNames, exposure } = run.counts;
  const levels = groupLevels(run.counts);
  const reads = columnSums(cells, groupNames.length);
  const rates = new Float64Array(draws.length);
  const shares = new Float64Array(draws.length);
  return (block: Block, row: number, values: Float32Array[]): LocalAbundance[] => {
    const counts = denseRow(block.cells, row, groupNames.length);
    return groups.map((j) => {
      for (let draw = 0; draw < draws.length; draw++) {
        const value = values[draw][row * groupNames.length + j];
        rates[draw] = Math.exp(value - draws[draw].logScales[j]);
        shares[draw] = Math.min(Math.exp(value - draws[draw].logTotals[j]), 1);
      }
      return {
        ...featureColumns(run, block.features[row]),
        group: groupNames[j],
        level: levels[j],
        count: counts[j],
        rate: { observed: counts[j] / exposure[j], ...summarise(rates) },
        share: { observed: counts[j] / reads[j], ...summarise(shares) },
      };
    });
  };
}

/** Draws the chosen species again, a few at a time, with the numbers that made the totals. */
async function* localAbundance(
  run: Run,
  { features, groups }: Selection,
  draws: TotalledDraw[],
  compute: Compute,
  task: TaskOptions,
): AsyncGenerator<LocalAbundance> {
  const held = Math.ceil(HELD_VALUES / (draws.length * run.counts.groupNames.length));
  const summariseSpecies = speciesSummariser(run, groups, draws);
  const pace = pacer(task, 'Summarising features', features.length);
  const kernels = await openKernels(run, compute, Math.min(held, features.length));
  try {
    let done = 0;
    for (const block of blocksOf(run, features, kernels.capacity)) {
      const values = [];
      for (const draw of draws) {
        await pace(done);
        kernels.draw(block, draw);
        values.push(await kernels.read());
      }
      for (let row = 0; row < block.features.length; row++) {
        yield* summariseSpecies(block, row, values);
        await pace(++done);
      }
    }
  } finally {
    kernels.dispose();
  }
}

/** Global and local rates and shares with their intervals, and the evidence on each zero. */
export async function abundance(run: Run, options: AbundanceOptions = {}): Promise<Abundance> {
  checkOptions('abundance', options);
  const selection = selectCells(run, options);
  const plan = planDraws(run, options, false);
  const { notes, warnings } = groupRemarks(run, plan.draws, options.draws !== undefined);
  const planned = Array.from({ length: plan.draws }, (_, index) => rateDraw(run, plan, index));
  const summarise = async (compute: Compute): Promise<Abundance> => {
    const draws = await withTotals(run, planned, compute, options);
    return {
      drawCount: plan.draws,
      global: globalAbundance(run, selection),
      local: {
        [Symbol.asyncIterator]: () => localAbundance(run, selection, draws, compute, options),
      },
      zeros: { [Symbol.iterator]: () => zerosOf(run, selection, options.effort) },
      notes: [...notes, ...selection.notes],
      warnings,
    };
  };
  return withCompute(options, summarise, [localRatesCheck(run.settings.model)]);
}
