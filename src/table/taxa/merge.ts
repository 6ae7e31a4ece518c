import { InputError } from '../../common/errors.js';
import { columnSizes, MAX_COUNT, rowSums, selectRows, SparseBuilder } from '../sparse.js';
import type { CountTable, Study } from '../types.js';
import { counted, quote, quoteList, withCommas } from '../../common/wording.js';
import { SPECIES_RANKS, type SpeciesRank, type UnassignedRule } from './names.js';
import { namesByRank } from './lineage.js';

const FLAG = '--species-rank';

interface Taxon {
  /** Equal for the features of one taxon, and for no others. */
  key: string;
  name: string;
  lineage: string;
  assigned: boolean;
}

/** Whole lineages are compared, so that one name in two families makes two taxa. */
function taxonOf(id: string, lineage: string, rank: SpeciesRank, rule: UnassignedRule): Taxon {
  const names = namesByRank(lineage).slice(0, SPECIES_RANKS.indexOf(rank) + 1);
  const known = names.filter(Boolean);
  const common = { key: JSON.stringify(names), lineage: known.join('; ') };
  const own = names[names.length - 1];
  if (own) return { ...common, name: own, assigned: true };
  if (rule === 'own') return { ...common, key: JSON.stringify(id), name: id, assigned: false };
  return { ...common, name: ['unassigned', ...known.slice(-1)].join(' '), assigned: false };
}

/** A name that several taxa bear is replaced by their lineages, and numbered if that is not enough. */
function uniqueIds(taxa: readonly Taxon[]): string[] {
  const bearers = new Map<string, number>();
  for (const { name } of taxa) bearers.set(name, (bearers.get(name) ?? 0) + 1);
  const taken = new Set<string>();
  return taxa.map(({ name, lineage, assigned }) => {
    const long = assigned ? lineage : `${name} (${lineage})`;
    const wanted = bearers.get(name) === 1 ? name : long;
    let id = wanted;
    for (let copy = 2; taken.has(id); copy++) id = `${wanted} (${copy})`;
    taken.add(id);
    return id;
  });
}

function keepRows(table: CountTable, rows: number[]): CountTable {
  const cells = selectRows(table.cells, rows);
  const sizes = columnSizes(cells, table.sampleIds.length);
  const emptied = table.sampleIds.filter((_, sample) => sizes[sample] === 0);
  if (emptied.length > 0) {
    throw new InputError(
      `--unassigned drop leaves no reads in ${counted(emptied.length, 'sample')}: ` +
        `${quoteList(emptied)}. Leave them out with --samples or --where, or choose another rule.`,
    );
  }
  const pick = (values: string[]) => rows.map((row) => values[row]);
  const taxonomy = table.taxonomy && pick(table.taxonomy);
  return { featureIds: pick(table.featureIds), sampleIds: table.sampleIds, cells, taxonomy };
}

function sumByTaxon(strains: CountTable, speciesOf: Uint32Array, taxa: Taxon[]): CountTable {
  const { sampleIds, cells } = strains;
  const featureIds = uniqueIds(taxa);
  const sums = new SparseBuilder();
  speciesOf.forEach((species, strain) => {
    for (let cell = cells.start[strain]; cell < cells.start[strain + 1]; cell++) {
      sums.add(species, cells.column[cell], cells.count[cell]);
    }
  });
  const summed = sums.build(taxa.length, sampleIds.length, (species, sample, sum) => {
    if (sum <= MAX_COUNT) return;
    throw new InputError(
      `${FLAG}: ${quote(featureIds[species])} has more than ${withCommas(MAX_COUNT)} reads in ` +
        `sample ${quote(sampleIds[sample])}, the most that one count may be. Choose a lower rank.`,
    );
  });
  return { featureIds, sampleIds, cells: summed, taxonomy: taxa.map(({ lineage }) => lineage) };
}

const RULE_WORDS: Record<UnassignedRule, string> = {
  parent: 'those with the same lowest named ancestor count as one species',
  own: 'each counts as a species of its own',
  drop: 'they were left out',
};

function unassignedNote(table: CountTable, taxa: Taxon[], rank: string, rule: UnassignedRule) {
  const reads = rowSums(table.cells);
  const unassigned = reads.filter((_, feature) => !taxa[feature].assigned);
  if (unassigned.length === 0) return `Every feature has a name at that rank.`;
  const total = (values: Float64Array) => values.reduce((sum, value) => sum + value);
  const share = ((100 * total(unassigned)) / total(reads)).toFixed(1);
  return (
    `No ${rank} is named for ${withCommas(unassigned.length)} of ${counted(reads.length, 'feature')} ` +
    `(${share}% of the reads); ${RULE_WORDS[rule]} (--unassigned ${rule}).`
  );
}

/** The study with one row for each taxon of the rank, and its features kept as their strains. */
export function studyOfTaxa(study: Study, rank: SpeciesRank, rule: UnassignedRule): Study {
  const table = study.strains?.table ?? study.table;
  if (!table.taxonomy) {
    throw new InputError(`${FLAG} needs a taxonomy, and the table has none. Add --taxonomy FILE.`);
  }
  const all = table.taxonomy.map((text, row) => taxonOf(table.featureIds[row], text, rank, rule));
  if (!all.some(({ assigned }) => assigned)) {
    throw new InputError(
      `${FLAG}: no feature has a name at the rank ${rank}; the first lineage is ${quote(table.taxonomy[0])}. ` +
        'Choose a higher rank.',
    );
  }
  const rows = [...all.keys()].filter((row) => all[row].assigned || rule !== 'drop');
  const taxa = [...new Map(rows.map((row) => [all[row].key, all[row]])).values()];
  const index = new Map(taxa.map(({ key }, species) => [key, species]));
  const speciesOf = Uint32Array.from(rows, (row) => index.get(all[row].key) ?? 0);
  const strains = keepRows(table, rows);
  return {
    ...study,
    table: sumByTaxon(strains, speciesOf, taxa),
    strains: { table: strains, speciesOf, note: unassignedNote(table, all, rank, rule) },
  };
}
