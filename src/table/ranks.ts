import { InputError } from '../common/errors.js';
import { indicesWhere, keepFeatures, type Axis, type Counts } from './matrix.js';
import type { Remarks } from './remarks.js';
import { rowSums } from './sparse.js';
import { counted, quote } from '../common/wording.js';

const RANKS = [
  'domain',
  'kingdom',
  'phylum',
  'class',
  'order',
  'family',
  'genus',
  'species',
  'strain',
];
/** The letters of Kraken's and MetaPhlAn's prefixes, as in `g__Bacillus`. */
const LETTERS = 'dkpcofgst';
const BY_DEPTH = RANKS.slice(1);
const SEPARATOR = /\s*[|;]\s*/;

const steps = (id: string) => id.split(SEPARATOR).filter(Boolean);

function rankOfLetter(code: string): string {
  return (code.length === 1 && RANKS[LETTERS.indexOf(code.toLowerCase())]) || code.toLowerCase();
}

function rankOfLineage(id: string): string {
  const lineage = steps(id);
  const letter = /^([a-z])__/.exec(lineage.at(-1) ?? '')?.[1];
  return letter ? rankOfLetter(letter) : (BY_DEPTH[lineage.length - 1] ?? String(lineage.length));
}

function statedRanks({ annotations }: Axis): string[] | undefined {
  const column = annotations.find(({ name }) => /^(taxonomy_lvl|lvl_type)$/.test(name));
  return column?.values.map(rankOfLetter);
}

/**
 * A feature whose reads also count in another, if that is the rule in this table. A lineage that
 * merely stops early holds other reads than the longer ones, and so often has fewer than they do.
 */
function nestedPair(ids: string[], totals: Float64Array): [string, string] | undefined {
  if (!ids.some((id) => /[|;]/.test(id))) return undefined;
  const indexOf = new Map(ids.map((id, index) => [steps(id).join('|'), index]));
  const below = new Map<number, number>();
  let example: [string, string] | undefined;
  ids.forEach((id, index) => {
    const lineage = steps(id);
    let parent;
    while (parent === undefined && lineage.pop()) parent = indexOf.get(lineage.join('|'));
    if (parent === undefined || totals[index] === 0) return;
    below.set(parent, (below.get(parent) ?? 0) + totals[index]);
    example ??= [ids[parent], id];
  });
  const covering = [...below].filter(([parent, reads]) => totals[parent] >= reads);
  return covering.length >= 0.9 * below.size ? example : undefined;
}

function rankList(ranks: string[]): string {
  const present = [...new Set(ranks)].filter((rank) => /^\w{1,20}$/.test(rank));
  return present.sort((a, b) => RANKS.indexOf(a) - RANKS.indexOf(b)).join(', ');
}

function refuseNested({ features, cells }: Counts, place: string): void {
  const stated = statedRanks(features);
  const pair = nestedPair(features.ids, rowSums(cells));
  if (!pair && new Set(stated).size < 2) return;
  const example = pair
    ? `: the reads of ${quote(steps(pair[1]).at(-1) ?? '')} are also in ${quote(pair[0])}`
    : '';
  throw new InputError(
    `${place} has nested ranks, which count each read several times${example}. Keep one rank with ` +
      `--rank, choosing from ${rankList(stated ?? features.ids.map(rankOfLineage))}.`,
  );
}

/** Keeps the features of one rank. Without a rank, refuses a table that would need one. */
export function atOneRank(
  counts: Counts,
  wanted: string | undefined,
  place: string,
  remarks: Remarks,
): Counts {
  if (wanted === undefined) {
    refuseNested(counts, place);
    return counts;
  }
  const { features } = counts;
  const stated = statedRanks(features);
  if (!stated && !features.ids.some((id) => /[|;]|^[a-z]__/.test(id))) {
    throw new InputError(
      `--rank picks one rank of a table whose IDs are nested lineages, and those of ${place} are not. Leave it out.`,
    );
  }
  const ranks = stated ?? features.ids.map(rankOfLineage);
  const rank = rankOfLetter(wanted.trim());
  const kept = indicesWhere(ranks, (other) => other === rank);
  if (kept.length === 0) {
    throw new InputError(
      `--rank: ${place} has no rank ${quote(wanted)}. Choose from ${rankList(ranks)}.`,
    );
  }
  remarks.note(
    `Kept the ${counted(kept.length, 'feature')} of rank ${rank}. Reads that were not classified that far are left out.`,
  );
  return keepFeatures(counts, kept);
}
