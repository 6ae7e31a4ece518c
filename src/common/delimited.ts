export type Value = string | number | boolean | undefined;
export type Delimiter = '\t' | ',';

/** Text that a spreadsheet would run as a formula. A plain number such as -3.5 is harmless. */
const FORMULA = /^(?![+-]?\d+(?:\.\d+)?$)\s*[=+\-@]/;

/** Whole numbers in full, others to `digits` significant digits; NA and Inf as R and pandas read them. */
export function formatNumber(value: number, digits = 7): string {
  if (Number.isNaN(value)) return 'NA';
  if (!Number.isFinite(value)) return value > 0 ? 'Inf' : '-Inf';
  return String(Number.isInteger(value) ? value : Number(value.toPrecision(digits)));
}

/** Text that a spreadsheet would run gets a leading apostrophe. */
function formatText(text: string, delimiter: Delimiter): string {
  const inert = FORMULA.test(text) ? `'${text}` : text;
  const needsQuotes = inert.includes(delimiter) || /["\r\n]/.test(inert);
  return needsQuotes ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/** One line of a table, with its newline. */
export function formatRow(values: readonly Value[], delimiter: Delimiter = '\t'): string {
  const fields = values.map((value) => {
    if (typeof value === 'number') return formatNumber(value);
    if (typeof value === 'boolean') return value ? 'TRUE' : 'FALSE';
    return formatText(value ?? '', delimiter);
  });
  return `${fields.join(delimiter)}\n`;
}

/** The lines of a table, header first, made as they are asked for. */
export function* tableLines<Column extends string>(
  columns: readonly Column[],
  rows: Iterable<Partial<Record<Column, Value>>>,
  delimiter: Delimiter = '\t',
): Generator<string> {
  yield formatRow(columns, delimiter);
  for (const row of rows) {
    const values = columns.map((column) => row[column]);
    yield formatRow(values, delimiter);
  }
}
