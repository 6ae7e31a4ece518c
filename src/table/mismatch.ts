import { counted, quote, quoteList } from '../common/wording.js';

const withoutX = (id: string) => id.replace(/^X(?=[\d._])/, '');
const withDots = (id: string) => id.replace(/[^\p{L}\d]/gu, '.');
const withoutZeros = (id: string) => id.replace(/(?<!\d)0+(?=\d)/g, '');
const asNumber = (id: string) => (/^\d+\.\d+$/.test(id) ? String(Number(id)) : id);

/** Excel shows 1E3 and 123456789012 as 1.00E+03 and 1.23E+11, and saves what it shows. */
const asExponent = (id: string) =>
  /^\d[\d.,]*e[+-]?\d+$|^\d{12,}$/i.test(id) ? Number(id.replace(',', '.')).toExponential(2) : id;

const CHECK_NAMES = 'In R, read tables with check.names = FALSE.';
const AS_TEXT = 'Keep the ID column as text when saving.';

/** Ways in which tools change IDs, each with a spelling under which the two sides agree again. */
const CAUSES: [undo: (id: string) => string, cause: string][] = [
  [withoutX, `R put a leading X before IDs that start with a digit. ${CHECK_NAMES}`],
  [withDots, `punctuation differs, as when R turns "-" or a space into ".". ${CHECK_NAMES}`],
  [
    (id) => withDots(withoutX(id)),
    `R added a leading X and turned "-" or a space into ".". ${CHECK_NAMES}`,
  ],
  [(id) => id.toLowerCase(), 'upper and lower case differ.'],
  [withoutZeros, `leading zeros were lost. ${AS_TEXT}`],
  [asNumber, `the IDs were read as numbers and lost their last zeros. ${AS_TEXT}`],
  [looseId, 'the IDs differ in case, punctuation or zeros.'],
  [asExponent, `a spreadsheet turned the IDs into numbers. ${AS_TEXT}`],
];

/** An ID without all that tools are known to change. */
export function looseId(id: string): string {
  return withoutZeros(withoutX(asNumber(id)).toLowerCase()).replace(/[^\p{L}\d]/gu, '');
}

/** Pairs are sought among this many IDs; one example is all that is shown. */
const SEARCHED = 300;

/** How many IDs a cause explains, and an example. */
interface Explanation {
  pairs: number;
  sentence?: string;
}

function affixOf(long: string, short: string): string | undefined {
  if (short.length < 2 || !long.includes(short)) return undefined;
  const [head, tail] = [long.slice(0, -short.length), long.slice(short.length)];
  if (long.startsWith(short) && /^[\W_]/.test(tail)) return `the suffix ${quote(tail)}`;
  return long.endsWith(short) && /[\W_]$/.test(head) ? `the prefix ${quote(head)}` : undefined;
}

function byAffix(ours: string[], theirs: string[]): Explanation {
  const sentences = ours.flatMap((id) => {
    const other = theirs.find((candidate) =>
      id.length > candidate.length ? affixOf(id, candidate) : affixOf(candidate, id),
    );
    if (other === undefined) return [];
    return `${quote(id)} is ${quote(other)} there: one side has ${affixOf(id, other) ?? affixOf(other, id)}.`;
  });
  return { pairs: sentences.length, sentence: sentences[0] };
}

function explain(ours: readonly string[], theirs: string[]): Explanation {
  const searched = ours.slice(0, SEARCHED);
  let best: Explanation = { pairs: 0 };
  for (const [undo, cause] of CAUSES) {
    const spellings = new Map(theirs.slice(0, 1000 * SEARCHED).map((id) => [undo(id), id]));
    const paired = searched.filter((id) => undo(id) !== '' && spellings.has(undo(id)));
    if (paired.length <= best.pairs) continue;
    const other = spellings.get(undo(paired[0])) ?? '';
    best = {
      pairs: paired.length,
      sentence: `${quote(paired[0])} is ${quote(other)} there: ${cause}`,
    };
  }
  return best.sentence ? best : byAffix(searched, theirs.slice(0, 10 * SEARCHED));
}

/** Why IDs that should be the same are not, with an example; undefined if they are just different. */
export function likelyCause(ours: string[], theirs: string[]): string | undefined {
  return explain(ours, theirs).sentence;
}

/** How many different values of a column may be our IDs, changed in some known way. */
export function relatedIds(ours: readonly string[], values: string[]): number {
  const theirs = [...new Set(values)];
  return Math.min(explain(ours, theirs).pairs, theirs.length);
}

/** Both sides of a mismatch. */
export function bothSides(ours: string[], theirs: string[], noun: string, place: string): string {
  const there = theirs.length > 0 ? ` Only there: ${quoteList(theirs)}.` : '';
  return `${counted(ours.length, noun)} of the table ${ours.length === 1 ? 'has' : 'have'} no row in ${place}: ${quoteList(ours)}.${there}`;
}
