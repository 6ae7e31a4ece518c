// The shares of the taxa of one rank in each group. Unseen species have no lineage, so these are
// shares of the table's features.
import { InputError } from '../../common/errors.js';
import { quote } from '../../common/wording.js';
import { sum, summarise } from '../../numeric/summary.js';
import type { Run } from '../../run/types.js';
import { columnSums, rowSums } from '../../table/sparse.js';
import { namesByRank } from '../../table/taxa/lineage.js';
import { studyOfTaxa } from '../../table/taxa/merge.js';
import { SPECIES_RANKS, type SpeciesRank } from '../../table/taxa/names.js';
import type { Study } from '../../table/types.js';
import type { TaxonShare, TaxonShares } from '../types.js';

const FLAG = '--taxa-rank';
/** A rank at which one taxon has more of the reads than this says too little to be the default. */
const DOMINANT = 0.9;

/** The ranks at which some feature has a name, down to that of the run's species. */
function namedRanks({ table, strains }: Study, lowest: SpeciesRank = 'species'): SpeciesRank[] {
  const names = [...new Set((strains?.table ?? table).taxonomy)].map(namesByRank);
  return SPECIES_RANKS.slice(0, SPECIES_RANKS.indexOf(lowest) + 1).filter((_, depth) =>
    names.some((lineage) => lineage[depth] !== ''),
  );
}

export function checkRank(study: Study, rank: SpeciesRank, lowest?: SpeciesRank): void {
  if (!study.table.taxonomy) {
    throw new InputError(
      `${FLAG} needs a taxonomy, and the table has none. Read it with --taxonomy FILE.`,
    );
  }
  const ranks = namedRanks(study, lowest);
  if (ranks.includes(rank)) return;
  const cure =
    ranks.length > 0
      ? `Choose from ${ranks.join(', ')}.`
      : `The first lineage is ${quote(study.table.taxonomy[0])}.`;
  throw new InputError(`${FLAG}: no feature of the run has a name at the rank ${rank}. ${cure}`);
}

/** The rank asked for, or else the first from the phylum down that no taxon dominates, if there is a taxonomy. */
export function chooseRank(
  { study, settings }: Run,
  wanted?: SpeciesRank,
): SpeciesRank | undefined {
  if (wanted !== undefined) {
    checkRank(study, wanted, settings.speciesRank);
    return wanted;
  }
  const ranks = namedRanks(study, settings.speciesRank);
  const isVaried = (rank: SpeciesRank) => {
    const reads = rowSums(studyOfTaxa(study, rank, 'parent').table.cells);
    const most = DOMINANT * sum(reads);
    return reads.every((own) => own <= most);
  };
  return ranks.find((rank) => rank !== 'domain' && isVaried(rank)) ?? ranks.at(-1);
}

/** Gathers draws of the features' shares into those of their taxa. */
export class TaxonTally {
  private readonly taxa: Study['table'];
  private readonly taxonOf: Uint32Array;
  /** Each draw's shares, by taxon and then by group. */
  private readonly draws: Float32Array[] = [];

  constructor(
    private readonly run: Run,
    private readonly rank: SpeciesRank,
  ) {
    const { table, strains } = studyOfTaxa(run.study, rank, 'parent');
    this.taxa = table;
    this.taxonOf = new Uint32Array(run.study.table.featureIds.length);
    strains?.speciesOf.forEach((taxon, strain) => {
      this.taxonOf[run.study.strains?.speciesOf[strain] ?? strain] = taxon;
    });
  }

  add(shares: Float64Array): void {
    const groups = this.run.counts.groupNames.length;
    const sums = new Float64Array(this.taxa.featureIds.length * groups);
    this.taxonOf.forEach((taxon, row) => {
      for (let j = 0; j < groups; j++) sums[taxon * groups + j] += shares[row * groups + j];
    });
    this.draws.push(new Float32Array(sums));
  }

  summary(): TaxonShares {
    const { cells, groupNames } = this.run.counts;
    const groups = groupNames.length;
    const depths = columnSums(cells, groups);
    const reads = new Float64Array(this.taxa.featureIds.length * groups);
    this.taxonOf.forEach((taxon, row) => {
      for (let cell = cells.start[row]; cell < cells.start[row + 1]; cell++) {
        reads[taxon * groups + cells.column[cell]] += cells.count[cell];
      }
    });
    const rows = this.taxa.featureIds.map((taxon, t) =>
      groupNames.map((group, j): TaxonShare => ({
        taxon,
        lineage: this.taxa.taxonomy?.[t] ?? '',
        group,
        reads: reads[t * groups + j],
        observed: reads[t * groups + j] / depths[j],
        ...summarise(this.draws.map((draw) => draw[t * groups + j])),
      })),
    );
    const totals = new Map(rows.map((own) => [own, sum(own.map(({ mean }) => mean))]));
    return { rank: this.rank, rows: [...totals].sort((a, b) => b[1] - a[1]).map(([own]) => own) };
  }
}
