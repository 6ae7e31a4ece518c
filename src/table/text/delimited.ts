import { parse } from 'csv-parse/browser/esm/sync';
import { InputError } from '../../common/errors.js';
import type { ByteSource } from '../bytes/source.js';
import { LIMITS } from '../limits.js';
import type { Remarks } from '../remarks.js';
import type { Grid, Row } from './grid.js';
import { decodeLines } from './lines.js';

const SAMPLED_LINES = 50;
const SAMPLED_CHARACTERS = 1 << 22;
/** More columns than there may be samples, with room for annotations. */
const WIDEST = LIMITS.samples + 1000;
const MOST_LINES_IN_A_CELL = 200;

/** Excel's hint of the separator, and the fence around a table copied from a web page. */
const NOT_A_ROW = /^\s*("?sep=.?"?|```\w*)\s*$/;

/** The first lines that hold values, with quoted text blanked out. */
function sampleLines(lines: Iterable<string>): string[] {
  const sample = [];
  let characters = 0;
  for (const line of lines) {
    if (!/[^\s,;]/.test(line) || line.startsWith('# ') || NOT_A_ROW.test(line)) continue;
    sample.push(line);
    characters += line.length;
    if (sample.length === SAMPLED_LINES) break;
    if (characters > SAMPLED_CHARACTERS && sample.length > 2) break;
  }
  if (!sample.some((line) => line.includes('"'))) return sample;
  return sample
    .join('\n')
    .replace(/(?<=^|[\s,;])"[^"]*(""[^"]*)*"/g, 'x')
    .split('\n');
}

/** The number of a line's cells, up to `most`, and where those end. Splitting would take memory. */
function measure(line: string, mark: string, most = Infinity): { width: number; end: number } {
  let [width, end] = [1, line.indexOf(mark)];
  for (; end >= 0 && width < most; width++) end = line.indexOf(mark, end + 1);
  return { width, end: end < 0 ? line.length : end };
}

function* cutLines(lines: Iterable<string>, delimiter: string): Generator<string> {
  for (const line of lines) {
    const start = line.slice(0, measure(line, delimiter, WIDEST).end);
    const endsInQuotes = start.length < line.length && measure(start, '"').width % 2 === 0;
    yield endsInQuotes ? `${start}"` : start;
  }
}

/**
 * The separator is the mark that most lines have. Semicolons in lineages and decimal commas lose,
 * because the header lacks them; in a tie, the mark that gives lines of one width wins.
 */
function detectDelimiter(lines: string[]): string {
  const score = (mark: string) => {
    const widths = lines.map((line) => measure(line, mark).width).filter((width) => width > 1);
    const alike = widths.filter((width) => width === widths[widths.length >> 1]);
    return widths.length + alike.length / (lines.length + 1);
  };
  if (Math.floor(score('\t')) > lines.length / 2) return '\t';
  const [best] = ['\t', ';', ','].sort((a, b) => score(b) - score(a));
  const hasFew = Math.floor(score(best)) < lines.length / 2;
  return hasFew && score(' ') > score(best) ? ' ' : best;
}

/** Splits a line unless a quoted cell holds a separator, a quote or a line end. */
function splitSimple(line: string, delimiter: string): string[] | undefined {
  const cells = delimiter === ' ' ? line.trim().split(/ +/) : line.split(delimiter);
  if (!/[^\S\t]|"/.test(line) && (delimiter === '\t' || !line.includes('\t'))) return cells;
  for (let i = 0; i < cells.length; i++) {
    const cell = cells[i].trim();
    const isQuoted = cell.startsWith('"');
    if (isQuoted && cell.indexOf('"', 1) !== cell.length - 1) return undefined;
    cells[i] = isQuoted ? cell.slice(1, -1).trim() : cell;
  }
  return cells;
}

/** The full CSV rules, at a tenth of the speed. Undefined while a quote is open. */
function splitQuoted(text: string, delimiter: string): string[] | undefined {
  const strict = { delimiter, trim: delimiter !== ' ' };
  // Within one line a stray quote is just text. Across lines it could swallow rows unnoticed.
  const lenient = text.includes('\n') ? [] : [{ delimiter, relax_quotes: true }];
  for (const options of [strict, ...lenient]) {
    try {
      const records: string[][] = parse(text, options);
      if (records.length === 1) return records[0].map((cell) => cell.trim());
    } catch {
      continue;
    }
  }
  return undefined;
}

function* splitRows(lines: Iterable<string>, delimiter: string, place: string): Generator<Row> {
  let open: string[] = [];
  let number = 0;
  for (const line of lines) {
    number++;
    if (open.length === 0 && NOT_A_ROW.test(line)) continue;
    let cells = open.length === 0 ? splitSimple(line, delimiter) : undefined;
    if (!cells && line.includes('"')) cells = splitQuoted([...open, line].join('\n'), delimiter);
    if (cells) {
      if (cells.some(Boolean)) yield { line: number - open.length, cells };
      open = [];
    } else if (open.push(line) > MOST_LINES_IN_A_CELL) break;
  }
  if (open.length === 0) return;
  throw new InputError(
    `${place}, line ${number - open.length + 1}: a quotation mark is never closed. ` +
      'Close or remove it. If this is the last line, the file may be truncated.',
  );
}

/** Text separated by tabs, commas, semicolons or spaces. */
export function delimitedGrid(source: ByteSource, place: string, remarks: Remarks): Grid {
  const lines = () => decodeLines(source, place, remarks);
  const sample = sampleLines(lines());
  const delimiter = detectDelimiter(sample);
  const format = delimiter === '\t' ? 'tsv' : delimiter === ' ' ? 'text' : 'csv';
  const grid: Grid = { place, format, rows: () => splitRows(lines(), delimiter, place) };
  if (!sample.some((line) => measure(line, delimiter, WIDEST).width === WIDEST)) return grid;
  const rows = () => splitRows(cutLines(lines(), delimiter), delimiter, place);
  return { ...grid, leftPart: { ...grid, rows } };
}
