import { pick, type Column } from './matrix.js';
import { hasRankPrefix, namesByRank } from './taxa/lineage.js';
import { namesLineage, namesRank } from './text/headings.js';

/** The headings of the ranks that have a prefix, from the top. */
const PREFIXES: [heading: RegExp, prefix: string][] = [
  [/^(domain|super.?kingdom)$/i, 'd__'],
  [/^kingdom$/i, 'k__'],
  [/^phylum$/i, 'p__'],
  [/^division$/i, 'p__'],
  [/^class$/i, 'c__'],
  [/^order$/i, 'o__'],
  [/^family$/i, 'f__'],
  [/^genus$/i, 'g__'],
  [/^species$/i, 's__'],
];

/** Where position is all that gives a rank, a gap above a name stays, as QIIME 2's `__`. */
function joinRanks(names: string[]): string {
  const ranks = names.map((name) => name.trim());
  if (ranks.some(hasRankPrefix)) return ranks.filter(Boolean).join('; ');
  const named = ranks.slice(0, ranks.findLastIndex(Boolean) + 1);
  return named.map((name) => name || '__').join('; ');
}

/** Joins one name per column. They get prefixes if their positions would give them other ranks. */
function headedJoiner(headings: string[]): (names: string[]) => string {
  const levels = headings.map((name) => PREFIXES.findIndex(([heading]) => heading.test(name)));
  if (levels.every((level) => level < 0)) return joinRanks;
  // A rank without a prefix, such as a supergroup, stays after the column before it.
  const places = levels.map(
    (_, column) => levels.slice(0, column + 1).findLast((level) => level >= 0) ?? -1,
  );
  const order = [...levels.keys()].sort((a, b) => places[a] - places[b]);
  return (names) => {
    const prefixed = names.map((name, column) =>
      name && levels[column] >= 0 && !hasRankPrefix(name)
        ? PREFIXES[levels[column]][1] + name
        : name,
    );
    const plain = joinRanks(names.filter(Boolean));
    const marked = joinRanks(pick(prefixed, order));
    return namesByRank(plain).join(';') === namesByRank(marked).join(';') ? plain : marked;
  };
}

/** Most features share their lineage with others, and so can share its string. */
function shared(texts: string[], tidy: (text: string) => string): string[] {
  const known = new Map<string, string>();
  return texts.map((text) => known.get(text) ?? known.set(text, tidy(text)).get(text) ?? '');
}

/** Lineages from a column of them or from one column per rank; undefined if there is neither. */
export function lineagesOf(columns: Column[]): string[] | undefined {
  const ranks = columns.filter(({ name }) => namesRank(name));
  // Beside ranks, a "Taxon" of single names only repeats the lowest of them.
  const isWhole = ({ name, values }: Column) =>
    namesLineage(name) && (ranks.length < 2 || values.some((value) => /[;|,]/.test(value)));
  const whole =
    columns.find(isWhole) ??
    (ranks.length > 0 ? undefined : columns.find(({ values }) => values[0]?.includes(';')));
  if (whole) return shared(whole.values, (text) => joinRanks(text.split(';')));
  if (ranks.length === 0) return undefined;
  const join = headedJoiner(ranks.map(({ name }) => name));
  const rows = ranks[0].values.map((_, row) => ranks.map(({ values }) => values[row]).join('\0'));
  return shared(rows, (text) => join(text.split('\0').map((name) => name.replace(/;$/, ''))));
}
