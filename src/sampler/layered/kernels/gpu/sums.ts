// A sum over runs of rows. The device adds until few rows are left, and the host adds those, which
// costs less than a dispatch.
import { sum } from '../../../../numeric/summary.js';
import type { Pieces, SumLevel } from '../../../marginal/kernels/gpu/pieces.js';

/** The limit leaves the chains out, so that a sum does not depend on its batch. */
const FEW_ROWS = 1024;

export class Sums {
  readonly levels: SumLevel[];
  /** The rows that the device leaves, in all and of each run. */
  readonly rows: number;
  private readonly lengths: readonly number[];

  /** A row has `width` vec4s for each chain. The device adds all wide rows, so the self-check sees it add. */
  constructor(
    make: Pieces,
    lengths: readonly number[],
    readonly width = 1,
  ) {
    const { levels, left } = make.tree(lengths, width === 1 ? FEW_ROWS : undefined);
    this.levels = levels;
    this.lengths = left;
    this.rows = sum(left);
  }

  /** One row for each run, from the rows that were read. */
  finish(read: Float32Array, chains: number): Float32Array {
    const { lengths } = this;
    const size = 4 * this.width * chains;
    const sums = new Float32Array(size * lengths.length);
    for (let run = 0, from = 0; run < lengths.length; from += size * lengths[run++]) {
      for (let i = 0; i < size; i++) {
        let total = 0;
        for (let row = 0; row < lengths[run]; row++) total += read[from + size * row + i];
        sums[size * run + i] = total;
      }
    }
    return sums;
  }
}
