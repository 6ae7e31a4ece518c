import { DEFAULT_SEED, Stream } from '../random/stream.js';
import { gamma } from '../random/variates.js';
import { tableLines } from '../common/delimited.js';
import { summarise, SUMMARY_COLUMNS, type Summary } from '../numeric/summary.js';
import type { Run } from '../run/types.js';
import { columnSums } from '../table/sparse.js';
import { counted, withCommas } from '../common/wording.js';
import { STRAINS_FILE } from '../run/names.js';
import { USE } from '../random/purposes.js';
import { observedClusters } from '../run/strains.js';

const DRAWS = 1000;

/** A row of strains.tsv. The summary is of the fitness: expected reads per unit of exposure. */
export interface StrainFitness extends Summary {
  feature: string;
  /** The taxon that the strain belongs to. */
  species: string;
  group: string;
  reads: number;
  /** The mean fitness over the group's reads per unit of exposure, comparable between groups. */
  relative: number;
}

/** Each group's reads per unit of exposure. */
export function groupRates({ counts }: Pick<Run, 'counts'>): Float64Array {
  return columnSums(counts.cells, counts.groupNames.length).map((n, j) => n / counts.exposure[j]);
}

/** S | c ~ Gamma(c − α_j, rate ζ_j + M_j), mixed over the kept draws. */
function fitnessOf({ kept, counts }: Run, stream: Stream, group: number, reads: number): Summary {
  stream.seek(reads, group);
  const draws = new Float64Array(Math.ceil(DRAWS / kept.length) * kept.length);
  for (let i = 0; i < draws.length; i++) {
    const { alpha, zeta } = kept[i % kept.length].hyperparameters.groups[group];
    draws[i] = gamma(stream, reads - alpha) / (zeta + counts.exposure[group]);
  }
  return summarise(draws);
}

/** The posterior fitness of every strain in every group that holds it. */
export function strainFitness(run: Run): Generator<StrainFitness> {
  return fitnessOfCells(run);
}

/** As `strainFitness`, for chosen cells of the observed clusters. */
export function* fitnessOfCells(run: Run, chosen?: Iterable<number>): Generator<StrainFitness> {
  const { table, speciesOf, cells } = observedClusters(run.study, run.settings);
  const { groupNames } = run.counts;
  const rates = groupRates(run);
  const strainOf = new Uint32Array(cells.count.length);
  speciesOf.forEach((_, strain) =>
    strainOf.fill(strain, cells.start[strain], cells.start[strain + 1]),
  );
  const stream = new Stream(DEFAULT_SEED, USE.fitness);
  // Clusters of one size in one group have one posterior.
  const known = groupNames.map(() => new Map<number, Summary>());
  for (const cell of chosen ?? strainOf.keys()) {
    const [strain, j, reads] = [strainOf[cell], cells.column[cell], cells.count[cell]];
    const summary = known[j].get(reads) ?? fitnessOf(run, stream, j, reads);
    known[j].set(reads, summary);
    yield {
      feature: table.featureIds[strain],
      species: run.study.table.featureIds[speciesOf[strain]],
      group: groupNames[j],
      reads,
      ...summary,
      relative: summary.mean / rates[j],
    };
  }
}

export function strainLines(run: Run): Iterable<string> {
  const columns = ['feature', 'species', 'group', 'reads', ...SUMMARY_COLUMNS, 'relative'] as const;
  return tableLines(columns, strainFitness(run));
}

export function describeStrains({ study, settings }: Run): string[] {
  if (!study.strains || settings.speciesRank === undefined) return [];
  const strains = counted(study.strains.table.featureIds.length, 'feature');
  return [
    `Species here are ${withCommas(study.table.featureIds.length)} taxa of rank ` +
      `${settings.speciesRank}, with the ${strains} as their strains; ${STRAINS_FILE} has the ` +
      'fitness of each. Later commands count taxa, not features.',
    study.strains.note,
  ];
}
