// A tree cut down to a table's features, as a recipe for summing their rows up its branches.
import { InputError } from '../../common/errors.js';
import { counted, printable, quoteList, withCommas } from '../../common/wording.js';
import { sum } from '../../numeric/summary.js';
import { rowSums } from '../sparse.js';
import type { Study } from '../types.js';
import { rootAtMidpoint } from './midpoint.js';
import { parseNewick, type Tree } from './newick.js';
import type { NewickFile } from './read.js';

/** When a branch's turn comes, `row` holds the sum of all rows below it. It then joins `into`. */
export interface Branch {
  row: number;
  length: number;
  into: number;
}

export interface Phylogeny {
  /** The features that are in the tree. */
  rows: number[];
  branches: Branch[];
  notes: string[];
  warnings: string[];
}

/** A tree that lacks more of the reads than this belongs to another table. */
const MOST_MISSING = 0.5;

/** Newick writes a space as an underscore, and programs differ on whether to turn it back. */
const loosely = (name: string) => name.replaceAll(' ', '_');

/** Each feature's tip, or −1. A taxon that has none takes that of its most abundant strain. */
function tipsOf({ table, strains }: Study, tree: Tree, place: string): number[] {
  const named = new Map<string, number[]>();
  for (const [node, name] of tree.tips) {
    if (!named.get(loosely(name))?.push(node)) named.set(loosely(name), [node]);
  }
  const find = (id: string) => {
    const alike = named.get(loosely(id)) ?? [];
    const nodes = alike.length > 1 ? alike.filter((node) => tree.tips.get(node) === id) : alike;
    if (nodes.length <= 1) return nodes[0] ?? -1;
    throw new InputError(
      `--tree: ${place} has ${nodes.length} tips named ${quoteList([id])}. Give each its own name.`,
    );
  };
  const tips = table.featureIds.map(find);
  if (!strains) return tips;
  const reads = rowSums(strains.table.cells);
  for (const strain of [...reads.keys()].sort((a, b) => reads[b] - reads[a])) {
    const row = strains.speciesOf[strain];
    if (tips[row] < 0) tips[row] = find(strains.table.featureIds[strain]);
  }
  return tips;
}

function missingWarning({ table }: Study, tree: Tree, tips: number[], place: string): string[] {
  const missing = table.featureIds.filter((_, row) => tips[row] < 0);
  if (missing.length === 0) return [];
  const reads = rowSums(table.cells);
  const share = sum(reads.filter((_, row) => tips[row] < 0)) / sum(reads);
  const lack =
    `${place} lacks ${withCommas(missing.length)} of ${counted(tips.length, 'feature')}, with ` +
    `${Number((100 * share).toPrecision(3))}% of the reads: ${quoteList(missing, 3)}.`;
  if (share <= MOST_MISSING) return [`${lack} UniFrac leaves them out.`];
  throw new InputError(
    `--tree: ${lack} Its tips are named ${quoteList([...tree.tips.values()], 3)}. Give the tree ` +
      "that was built from this table's sequences, with the same IDs.",
  );
}

/** Branches without a fork between them become one, and the stem above the first fork is dropped. */
function branchesOf(
  { parents, lengths, order }: ReturnType<typeof rootAtMidpoint>,
  tips: readonly number[],
): Branch[] {
  const arriving = new Map<number, Pick<Branch, 'row' | 'length'>[]>();
  tips.forEach((node, row) => {
    if (node >= 0 && !arriving.get(node)?.push({ row, length: 0 }))
      arriving.set(node, [{ row, length: 0 }]);
  });
  const branches: Branch[] = [];
  for (const node of order.toReversed()) {
    const children = arriving.get(node);
    if (!children) continue;
    const [{ row, length }] = children;
    const isFork = children.length > 1;
    if (isFork) for (const child of children) branches.push({ ...child, into: row });
    const above = { row, length: lengths[node] + (isFork ? 0 : length) };
    if (!arriving.get(parents[node])?.push(above)) arriving.set(parents[node], [above]);
  }
  return branches;
}

export function phylogenyOf(study: Study, file: NewickFile): Phylogeny {
  const place = printable(file.name);
  const tree = parseNewick(file);
  const tips = tipsOf(study, tree, place);
  const warnings = missingWarning(study, tree, tips, place);
  const rows = [...tips.keys()].filter((row) => tips[row] >= 0);

  const odd = tree.lengths.slice(1).filter((length) => !(length >= 0)).length;
  const shape = { ...tree, lengths: tree.lengths.map((length) => (length > 0 ? length : 0)) };
  const rooted = tree.isRooted
    ? { ...shape, order: [...tree.parents.keys()] }
    : rootAtMidpoint(
        shape,
        rows.map((row) => tips[row]),
      );
  const branches = branchesOf(rooted, tips).filter(
    ({ row, length, into }) => length > 0 || row !== into,
  );
  if (!branches.some(({ length }) => length > 0)) {
    throw new InputError(
      `--tree: ${place} has no branch lengths between the table's features, and UniFrac needs ` +
        'them. Give a phylogram, as FastTree or IQ-TREE writes, not a cladogram.',
    );
  }
  if (odd > 0) {
    warnings.push(`${place} has ${counted(odd, 'missing or negative branch length')}, taken as 0.`);
  }
  const notes = [
    `Weighted UniFrac is normalised, and covers the table's ${counted(rows.length, 'feature')} in ${place}.`,
    ...(tree.isRooted ? [] : ['The tree was unrooted, and is rooted at its midpoint.']),
    ...(study.strains
      ? ['A taxon lies at its own tip, or else at that of its most abundant strain.']
      : []),
  ];
  return { rows, branches, notes, warnings };
}
