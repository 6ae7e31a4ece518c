import { InputError } from '../common/errors.js';
import { mean } from '../numeric/summary.js';
import { classCautions } from '../table/columns.js';
import { columnSums } from '../table/sparse.js';
import type { CountTable, GroupedCounts, Study } from '../table/types.js';
import { counted, quoteList } from '../common/wording.js';
import {
  codeVariables,
  describeDesign,
  learnDesign,
  mixedFormula,
  multiplyOut,
  numberedCategories,
  type Design,
} from '../formula/design.js';
import { sampleFrame } from '../formula/frame.js';
import { centred, checkIndependent, columnUnits } from '../formula/standardise.js';
import { dot } from '../numeric/linear.js';
import { MOST_EFFECTS } from './layout.js';
import { repeatWarning } from '../formula/repeats.js';
import { buildRows, type Rows } from './rows.js';
import { gatherSubjects, type Subjects } from './subjects/members.js';
import type { EffectsSettings } from './types.js';

const FLAG = '--formula';
/** A correlation of log depth with a column, above which presence may only reflect depth. */
const DEPTH_CORRELATION = 0.3;

const MEANING = {
  counts:
    "Effects are natural-log fold changes in a species' share of a sample's total reads, not in " +
    'its absolute abundance: when one species blooms, the shares of all others fall.',
  presence:
    'Effects are log odds ratios of detecting a species, which depends on its share of the total ' +
    'reads and on how deeply a sample was read.',
};

/** The design that all species share. Sampling uses columns that are centred and divided by `units`. */
export interface Regression {
  rows: Rows;
  /** The samples of each subject, if some are repeated. */
  subjects?: Uint32Array[];
  terms: string[];
  centres: number[];
  units: number[];
  /** Whether a sample has the levels that a column compares: its own, or the reference. */
  isCompared(column: number, sample: number): boolean;
  notes: string[];
  warnings: string[];
}

/** A regression, and the species that it is fitted to. */
export interface Job {
  table: CountTable;
  regression: Regression;
  settings: EffectsSettings;
  features: readonly number[];
}

export function setUpRegression(
  study: Study,
  counts: GroupedCounts | undefined,
  { formula, family, subject }: EffectsSettings,
): Regression {
  const depths = columnSums(study.table.cells, study.table.sampleIds.length);
  const frame = sampleFrame(study, FLAG, new Map([['depth', depths]]));
  const design = learnDesign(mixedFormula(formula, FLAG).terms, frame);
  if (design.columns.length > MOST_EFFECTS) {
    throw new InputError(
      `${FLAG} makes ${design.columns.length} effects per species, and the most is ${MOST_EFFECTS}. ` +
        'Drop a term, merge levels, or fit a subset of the samples.',
    );
  }
  const coded = codeVariables(design, frame);
  const matrix = multiplyOut(design, coded, depths.length);
  const units = columnUnits(design, matrix);
  const standard = matrix.map((column, k) => centred(column).map((value) => value / units[k]));
  checkIndependent(design, standard, FLAG);

  const used = design.codings.map(({ variable }) => variable.column);
  const subjects: Subjects =
    subject === undefined
      ? { notes: [], warnings: independenceWarning(study, counts, design, standard) }
      : gatherSubjects(study, subject, design, standard);
  const logDepths = depths.map(Math.log);
  const offsets = family === 'counts' ? logDepths : new Float64Array(depths.length);
  return {
    rows: buildRows(family, standard, offsets),
    subjects: subjects.members,
    terms: design.columns.map(({ name }) => name),
    centres: matrix.map(mean),
    units,
    isCompared: (column, sample) =>
      design.columns[column].parts.every(
        ({ label, level }) =>
          level === undefined || [0, level].includes(coded.get(label)?.[sample] ?? 0),
      ),
    notes: [...describeDesign(design), ...subjects.notes, MEANING[family]],
    warnings: [
      ...numberedCategories(design, frame),
      ...(family === 'presence' ? depthWarning(design, standard, centred(logDepths)) : []),
      ...[...used, subject ?? ''].flatMap((name) => classCautions(study, name)),
      ...subjects.warnings,
    ],
  };
}

function depthWarning(design: Design, matrix: Float64Array[], logDepths: Float64Array): string[] {
  if (design.codings.some(({ variable }) => variable.column === 'depth')) return [];
  const tied = design.columns.filter((_, k) => {
    const lengths = Math.sqrt(dot(matrix[k], matrix[k]) * dot(logDepths, logDepths));
    return Math.abs(dot(matrix[k], logDepths)) > DEPTH_CORRELATION * lengths;
  });
  if (tied.length === 0) return [];
  return [
    `Sequencing depth differs with ${quoteList(tied.map(({ name }) => name))}, and deeper samples ` +
      'show more species. Add log(depth) to the formula to allow for that.',
  ];
}

function independenceWarning(
  study: Study,
  counts: GroupedCounts | undefined,
  design: Design,
  matrix: Float64Array[],
): string[] {
  const ofGroups = counts ? replicateWarning(design, matrix, counts) : [];
  const used = design.codings.map(({ variable }) => variable.column);
  return ofGroups.length > 0 ? ofGroups : repeatWarning(study, used, matrix);
}

/** A group-level covariate has as many replicates as there are groups, not samples. */
function replicateWarning(
  design: Design,
  matrix: Float64Array[],
  { sampleGroup, groupNames }: GroupedCounts,
): string[] {
  const firsts = groupNames.map((_, group) => sampleGroup.indexOf(group));
  const groupLevel = design.columns.filter((_, k) =>
    matrix[k].every((value, sample) => value === matrix[k][firsts[sampleGroup[sample]]]),
  );
  const pooled = groupNames.length < sampleGroup.length;
  if (!pooled || groupLevel.length === 0 || groupNames.length <= groupLevel.length + 1) return [];
  return [
    `${quoteList(groupLevel.map(({ name }) => name))} only varies between the run's ` +
      `${counted(groupNames.length, 'group')}, but every sample counts as a replicate. If samples ` +
      'of one group are more alike than the formula explains, these intervals are too narrow. ' +
      'Name the column of the groups with --subject.',
  ];
}
