// Numbers as they are written in sentences, tables and on axes.
import type { Summary } from '../numeric/summary.js';

const MINUS = '−';
/** By decimals. Making one takes far longer than using it. */
const formats: Intl.NumberFormat[] = [];

export function fixed(value: number, decimals = 0): string {
  if (Number.isNaN(value)) return 'n/a';
  const digits = { minimumFractionDigits: decimals, maximumFractionDigits: decimals };
  const size = (formats[decimals] ??= new Intl.NumberFormat('en-US', digits)).format(
    Math.abs(value),
  );
  return value < 0 && /[1-9∞]/.test(size) ? MINUS + size : size;
}

/** Three significant digits, and whole numbers in full. */
export function significant(value: number): string {
  const size = Math.abs(value);
  if (size === 0 || !Number.isFinite(size)) return fixed(value);
  if (size < 1e-4 || size >= 1e9) return value.toExponential(2).replaceAll('-', MINUS);
  return fixed(value, Math.max(0, 2 - Math.floor(Math.log10(size))));
}

/** A share as a percentage, which is never rounded to all or none. */
export function percent(share: number, decimals = 0): string {
  const step = 10 ** -decimals;
  if (share > 0 && 100 * share < step / 2) return `<${fixed(step, decimals)}%`;
  if (share < 1 && 100 * share >= 100 - step / 2) return `>${fixed(100 - step, decimals)}%`;
  return `${fixed(100 * share, decimals)}%`;
}

/** Enough decimals for the two ends of an interval to differ, from each other and from zero. */
function decimalsFor(row: Summary, least: number): number {
  const [low, high] = [row['q2.5'], row['q97.5']];
  const finest = Math.min(
    high - low,
    2 * Math.abs(low || Infinity),
    2 * Math.abs(high || Infinity),
  );
  if (!(finest > 0) || least === 0) return least;
  return Math.min(Math.max(least, Math.ceil(-Math.log10(finest))), 4);
}

/** `1.20 to 1.45`. With no decimals asked for, there are none. */
export function interval(row: Summary, decimals = 2): string {
  const digits = decimalsFor(row, decimals);
  return `${fixed(row['q2.5'], digits)} to ${fixed(row['q97.5'], digits)}`;
}

const centre = (row: Summary, decimals: number) => fixed(row.mean, decimalsFor(row, decimals));

/** `1.32 (1.20 to 1.45)`, for tables. A narrow column breaks it only before the bracket. */
export function estimate(row: Summary, decimals = 2): string {
  return `${centre(row, decimals)} (${interval(row, decimals).replaceAll(' ', '\u00a0')})`;
}

/** `1.32 (95% interval 1.20 to 1.45)`, for sentences. */
export function estimateInWords(row: Summary, decimals = 2): string {
  return `${centre(row, decimals)} (95% interval ${interval(row, decimals)})`;
}

/** The items with the lowest and the highest value. There must be at least one. */
export function extremes<T>(items: readonly T[], value: (item: T) => number): [T, T] {
  return [
    items.reduce((a, b) => (value(b) < value(a) ? b : a)),
    items.reduce((a, b) => (value(b) > value(a) ? b : a)),
  ];
}
