import { SPECIES_RANKS } from './names.js';

/** `g__Name` (Greengenes, GTDB, SILVA 138, UNITE), `D_5__Name` (older SILVA) and `g:Name` (SINTAX). */
const PREFIX = /^(?:D_(\d+)__|(sk|[dkpcofgs])(?:__|:))/i;
const RANK_OF_LETTER = new Map([
  ...SPECIES_RANKS.map((rank, depth) => [rank[0], depth] as const),
  ['k', 0],
  ['sk', 0],
]);
/** Of MetaPhlAn and PR2, and of SINTAX. */
const OTHER_SEPARATOR = /\||,(?=[a-z]:)/;
/** mothur and SINTAX append a confidence. */
const CONFIDENCE = /\s*\(\d+(?:\.\d+)?\)$/;

/** What databases write where they have no name. */
const PLACEHOLDERS = [
  /^(?:|_+|na|nan|none|null|other|sp\.?)$/i,
  /(?:^|[\s_])(?:unassigned|unclassified|uncultured|unidentified|unknown)(?:$|[\s_])/i,
  /(?:^|[\s_])(?:metagenome|ambiguous[\s_]taxa|incertae[\s_]sedis)$/i,
];

export const hasRankPrefix = (name: string) => PREFIX.test(name);

/**
 * The name at each rank from the domain down, empty where there is none. A prefix gives a name's
 * rank; in a lineage without prefixes its position does.
 */
export function namesByRank(lineage: string): string[] {
  const parts = lineage
    .split(lineage.includes(';') ? ';' : OTHER_SEPARATOR)
    .map((part) => part.trim().replace(CONFIDENCE, ''));
  if (/^root$/i.test(parts[0])) parts.shift();
  const prefixed = parts.some((part) => PREFIX.test(part));
  const names = SPECIES_RANKS.map(() => '');
  parts.forEach((part, position) => {
    const [prefix = '', number, letter = ''] = PREFIX.exec(part) ?? [];
    if (prefixed && !prefix) return;
    const depth = RANK_OF_LETTER.get(letter.toLowerCase()) ?? Number(number ?? position);
    const name = part.slice(prefix.length).trim();
    // A kingdom stands for the domain only where there is none.
    if (depth < names.length && !PLACEHOLDERS.some((pattern) => pattern.test(name))) {
      names[depth] ||= name;
    }
  });
  return names;
}
