// Trees are flat arrays and are read without recursion, since a real one can be a long ladder.
import { InputError } from '../../common/errors.js';
import { printable, quote, withCommas } from '../../common/wording.js';
import type { NewickFile } from './read.js';

/** Node 0 is the root, and every node comes after its parent. */
export interface Tree {
  parents: number[];
  /** Of the branch above each node; NaN where the file gives none. */
  lengths: number[];
  /** The names of the tips, by node. */
  tips: Map<number, string>;
  /** Whether the root has at most two children, or the file says that it is a root. */
  isRooted: boolean;
}

/** A comment, a name in either kind of quotation marks, a sign, or a bare word. */
const TOKEN = /\s*(?:(\[[^\]]*\])|'((?:[^']|'')*)'|"([^"]*)"|([(),:;])|([^(),:;['"\s][^(),:;[]*))/y;

interface Token {
  sign?: string;
  text?: string;
  at: number;
}

function* tokensOf(newick: string): Generator<Token> {
  const pattern = new RegExp(TOKEN);
  for (let at = 0; ; at = pattern.lastIndex) {
    const match = pattern.exec(newick);
    if (!match) return yield { at };
    const [, comment, single, double, sign, bare] = match;
    if (!comment) yield { sign, text: single?.replaceAll("''", "'") ?? double ?? bare?.trim(), at };
  }
}

export function parseNewick({ name, newick }: NewickFile): Tree {
  const refuse = (fault: string) => new InputError(`--tree: ${printable(name)} ${fault}.`);
  const unexpected = ({ at }: Token) => {
    const rest = newick.slice(at, at + 200).trim();
    return refuse(
      rest === ''
        ? 'ends before all its brackets are closed. The file may have been cut short'
        : `cannot be read from character ${withCommas(at + 1)} on: ${quote(rest)}. Check its ` +
            'brackets, and put a name that has signs in single quotation marks',
    );
  };
  if (tokensOf(newick).next().value?.sign !== '(') {
    const cure = /^\s*#nexus/i.test(newick) ? 'is in NEXUS format. Save it as Newick' : undefined;
    throw refuse(
      cure ?? 'is not a Newick tree, which starts with "(". Give a .nwk, .tre or .qza file',
    );
  }

  const [parents, lengths, tips] = [[-1], [NaN], new Map<number, string>()];
  let node = 0;
  let stage: 'new' | 'closed' | 'named' | 'colon' | 'done' = 'new';
  const open = (parent: number) => {
    lengths.push(NaN);
    return parents.push(parent) - 1;
  };
  for (const token of tokensOf(newick)) {
    const { sign, text } = token;
    if (stage === 'colon') {
      lengths[node] = Number(text || NaN);
      if (!Number.isFinite(lengths[node])) throw unexpected(token);
      stage = 'done';
    } else if (text !== undefined && (stage === 'new' || stage === 'closed')) {
      if (stage === 'new') tips.set(node, text);
      stage = 'named';
    } else if (sign === ':' && stage !== 'done') stage = 'colon';
    else if (sign === '(' && stage === 'new') node = open(node);
    else if (sign === ',' && node > 0) [node, stage] = [open(parents[node]), 'new'];
    else if (sign === ')' && node > 0) [node, stage] = [parents[node], 'closed'];
    else if (node > 0 || !/^\s*(;\s*(\[[^\]]*\]\s*)*)?$/.test(newick.slice(token.at))) {
      if (node === 0 && sign === ';') throw refuse('goes on after its first tree. Keep one tree');
      throw unexpected(token);
    } else break;
  }
  const isForked = parents.filter((parent) => parent === 0).length <= 2;
  return { parents, lengths, tips, isRooted: isForked || /^\s*\[&R\]/i.test(newick) };
}
