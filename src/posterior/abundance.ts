import { withCompute, type Compute } from '../device/compute.js';
import type { TaskOptions } from '../common/progress.js';
import { summarise } from '../numeric/summary.js';
import type { Run } from '../run/types.js';
import { columnSums, denseRow } from '../table/sparse.js';
import { ShareTally } from './composition/shares.js';
import { chooseRank, TaxonTally } from './composition/taxa.js';
import { logTotal } from './group-sums.js';
import type { Block, ScaledDraw } from './kernels/rates.js';
import { blocksOf, openKernels, TableRates } from './local-rates.js';
import { checkOptions, planDraws, type Plan } from './options.js';
import { pacer } from '../common/pace.js';
import { groupLevels, groupRemarks } from './remarks.js';
import { featureColumns, selectCells, type Selection } from './selection.js';
import type { Abundance, AbundanceOptions, LocalAbundance } from './types.js';
import { withUnseen } from './unseen.js';
import { globalAbundance, habitatAbundance } from './wide-abundance.js';
import { zerosOf } from './zeros.js';
import { localRatesCheck } from './kernels/check.js';
import { keptDraw, rateDraw } from './rate-draws.js';

/** Quantiles need all of a cell's draws at once; this many values are held for them. */
const HELD_VALUES = 2 ** 24;

export interface TotalledDraw extends ScaledDraw {
  /** Each group's log Σ y, of which a share is a part. */
  logTotals: number[];
  /** Σ H in each habitat over the species that the table lacks, as far as they count. */
  unseenRates: number[];
}

/** Takes each draw's shares among the table's features, and each group's log Σ σ over them. */
interface Tally {
  add(shares: Float64Array, logRateTotals: readonly number[]): void;
}

/** Every draw of the plan, with the totals that turn the kernels' values into shares. */
export async function totalledDraws(
  run: Run,
  plan: Plan,
  compute: Compute,
  options: AbundanceOptions,
  tallies: readonly Tally[] = [],
) {
  const wanted = options.species === 'table' ? undefined : { orders: [], distances: false };
  const totalled: TotalledDraw[] = [];
  const table = await TableRates.open(run, compute);
  try {
    await table.forEachDraw(
      { ...plan, stage: 'Drawing group totals', unseen: wanted },
      options,
      async (draw, unseen) => {
        const known = await table.sums(draw, []);
        if (tallies.length > 0) {
          const logTotals = known.map(logTotal);
          const shares = await table.shares(draw, logTotals);
          const logRateTotals = logTotals.map((own, j) => own - draw.logScales[j]);
          for (const tally of tallies) tally.add(shares, logRateTotals);
        }
        totalled.push({
          // Made again, so that it holds no block's draw.
          ...rateDraw(run, keptDraw(run, draw.index, plan.draws), plan.seed, draw.index),
          logTotals: (unseen ? withUnseen(known, unseen) : known).map(logTotal),
          unseenRates: draw.community.kappas.map((_, k) => unseen?.habitatRates[k] ?? 0),
        });
      },
    );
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
  const { notes, warnings } = groupRemarks(run, plan.draws, options);
  const rank = chooseRank(run, options.taxaRank);
  const summarise = async (compute: Compute): Promise<Abundance> => {
    const [shares, taxa] = [new ShareTally(run), rank && new TaxonTally(run, rank)];
    const draws = await totalledDraws(
      run,
      plan,
      compute,
      options,
      taxa ? [shares, taxa] : [shares],
    );
    return {
      shares: { [Symbol.iterator]: () => shares.means().values() },
      taxa: taxa?.summary(),
      drawCount: plan.draws,
      global: globalAbundance(run, selection, plan.seed, options),
      habitats: run.counts.habitats && {
        [Symbol.iterator]: () => habitatAbundance(run, selection, draws),
      },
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
