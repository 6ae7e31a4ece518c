// QIIME 2's metadata format: rows below the header state each column's type and its missing values.
import { quote } from '../common/wording.js';
import type { Column } from './matrix.js';
import type { Remarks } from './remarks.js';
import { cleanText, isMissing, type Row } from './text/grid.js';
import { isNumeric } from './text/numbers.js';

/** The words that each scheme of `#q2:missing` takes for a missing value, beside an empty cell. */
const SCHEMES = new Map([
  ['', []],
  ['blank', []],
  ['no-missing', []],
  [
    'insdc:missing',
    ['not applicable', 'missing', 'not collected', 'not provided', 'restricted access'],
  ],
]);

/** What the file declares of one column, in lower case; empty where it is silent. */
interface Declared {
  type: string;
  scheme: string;
}

/** The declarations by column, or undefined if the file makes none. */
export function declarations(rows: Row[]): ((column: number) => Declared) | undefined {
  const [types, missing] = ['#q2:types', '#q2:missing'].map((directive) =>
    rows.find(({ cells }) => cells.some((cell) => cell.toLowerCase() === directive)),
  );
  if (!types && !missing) return undefined;
  const at = (row: Row | undefined, column: number) => {
    const cell = row?.cells[column]?.toLowerCase() ?? '';
    return cell.startsWith('#') ? '' : cell;
  };
  return (column) => ({ type: at(types, column), scheme: at(missing, column) });
}

function checkDeclared({ name, values }: Column, { type, scheme }: Declared): string | undefined {
  const column = `the column ${quote(name)}`;
  if (!['', 'categorical', 'numeric'].includes(type)) {
    return `${column} has the unknown type ${quote(type)}. Write categorical or numeric.`;
  }
  if (!SCHEMES.has(scheme)) {
    return `${column} has the unknown #q2:missing ${quote(scheme)}. Write blank, no-missing or INSDC:missing.`;
  }
  if (scheme === 'no-missing' && values.includes('')) {
    return `${column} is declared no-missing, but lacks values. Fill them in.`;
  }
  const word = type === 'numeric' && values.find((value) => value !== '' && !isNumeric(value));
  return word ? `${column} is declared numeric, but holds ${quote(word)}. Correct it.` : undefined;
}

/** A column as its declarations say. A fault in them is a warning, since the column may go unused. */
export function declaredColumn(
  { name, values: cells }: Column,
  declared: Declared,
  place: string,
  remarks: Remarks,
): Column {
  const { type, scheme } = declared;
  const absent = SCHEMES.get(scheme) ?? [];
  const texts = cells
    .map(cleanText)
    .map((text) => (absent.includes(text.toLowerCase()) ? '' : text));
  const allNumbers = texts.every((text) => isMissing(text) || isNumeric(text));
  // NA may be North America in a category, and cannot be a number.
  const holdsNumbers = type === 'numeric' || (type !== 'categorical' && allNumbers);
  const values = holdsNumbers ? texts.map((text) => (isMissing(text) ? '' : text)) : texts;
  const column: Column = { name, values };
  if (type === 'categorical' && values.some(isNumeric)) column.type = type;
  if (type === 'numeric' && !allNumbers) column.type = type;

  const fault = checkDeclared(column, declared);
  if (fault) remarks.warn(`${place}: ${fault}`);
  const kept = values.find((value) => value !== '' && isMissing(value));
  if (kept) {
    remarks.note(
      `In the column ${quote(name)}, ${quote(kept)} is a value, as QIIME 2's format says; ` +
        'a missing value is an empty cell.',
    );
  }
  return column;
}
