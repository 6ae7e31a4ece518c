import { GUIDE, type Tuning } from '../../marginal/engine.js';
import { FORM } from '../../marginal/group-form.js';
import type { Layout, Range, SortedCells } from '../../marginal/layout.js';
import type { Gpu } from '../gpu.js';
import {
  groupSpans,
  longSpeciesSpans,
  packPieces,
  speciesSpans,
  speciesTiles,
  type PackedSpans,
  type Span,
} from './spans.js';
import { sumTree } from './sum-tree.js';

/** Makes buffers, and destroys them together. */
export class Buffers {
  private readonly all: GPUBuffer[] = [];

  constructor(private readonly gpu: Gpu) {}

  storage(label: string, contents: ArrayBufferView | number): GPUBuffer {
    return this.keep(this.gpu.storage(label, contents));
  }

  uniform(label: string, contents: ArrayBufferView | number): GPUBuffer {
    return this.keep(this.gpu.uniform(label, contents));
  }

  destroy(): void {
    for (const buffer of this.all) buffer.destroy();
  }

  private keep(buffer: GPUBuffer): GPUBuffer {
    this.all.push(buffer);
    return buffer;
  }
}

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
  outputs: GPUBuffer;
}

export interface SumLevel extends Piece {
  edges: GPUBuffer;
}

/** Partial sums in `rows` rows, and the tree that reduces them. */
export interface Reduction {
  rows: number;
  levels: SumLevel[];
}

/** The counts and the tuning on the device. All batches of chains share them. */
export class DeviceTable {
  readonly species: { large: boolean; isPrivate: boolean; pieces: SpanPiece[] }[];
  readonly long: Reduction & { pieces: SpanPiece[]; species: Piece };
  readonly groups: Reduction & { small: SpanPiece[]; large: SpanPiece[] };
  /** One row for each group, then one for each tile of species. */
  readonly totals: Reduction & { piece: Piece; tiles: GPUBuffer };
  readonly logExposure: GPUBuffer;
  readonly speciesTuning: GPUBuffer;
  readonly guides: GPUBuffer;
  readonly forms: GPUBuffer;
  probing = false;

  constructor(
    private readonly gpu: Gpu,
    private readonly buffers: Buffers,
    readonly layout: Layout,
    private readonly cellsPerPiece: number,
  ) {
    const { kinds, bySpecies, byGroup } = layout;
    const ofKind = (range: Range, large: boolean, isPrivate: boolean) => ({
      large,
      isPrivate,
      pieces: this.upload(bySpecies, speciesSpans(layout, range)),
    });
    this.species = [
      ofKind(kinds.privateSmall, false, true),
      ofKind(kinds.sharedSmall, false, false),
      ofKind(kinds.privateLarge, true, true),
      ofKind(kinds.sharedLarge, true, false),
    ];

    const long = longSpeciesSpans(layout);
    this.long = {
      rows: long.spans.length,
      levels: this.tree(long.lengths),
      pieces: this.upload(bySpecies, long.spans),
      species: this.piece(kinds.long.first, long.lengths.length),
    };

    const { spans, lengths } = groupSpans(layout);
    const isSmall = (span: Span) => span.first < byGroup.firstLarge[span.owner];
    this.groups = {
      rows: spans.length,
      levels: this.tree(lengths),
      small: this.upload(byGroup, spans.filter(isSmall)),
      large: this.upload(
        byGroup,
        spans.filter((span) => !isSmall(span)),
      ),
    };

    const tiles = speciesTiles(layout);
    this.totals = {
      rows: layout.groups + tiles.length,
      levels: this.tree([layout.groups + tiles.length]),
      piece: this.piece(0, tiles.length, layout.groups, layout.species),
      tiles: buffers.storage('tiles', Uint32Array.from(tiles.flat())),
    };

    this.logExposure = buffers.storage('log exposure', Float32Array.from(layout.logExposure));
    this.speciesTuning = buffers.storage('species tuning', 8 * layout.species);
    this.guides = buffers.storage('guides', 4 * GUIDE.stride * layout.groups);
    this.forms = buffers.storage('forms', 4 * FORM.stride * layout.groups);
  }

  tune({ species, groups }: Tuning): void {
    if (species) this.gpu.write(this.speciesTuning, species);
    if (groups) {
      this.gpu.write(this.guides, groups.guides);
      this.gpu.write(this.forms, groups.forms);
      this.probing = groups.probing;
    }
  }

  private piece(first: number, size: number, output = 0, work = size): Piece {
    const uniform = this.buffers.uniform('piece', Uint32Array.of(first, size, output));
    return { size, work, uniform };
  }

  private tree(lengths: readonly number[]): SumLevel[] {
    return sumTree(lengths).map((edges) => ({
      ...this.piece(0, edges.length / 2),
      edges: this.buffers.storage('edges of sums', edges),
    }));
  }

  private upload(rows: SortedCells, spans: Span[]): SpanPiece[] {
    return Array.from(packPieces(rows, spans, this.cellsPerPiece), (packed: PackedSpans) => ({
      ...this.piece(packed.firstOwner, packed.outputs.length, packed.firstOutput, packed.work),
      spans: this.buffers.storage('spans', packed.spans),
      cells: this.buffers.storage('cells', packed.cells),
      outputs: this.buffers.storage('rows of partial sums', packed.outputs),
    }));
  }
}
