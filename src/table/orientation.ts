import { InputError } from '../common/errors.js';
import { matchCounts, type Records } from './keyed.js';
import { checkLimit } from './limits.js';
import type { Counts, Matrix, Orientation } from './matrix.js';
import { looseId } from './mismatch.js';
import type { Remarks } from './remarks.js';
import { transpose } from './sparse.js';
import {
  namesFeatures,
  namesLineage,
  namesRank,
  namesSamples,
  namesSequence,
} from './text/headings.js';
import { quote, quoteList } from '../common/wording.js';

type Side = Orientation['samplesAs'];

const JUDGED_IDS = 500;
/** A table this narrow is taken to follow the custom of samples as columns, whatever its height. */
const FEW_COLUMNS = 10;

const SEQUENCE = /^[ACGTUN]{20,}$/i;
const FEATURE_ID =
  /^((z?otu|asv|esv|sv|denovo|feature|taxon|species|sp|seq)[\W_]*\d+|[\da-f]{32}$|[dkpcofgs]__)/i;
const SAMPLE_ID = /^(sample|[SED]R[RSX]\d{5}|SAM[NED])/i;

const opposite = (side: Side): Side => (side === 'rows' ? 'columns' : 'rows');

/** The one side for which `holds` is true of the IDs, if it is just one. */
function onlySide(matrix: Matrix, holds: (ids: string[]) => boolean): Side | undefined {
  const sides = (['rows', 'columns'] as const).filter((side) =>
    holds(matrix[side].ids.slice(0, JUDGED_IDS)),
  );
  return sides.length === 1 ? sides[0] : undefined;
}

function fromMetadata(matrix: Matrix, sheets: Records[]): Orientation | undefined {
  const side = onlySide(matrix, (ids) =>
    sheets.some((sheet) => Math.max(...matchCounts(sheet, ids, looseId)) > ids.length / 2),
  );
  return side && { samplesAs: side, reason: 'because their IDs are in the metadata' };
}

function fromHeader(matrix: Matrix): Orientation | undefined {
  const { corner = '', rows } = matrix;
  const sideLike = (pattern: RegExp) =>
    onlySide(matrix, (ids) => ids.filter((id) => pattern.test(id)).length > ids.length / 2);
  const heading = `because the IDs of the rows are headed ${quote(corner)}`;
  if (namesFeatures(corner) || namesLineage(corner) || namesRank(corner) || namesSequence(corner)) {
    return { samplesAs: 'columns', reason: heading };
  }
  // Before a corner that says "sample", which some people write to label the header itself.
  for (const [pattern, what] of [
    [SEQUENCE, 'by sequences'],
    [FEATURE_ID, 'like features'],
  ] as const) {
    const side = sideLike(pattern);
    if (side) return { samplesAs: opposite(side), reason: `because the ${side} are named ${what}` };
  }
  if (rows.annotations.some(({ name }) => namesLineage(name) || namesRank(name))) {
    if (!namesSamples(corner))
      return { samplesAs: 'columns', reason: 'because the rows have taxonomy' };
  }
  if (namesSamples(corner)) return { samplesAs: 'rows', reason: heading };
  const side = sideLike(SAMPLE_ID);
  return side && { samplesAs: side, reason: 'because they are named like samples' };
}

function chooseSide(
  matrix: Matrix,
  wanted: Side | undefined,
  metadata: Records[],
  remarks: Remarks,
): Side {
  const stated = matrix.orientation;
  if (wanted && stated && wanted !== stated.samplesAs) {
    remarks.warn(
      `--samples-as ${wanted} overrides the format, in which samples are ${stated.samplesAs}.`,
    );
  }
  const known = wanted
    ? { samplesAs: wanted, reason: 'as --samples-as says' }
    : (stated ?? fromMetadata(matrix, metadata) ?? fromHeader(matrix));
  const isWide = matrix.columns.ids.length > Math.max(FEW_COLUMNS, matrix.rows.ids.length);
  const side = known?.samplesAs ?? (isWide ? 'rows' : 'columns');
  remarks.note(`Samples are the ${side}, ${known?.reason ?? 'by a guess'}.`);
  if (!known) {
    remarks.warn(
      `That samples are the ${side} (${quote(matrix[side].ids[0] ?? '')}, …) is a guess from the ` +
        `shape of the table alone. Confirm it with --samples-as ${side}, or correct it with ` +
        `--samples-as ${opposite(side)}.`,
    );
  }
  return side;
}

/** Beside rows of samples people add columns such as age or depth, which look just like counts. */
function warnOfStrangers(ids: string[], remarks: Remarks): void {
  const strangers = ids.filter((id) => !SEQUENCE.test(id) && !FEATURE_ID.test(id));
  if (strangers.length === 0 || strangers.length > Math.min(FEW_COLUMNS, ids.length / 4)) return;
  remarks.warn(
    `Counted as features, though named unlike the rest: ${quoteList(strangers, FEW_COLUMNS)}. ` +
      'If these columns describe the samples, move them to the --metadata file.',
  );
}

/** Decides which side holds the samples, says so, and turns the table so that features are rows. */
export function orient(
  matrix: Matrix,
  clues: { samplesAs?: Side; metadata: Records[]; place: string },
  remarks: Remarks,
): Counts {
  const { rows, columns, cells } = matrix;
  const isLong = matrix.format === 'long';
  if (isLong && clues.samplesAs) {
    throw new InputError(
      `--samples-as does not apply to ${clues.place}, which is in long form. ` +
        'Head its columns sample, feature and count.',
    );
  }
  const side = isLong ? 'columns' : chooseSide(matrix, clues.samplesAs, clues.metadata, remarks);
  checkLimit('samples', matrix[side].ids.length, clues.place);
  if (side === 'columns') return { features: rows, samples: columns, cells };
  warnOfStrangers(columns.ids, remarks);
  return { features: columns, samples: rows, cells: transpose(cells, columns.ids.length) };
}
