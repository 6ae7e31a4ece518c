// A row's covariates are the mean of those of its clusters. A formula holds fitness in one form
// t(S), such as log S, so every column of the design is linear in it: base + Σ slope · t(S).

import { InputError } from '../common/errors.js';
import { mean } from '../numeric/summary.js';
import type { Run } from '../run/types.js';
import { counted, quoteList } from '../common/wording.js';
import { codeVariables, learnDesign, multiplyOut, type Design } from '../formula/design.js';
import type { Term, Variable } from '../formula/parse.js';
import { centred, checkIndependent, columnUnits } from '../formula/standardise.js';
import type { Clusters } from '../run/strains.js';
import { groupRates } from '../posterior/strain-fitness.js';
import { FITNESS_COLUMNS, memberFrame, type Member } from './frames.js';
import type { TraitTable } from './read.js';

/** A gamma variate of a tiny shape can underflow, and its log must stay finite. */
const LEAST_FITNESS = 1e-300;

/** Sampling uses columns that are less `centres` and divided by `units`. */
export interface TraitDesign {
  design: Design;
  members: Member[];
  /** By column, then row: the part that does not depend on fitness. */
  base: Float64Array[];
  /** By column, then member: what one unit of t(S) adds to the member's row. */
  slopes: Float64Array[];
  centres: number[];
  units: number[];
  /** t(S) for a cluster of the given group. */
  transform(fitness: number, group: number): number;
}

function fitnessVariable(terms: Term[]): Variable {
  const forms = [...new Set(terms.flat())].filter(({ column }) => FITNESS_COLUMNS.includes(column));
  if (forms.length === 1 && !forms[0].factor) return forms[0];
  const found = forms.length > 1 ? `, not as ${quoteList(forms.map(({ label }) => label))}` : '';
  throw new InputError(
    `--formula must hold fitness as a number in exactly one form${found}. Use fitness, ` +
      'log(fitness) or log(relative_fitness); it may appear in interactions too.',
  );
}

/** Adds each member's value, times its weight, to its row. */
export function addToRows(
  sums: Float64Array,
  members: readonly Member[],
  values: Float64Array,
  weights: Float64Array,
): Float64Array {
  for (let m = 0; m < members.length; m++) sums[members[m].row] += values[m] * weights[m];
  return sums;
}

export function traitDesign(run: Run, { cells }: Clusters, table: TraitTable, terms: Term[]) {
  const variable = fitnessVariable(terms);
  const members = table.rows.flatMap((own, row) =>
    own.cells.map((cell) => ({ row, group: cells.column[cell], reads: cells.count[cell] })),
  );
  const divisors = groupRates(run).map((rate) => (variable.column === 'fitness' ? 1 : rate));
  const plain = members.map(
    ({ group, reads }) => reads / run.counts.exposure[group] / divisors[group],
  );
  const frame = memberFrame(run, table, members, plain);
  const design = learnDesign(terms, frame);
  requireRows(design, table);

  const coded = codeVariables(design, frame);
  const matrixAt = (value: number) => {
    const fixed = new Map(coded).set(variable.label, new Float64Array(members.length).fill(value));
    return multiplyOut(design, fixed, members.length);
  };
  const shares = Float64Array.from(members, ({ row }) => 1 / table.rows[row].cells.length);
  const rowMeans = (column: Float64Array) =>
    addToRows(new Float64Array(table.rows.length), members, column, shares);
  const typical = multiplyOut(design, coded, members.length).map(rowMeans);
  checkIndependent(design, typical.map(centred), '--formula');

  const [centres, units] = [typical.map(mean), columnUnits(design, typical)];
  const [atZero, atOne] = [matrixAt(0), matrixAt(1)];
  const coding = design.codings.find((candidate) => candidate.variable === variable);
  const form = coding?.kind === 'numeric' ? coding.transform : Number;
  return {
    design,
    members,
    base: atZero.map((column, k) => rowMeans(column).map((x) => (x - centres[k]) / units[k])),
    slopes: atOne.map((column, k) =>
      column.map((x, m) => ((x - atZero[k][m]) * shares[m]) / units[k]),
    ),
    centres,
    units,
    transform: (fitness, group) => form(Math.max(fitness / divisors[group], LEAST_FITNESS)),
  } satisfies TraitDesign;
}

function requireRows({ columns }: Design, { place, rows }: TraitTable): void {
  if (rows.length > columns.length + 1) return;
  throw new InputError(
    `${place} gives ${counted(rows.length, 'usable value')} of the trait, too few for ` +
      `${counted(columns.length + 1, 'coefficient')}. Add strains, or drop a term.`,
  );
}
