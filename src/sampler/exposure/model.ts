// Within a group, γ_ij ∝ exp(V_i'β), scaled so that the exposures sum to M_j. The group's level
// is what θ_j and ζ_j describe, so β is told only by how a group's reads fall on its samples:
// a multinomial, whatever the species and their rates.

import { InputError } from '../../common/errors.js';
import type { FitSettings } from '../../run/types.js';
import { columnSums } from '../../table/sparse.js';
import type { GroupedCounts, Study } from '../../table/types.js';
import { counted, quote, quoteList } from '../../common/wording.js';
import { designMatrix, designOf, numberedCategories, type Design } from '../../formula/design.js';
import { sampleFrame } from '../../formula/frame.js';
import { centred, checkIndependent, columnUnits } from '../../formula/standardise.js';

const FLAG = '--exposure-formula';

export type ExposureSettings = Pick<
  FitSettings,
  'exposure' | 'exposureFormula' | 'exposureScope' | 'exposureNoise'
>;

/** The samples of one group. */
export interface GroupSamples {
  reads: Float64Array;
  /** The log of a known factor of each exposure. */
  offsets: Float64Array;
  /** The design, one array per column. */
  matrix: Float64Array[];
}

/** A parameter as it appears in draws.csv. */
export interface ExposureParameter {
  name: string;
  group?: string;
  /** A column of the design, or `(noise)`. */
  term: string;
}

/** Groups that share coefficients. Its parameters are β, and then the noise if there is any. */
export interface Block {
  groups: GroupSamples[];
  parameters: ExposureParameter[];
}

export interface ExposureModel {
  design: Design;
  units: number[];
  noise: boolean;
  /** The metadata column that holds the known factors, if there is one. */
  offsetColumn?: string;
  groups: GroupSamples[];
  /** One for all groups, or one for each. */
  blocks: Block[];
  warnings: string[];
}

export const NOISE_TERM = '(noise)';

export function exposureModel(
  { study, counts }: { study: Study; counts: GroupedCounts },
  { exposure, exposureFormula = '', exposureScope, exposureNoise = false }: ExposureSettings,
): ExposureModel {
  const frame = sampleFrame(study, FLAG);
  const design = designOf(exposureFormula, frame);
  const matrix = designMatrix(design, frame);
  const isColumn = exposure !== 'depth' && exposure !== 'equal' && Number.isNaN(Number(exposure));
  const reads = columnSums(study.table.cells, frame.ids.length);
  const offsets = counts.sampleExposure.map((known) => (isColumn ? Math.log(known) : 0));
  const groups = counts.groupNames.map((_, group): GroupSamples => {
    const own = (values: Float64Array) => values.filter((_, i) => counts.sampleGroup[i] === group);
    return { reads: own(reads), offsets: own(offsets), matrix: matrix.map(own) };
  });

  requireIdentified(design, groups);
  const block = (members: GroupSamples[], j?: number): Block => ({
    groups: members,
    parameters: nameParameters(design, exposureNoise, counts.groupNames, j),
  });
  if (exposureScope === 'group') {
    groups.forEach((group, j) => requireIdentifiedAlone(design, group, counts.groupNames[j]));
  }
  return {
    design,
    units: columnUnits(design, matrix),
    noise: exposureNoise,
    offsetColumn: isColumn ? String(exposure) : undefined,
    groups,
    blocks: exposureScope === 'group' ? groups.map((own, j) => block([own], j)) : [block(groups)],
    warnings: numberedCategories(design, frame),
  };
}

function nameParameters(design: Design, noise: boolean, groupNames: string[], j?: number) {
  const group = j === undefined ? undefined : groupNames[j];
  const parameters = design.columns.map(({ name: term }, k): ExposureParameter => {
    return { name: j === undefined ? `beta[${k + 1}]` : `beta[${j + 1},${k + 1}]`, group, term };
  });
  const name = j === undefined ? 'depth_noise' : `depth_noise[${j + 1}]`;
  return noise ? [...parameters, { name, group, term: NOISE_TERM }] : parameters;
}

/** The columns less their group means: the part of them that the data can speak to. */
function withinGroups(design: Design, groups: GroupSamples[]): Float64Array[] {
  return design.columns.map((_, k) =>
    Float64Array.from(groups.flatMap(({ matrix }) => [...centred(matrix[k])])),
  );
}

function constantColumns(design: Design, within: Float64Array[]): string[] {
  return design.columns.filter((_, k) => within[k].every((x) => x === 0)).map(({ name }) => name);
}

function requireIdentified(design: Design, groups: GroupSamples[]): void {
  if (groups.every(({ reads }) => reads.length === 1)) {
    throw new InputError(
      `${FLAG}: every sample is a group of its own, so every term is constant within every group ` +
        "and cannot be identified: a group's theta and zeta absorb any factor that its samples " +
        'share. Pool replicate samples with --group-by.',
    );
  }
  const within = withinGroups(design, groups);
  const constant = constantColumns(design, within);
  if (constant.length > 0) {
    throw new InputError(
      `${FLAG}: ${quoteList(constant)} is constant within every group, so it cannot be ` +
        "identified: a group's theta and zeta absorb any factor that its samples share, and only " +
        'differences between samples of one group show an effect on exposure. Drop the term; ' +
        '`phibp effects` takes group-level covariates.',
    );
  }
  checkIndependent(design, within, FLAG, ' within groups');
}

function requireIdentifiedAlone(design: Design, group: GroupSamples, name: string): void {
  const within = withinGroups(design, [group]);
  const constant = constantColumns(design, within);
  const where = ` within the group ${quote(name)}`;
  const cure = 'Use --exposure-scope shared, or drop a term.';
  if (constant.length > 0) {
    throw new InputError(
      `${FLAG}: ${quoteList(constant)} is constant${where}, so that group's own coefficient ` +
        `cannot be identified. ${cure}`,
    );
  }
  if (group.reads.length <= within.length) {
    throw new InputError(
      `${FLAG}: ${counted(within.length, 'coefficient')} cannot be identified from the ` +
        `${counted(group.reads.length, 'sample')}${where}. ${cure}`,
    );
  }
  checkIndependent(design, within, FLAG, where);
}

/** log γ_ij, up to a constant of the group. */
export function logExposures({ offsets, matrix }: GroupSamples, beta: ArrayLike<number>) {
  const logs = offsets.slice();
  matrix.forEach((column, k) => {
    for (let i = 0; i < logs.length; i++) logs[i] += beta[k] * column[i];
  });
  return logs;
}
