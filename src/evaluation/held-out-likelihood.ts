import gammaln from '@stdlib/math-base-special-gammaln';
import { marginalLogLikelihood, type GroupTotals } from '../model/likelihood.js';
import type { Hyperparameters } from '../model/parameters.js';
import { SparseBuilder } from '../table/sparse.js';
import type { SparseCounts } from '../table/types.js';
import { filterTerms } from './filter-terms.js';

function addTables(tables: readonly SparseCounts[], rows: number, columns: number): SparseCounts {
  const total = new SparseBuilder();
  for (const { start, column, count } of tables) {
    for (let l = 0; l < start.length - 1; l++) {
      for (let cell = start[l]; cell < start[l + 1]; cell++)
        total.add(l, column[cell], count[cell]);
    }
  }
  return total.build(rows, columns);
}

/** log Π M_j^n / n! over the cells. Three of these make up the binomial terms. */
function logCountFactor({ cells, exposure }: GroupTotals): number {
  let sum = 0;
  for (let cell = 0; cell < cells.count.length; cell++) {
    const n = cells.count[cell];
    sum += n * Math.log(exposure[cells.column[cell]]) - gammaln(n + 1);
  }
  return sum;
}

/**
 * log P(test | train, φ) as a function of φ. The rows of `test` are those of `train` and then the
 * r* new species. With r′ = r + r*, it is
 *
 *     log[r′! L(train + test; M + m)] − log[r! L(train; M)] − log r*!
 *       + Σ log Binomial(test | train + test, m / (M + m)),
 *
 * and under a filter the log chance that it left `train` of those reads.
 */
export function heldOutLogLikelihood(
  train: GroupTotals,
  test: GroupTotals,
): (hyperparameters: Hyperparameters) => number {
  const known = train.cells.start.length - 1;
  const all = test.cells.start.length - 1;
  const both = {
    cells: addTables([train.cells, test.cells], all, train.exposure.length),
    exposure: Array.from(train.exposure, (exposure, j) => exposure + test.exposure[j]),
    habitats: train.habitats,
  };
  const binomials = logCountFactor(train) + logCountFactor(test) - logCountFactor(both);
  const orderings = gammaln(all + 1) - gammaln(known + 1) - gammaln(all - known + 1);
  const filtered = filterTerms(train, both);
  return (values) =>
    marginalLogLikelihood(both, values) -
    marginalLogLikelihood(train, values) +
    binomials +
    orderings +
    (values.detection ? filtered(values.detection) : 0);
}
