import type { SortedCells } from '../layout.js';
import type { Buffers } from './buffers.js';
import { packPieces, type Span } from './spans.js';
import { sumTree } from './sum-tree.js';

/** The items of one dispatch, with `Piece` of batch.wgsl. */
export interface Piece {
  size: number;
  /** Cells, or items where there are none: the measure of a submission's length. */
  work: number;
  uniform: GPUBuffer;
}

export interface SpanPiece extends Piece {
  spans: GPUBuffer;
  cells: GPUBuffer;
}

export interface SumLevel extends Piece {
  edges: GPUBuffer;
}

/** Puts the descriptions of dispatches on the device. */
export class Pieces {
  constructor(
    private readonly buffers: Buffers,
    private readonly cellsPerPiece: number,
  ) {}

  piece(first: number, size: number, output = 0, work = size): Piece {
    const uniform = this.buffers.uniform('piece', Uint32Array.of(first, size, output));
    return { size, work, uniform };
  }

  /** The dispatches of `sumTree`, and the rows that they leave of each run. */
  tree(lengths: readonly number[], fewRows?: number) {
    const { levels, left } = sumTree(lengths, fewRows);
    const upload = (edges: Uint32Array): SumLevel => ({
      ...this.piece(0, edges.length / 2),
      edges: this.buffers.storage('edges of sums', edges),
    });
    return { levels: levels.map(upload), left };
  }

  upload(rows: SortedCells, spans: Span[]): SpanPiece[] {
    return Array.from(packPieces(rows, spans, this.cellsPerPiece), (packed) => ({
      ...this.piece(
        spans[packed.first].owner,
        packed.end - packed.first,
        packed.first,
        packed.work,
      ),
      spans: this.buffers.storage('spans', packed.spans),
      cells: this.buffers.storage('cells', packed.cells),
    }));
  }
}
