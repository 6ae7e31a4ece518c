import { counted, quote, quoteList } from '../common/wording.js';

const withoutX = (id: string) => id.replace(/^X(?=[\d._])/, '');
const withDots = (id: string) => id.replace(/[^\p{L}\d]/gu, '.');
const withoutZeros = (id: string) => id.replace(/(?<!\d)0+(?=\d)/g, '');
const asNumber = (id: string) => (/^\d+\.\d+$/.test(id) ? String(Number(id)) : id);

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
];

/** An ID without all that tools are known to change. */
export function looseId(id: string): string {
  return withoutZeros(withoutX(asNumber(id)).toLowerCase()).replace(/[^\p{L}\d]/gu, '');
}

/** Pairs are sought among this many IDs; one example is all that is shown. */
const SEARCHED = 300;

function affixCause(ours: string[], theirs: string[]): string | undefined {
  const adds = (long: string, short: string) =>
    short.length > 1 &&
    ((long.startsWith(short) && /^[\W_]/.test(long.slice(short.length))) ||
      (long.endsWith(short) && /[\W_]$/.test(long.slice(0, -short.length))));
  for (const id of ours.slice(0, SEARCHED)) {
    const other = theirs.find((candidate) => adds(id, candidate) || adds(candidate, id));
    if (other) return `${quote(id)} is ${quote(other)} there: one side has a prefix or suffix.`;
  }
  return undefined;
}

/** Why IDs that should be the same are not, with an example; undefined if they are just different. */
export function likelyCause(ours: string[], theirs: string[]): string | undefined {
  const searched = ours.slice(0, SEARCHED);
  let best: { pairs: number; sentence?: string } = { pairs: 0 };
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
  return best.sentence ?? affixCause(ours, theirs.slice(0, 10 * SEARCHED));
}

/** Both sides of a mismatch. */
export function bothSides(ours: string[], theirs: string[], noun: string, place: string): string {
  const there = theirs.length > 0 ? ` Only there: ${quoteList(theirs)}.` : '';
  return `${counted(ours.length, noun)} of the table ${ours.length === 1 ? 'has' : 'have'} no row in ${place}: ${quoteList(ours)}.${there}`;
}
