import { withCompute } from '../../device/compute.js';
import type { Run } from '../../run/types.js';
import { totalledDraws } from '../abundance.js';
import { localRatesCheck } from '../kernels/check.js';
import { planDraws } from '../options.js';
import type { DrawOptions, RankOptions, TaxonShares } from '../types.js';
import { chooseRank, TaxonTally } from './taxa.js';

/** A taxon's share is far surer than its features', so it needs fewer draws than diversity. */
const MOST_DRAWS = 100;

/** The taxa of `abundance` alone, for a report. Undefined without a taxonomy. */
export async function taxonShares(
  run: Run,
  options: DrawOptions & RankOptions,
): Promise<TaxonShares | undefined> {
  const rank = chooseRank(run, options.taxaRank);
  if (rank === undefined) return undefined;
  const { draws, seed } = planDraws(run, options, false);
  const plan = { draws: options.draws ?? Math.min(draws, MOST_DRAWS), seed };
  const tally = new TaxonTally(run, rank);
  await withCompute(
    options,
    (compute) => totalledDraws(run, plan, compute, { ...options, species: 'table' }, [tally]),
    [localRatesCheck(run.settings.model)],
  );
  return tally.summary();
}
