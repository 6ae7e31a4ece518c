import { placesOf } from '../../common/places.js';
import { InputError } from '../../common/errors.js';
import { counted, quote, quoteList } from '../../common/wording.js';
import type { Design } from '../../formula/design.js';
import { completeColumn } from '../../table/columns.js';
import type { Study } from '../../table/types.js';

const FLAG = '--subject';
/** With fewer subjects than this to spare, only the largest effects can be found. */
const FEW_SUBJECTS = 4;

export interface Subjects {
  /** The samples of each subject. Absent if no subject has two. */
  members?: Uint32Array[];
  notes: string[];
  warnings: string[];
}

/** Refuses a design whose effects cannot be told from those of the subjects. */
export function gatherSubjects(
  study: Study,
  column: string,
  design: Design,
  matrix: readonly Float64Array[],
): Subjects {
  const members = [...placesOf(completeColumn(study, column, FLAG)).values()];
  if (members.length === study.table.sampleIds.length) {
    const note = `Every sample has its own ${quote(column)}, so samples are taken as independent.`;
    return { notes: [note], warnings: [] };
  }
  if (members.length === 1) {
    throw new InputError(
      `${FLAG}: every sample has the same ${quote(column)}. Name a column that tells subjects ` +
        'apart, or give --no-subject.',
    );
  }
  const isBetween = (values: Float64Array) =>
    members.every((own) => own.every((sample) => values[sample] === values[own[0]]));
  const names = (between: boolean) =>
    design.columns.filter((_, k) => isBetween(matrix[k]) === between).map(({ name }) => name);
  const [between, within] = [names(true), names(false)];
  const subjects = counted(members.length, 'subject');
  const spare = members.length - 1 - between.length;
  if (spare < 1) {
    throw new InputError(
      `${FLAG}: ${quoteList(between)} cannot be told from chance differences between the ` +
        `${subjects} of ${quote(column)}. Drop a term that is constant within subjects.`,
    );
  }
  const notes = [
    `Each species has a random intercept for each of the ${subjects} of ${quote(column)}.`,
    ...(between.length > 0 ? [`Varying only between subjects: ${quoteList(between)}.`] : []),
    ...(within.length > 0 ? [`Varying within subjects: ${quoteList(within)}.`] : []),
  ];
  const few = `Conclusions about subjects in general rest on only ${subjects}, so they are rough.`;
  return {
    members: members.map((own) => Uint32Array.from(own)),
    notes,
    warnings: spare < FEW_SUBJECTS ? [few] : [],
  };
}
