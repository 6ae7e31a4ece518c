import { InputError } from '../common/errors.js';
import type { FitSettings } from './types.js';
import { groupCounts } from '../table/groups.js';
import type { SparseCounts, Strains, Study } from '../table/types.js';

export interface Clusters extends Strains {
  /** Strains as rows and groups as columns. Each non-zero cell is one observed cluster. */
  cells: SparseCounts;
}

export function observedClusters(
  study: Study,
  { groupBy, speciesRank }: Pick<FitSettings, 'groupBy' | 'speciesRank'>,
): Clusters {
  const { strains } = study;
  if (!strains || speciesRank === undefined) {
    throw new InputError(
      'This run has no strains. Fit the table with --species-rank, such as genus.',
    );
  }
  return { ...strains, cells: groupCounts({ ...study, table: strains.table }, { groupBy }).cells };
}
