import { InputError } from '../common/errors.js';
import { quote } from '../common/wording.js';
import { matchCounts } from './id-column.js';
import type { Records } from './keyed.js';
import { checkLimit } from './limits.js';
import type { Counts, Matrix, Orientation, Sketch } from './matrix.js';
import { looseId } from './mismatch.js';
import { cluesOf, onlySide, opposite, type Clue, type Side } from './orientation-clues.js';
import type { Remarks } from './remarks.js';
import { transpose } from './sparse.js';

/** A table this narrow is taken to follow the custom of samples as columns, whatever its height. */
const FEW_COLUMNS = 10;

/** What the user gave beside the table. */
export interface Given {
  samplesAs?: Side;
  metadata: Records[];
  place: string;
}

interface Verdict extends Orientation {
  /** The weightiest clue that was overruled, if it is worth a warning. */
  against?: Clue;
}

function fromMetadata(table: Sketch, sheets: Records[], clues: Clue[]): Verdict | undefined {
  const side = onlySide(table, (ids) =>
    sheets.some((sheet) => Math.max(...matchCounts(sheet, ids, looseId)) > ids.length / 2),
  );
  // A taxonomy that is given as metadata matches the features.
  const named = fromClues(clues);
  const against = clues.find(({ samplesAs, weight }) => samplesAs !== side && weight >= 3);
  const reason = 'because their IDs are in the metadata';
  return (
    side && { samplesAs: side, reason, against: named?.samplesAs === side ? undefined : against }
  );
}

function fromClues(clues: Clue[]): Verdict | undefined {
  if (!clues.some(({ weight }) => weight >= 1)) return undefined;
  const lead = clues.reduce(
    (sum, { samplesAs, weight }) => sum + (samplesAs === clues[0].samplesAs ? weight : -weight),
    0,
  );
  const best =
    clues.find(({ samplesAs }) => (samplesAs === clues[0].samplesAs) === lead >= 0) ?? clues[0];
  const against = clues.find(
    ({ samplesAs, weight }) => samplesAs !== best.samplesAs && weight >= 2,
  );
  return { ...best, against };
}

/** Undefined if only the shape of the table is left to go by. */
function judge(table: Sketch, { samplesAs, metadata }: Given): Verdict | undefined {
  if (samplesAs) return { samplesAs, reason: 'as --samples-as says' };
  if (table.orientation) return table.orientation;
  const clues = cluesOf(table);
  return fromMetadata(table, metadata, clues) ?? fromClues(clues);
}

/** Refuses too many samples as soon as the start of a table shows which side they are. */
export function checkSamples(start: Sketch, given: Given): void {
  const side = judge(start, given)?.samplesAs;
  if (side) checkLimit('samples', start[side].ids.length, given.place);
}

function chooseSide(matrix: Matrix, given: Given, remarks: Remarks): Side {
  const stated = matrix.orientation?.samplesAs;
  if (given.samplesAs && stated && given.samplesAs !== stated) {
    remarks.warn(
      `--samples-as ${given.samplesAs} overrides the format, in which samples are ${stated}.`,
    );
  }
  const verdict = judge(matrix, given);
  const isWide = matrix.columns.ids.length > Math.max(FEW_COLUMNS, matrix.rows.ids.length);
  const side = verdict?.samplesAs ?? (isWide ? 'rows' : 'columns');
  remarks.note(`Samples are the ${side}, ${verdict?.reason ?? 'by a guess'}.`);
  const doubt = verdict
    ? verdict.against &&
      `is in doubt: they could be the ${opposite(side)}, ${verdict.against.reason}`
    : 'is a guess from the shape of the table alone';
  if (doubt) {
    remarks.warn(
      `That samples are the ${side} (${quote(matrix[side].ids[0] ?? '')}, …) ${doubt}. ` +
        `Confirm it with --samples-as ${side}, or correct it with --samples-as ${opposite(side)}.`,
    );
  }
  return side;
}

/** Decides which side holds the samples, says so, and turns the table so that features are rows. */
export function orient(matrix: Matrix, given: Given, remarks: Remarks): Counts {
  const { rows, columns, cells } = matrix;
  const isLong = matrix.format === 'long';
  if (isLong && given.samplesAs) {
    throw new InputError(
      `--samples-as does not apply to ${given.place}, which is in long form. ` +
        'Head its columns sample, feature and count.',
    );
  }
  const side = isLong ? 'columns' : chooseSide(matrix, given, remarks);
  checkLimit('samples', matrix[side].ids.length, given.place);
  if (side === 'columns') return { features: rows, samples: columns, cells };
  return { features: columns, samples: rows, cells: transpose(cells, columns.ids.length) };
}
