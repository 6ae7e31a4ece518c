import { GUIDE, type Tuning } from '../engine.js';
import { FORM } from '../group-form.js';
import type { Layout } from '../layout.js';
import type { Gpu } from '../../../../device/gpu.js';
import {
  cut,
  groupSpans,
  longSpeciesSpans,
  SPECIES_TILE,
  speciesSpans,
  speciesTiles,
} from './spans.js';
import { FAN_IN } from './sum-tree.js';
import type { Buffers } from './buffers.js';
import { Pieces, type Piece, type SpanPiece, type SumLevel } from './pieces.js';

/** Partial sums in `rows` rows, and the tree that reduces them. */
export interface Reduction {
  rows: number;
  levels: SumLevel[];
}

/**
 * Rows of the rates' totals that the host and each group may add for themselves, which saves a
 * dispatch. They stay smaller than the groups' scores, and few where groups or chains are many.
 */
function mostLastRows(groups: number, chains: number): number {
  return Math.min(FAN_IN, 8 * groups, 2048 / Math.max(groups, chains));
}

/** The counts and the tuning on the device. All batches of chains share them. */
export class DeviceTable {
  readonly species: { large: boolean; pieces: SpanPiece[] }[];
  readonly long: Reduction & { pieces: SpanPiece[]; species: Piece };
  readonly groups: Reduction & { large: boolean; pieces: SpanPiece[] };
  /** One row for each group, then one for each tile of species. The levels leave `lastRows`. */
  readonly totals: Reduction & { pieces: (Piece & { tiles: GPUBuffer })[]; lastRows: number };
  readonly logExposure: GPUBuffer;
  readonly speciesTuning: GPUBuffer;
  readonly guides: GPUBuffer;
  readonly forms: GPUBuffer;
  probing = false;

  constructor(
    private readonly gpu: Gpu,
    buffers: Buffers,
    readonly layout: Layout,
    cellsPerPiece: number,
    /** In all batches together, so that the draws do not depend on the split. */
    chains: number,
  ) {
    const make = new Pieces(buffers, cellsPerPiece);
    const { kinds, bySpecies, byGroup } = layout;
    const upTo = (first: number, end: number) =>
      make.upload(bySpecies, speciesSpans(layout, { first, end }));
    this.species = [
      { large: false, pieces: upTo(kinds.privateSmall.first, kinds.sharedSmall.end) },
      { large: true, pieces: upTo(kinds.privateLarge.first, kinds.sharedLarge.end) },
    ];

    const long = longSpeciesSpans(layout);
    this.long = {
      rows: long.spans.length,
      levels: make.tree(long.lengths).levels,
      pieces: make.upload(bySpecies, long.spans),
      species: make.piece(kinds.long.first, long.lengths.length),
    };

    const { spans, lengths } = groupSpans(layout);
    this.groups = {
      rows: spans.length,
      levels: make.tree(lengths).levels,
      large: spans.some(({ large }) => large.end > large.first),
      pieces: make.upload(byGroup, spans),
    };

    const tiles = speciesTiles(layout);
    const rows = layout.groups + tiles.length;
    const { levels, left } = make.tree([rows], mostLastRows(layout.groups, chains));
    this.totals = {
      rows,
      levels,
      lastRows: left[0],
      pieces: Array.from(
        cut({ first: 0, end: tiles.length }, Math.ceil(cellsPerPiece / SPECIES_TILE)),
        ({ first, end }) => ({
          ...make.piece(0, end - first, layout.groups + first, SPECIES_TILE * (end - first)),
          tiles: buffers.storage('tiles', Uint32Array.from(tiles.slice(first, end).flat())),
        }),
      ),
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
}
