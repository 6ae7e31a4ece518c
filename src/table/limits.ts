import { InputError } from '../common/errors.js';
import { withCommas } from '../common/wording.js';

/** The most that is read. Each is checked as soon as it is known, before memory is spent on it. */
export const LIMITS = {
  'bytes on disk': 2_000_000_000,
  'bytes once unpacked': 2_000_000_000,
  // A line, a JSON document and a worksheet each become one string, and V8's end near 2²⁹.
  'bytes in one line, JSON document or sheet': 500_000_000,
  'spreadsheet cells': 30_000_000,
  features: 5_000_000,
  samples: 200_000,
  'non-zero cells': 100_000_000,
};

export function checkLimit(what: keyof typeof LIMITS, amount: number, place: string): void {
  if (amount <= LIMITS[what]) return;
  throw new InputError(
    `${place} has more than ${withCommas(LIMITS[what])} ${what}, which is the limit. ` +
      'Check that it is the right file and is complete. If so, split it by study, or export it ' +
      'as BIOM 2.1, the most compact format.',
  );
}

/** The limits that hold whichever side of a table turns out to be its samples. */
export function checkSides(rows: number, columns: number, place: string): void {
  checkLimit('features', Math.max(rows, columns), place);
  checkLimit('samples', Math.min(rows, columns), place);
}
