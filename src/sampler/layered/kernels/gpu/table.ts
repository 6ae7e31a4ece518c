import type { Gpu } from '../../../../device/gpu.js';
import type { Buffers } from '../../../marginal/kernels/gpu/buffers.js';
import { Pieces, type SpanPiece, type SumLevel } from '../../../marginal/kernels/gpu/pieces.js';
import { cut, groupSpans, speciesSpans } from '../../../marginal/kernels/gpu/spans.js';
import type { LayeredLayout } from '../layout.js';

/** Rows that one lane tallies or carries. */
const TILE = 128;

/** `Row` of records.wgsl. */
export const ROW_WORDS = 8;

/** Each habitat's populations in tiles, and then the species if they have rows of their own. */
export function tilesOf({ ofHabitat, habitats, hasHabitats, rows }: LayeredLayout) {
  const edges = [...ofHabitat.start, ...(hasHabitats ? [rows] : [])];
  const lists = edges.slice(1).map((end, k) => [...cut({ first: edges[k], end }, TILE)]);
  const lengths = lists.map(({ length }) => length);
  return {
    ranges: Uint32Array.from(lists.flat().flatMap(({ first, end }) => [first, end])),
    lengths,
    ofPopulations: lengths.slice(0, habitats).reduce((sum, length) => sum + length),
  };
}

function packRows(layout: LayeredLayout): Float32Array {
  const { cells, speciesOf, ofSpecies, hasHabitats } = layout;
  const floats = new Float32Array(ROW_WORDS * layout.rows);
  const words = new Uint32Array(floats.buffer);
  for (let row = 0, at = 0; row < layout.rows; row++, at += ROW_WORDS) {
    const isPopulation = row < cells.species;
    const l = isPopulation ? speciesOf[row] : row - cells.species;
    floats[at + 2] = layout.cellsOf[row];
    if (isPopulation) {
      floats[at + 3] = layout.logCount[row];
      words[at + 4] = layout.habitatOf[row];
    }
    words[at + 5] = hasHabitats ? cells.species + l : row;
    words[at + 6] = ofSpecies.start[l];
    words[at + 7] = ofSpecies.start[l + 1];
  }
  return floats;
}

/** The counts and the tuning on the device. All batches of chains share them. */
export class DeviceTable {
  readonly make: Pieces;
  readonly populations: { large: boolean; pieces: SpanPiece[] }[];
  /** Partial sums of the groups' spans come first, then those of the habitats' tiles. */
  readonly scores: { pieces: SpanPiece[]; spans: number; rows: number; levels: SumLevel[] };
  readonly tallies: { rows: number; levels: SumLevel[] };
  readonly rows: GPUBuffer;
  readonly tiles: GPUBuffer;
  readonly listed: GPUBuffer;
  readonly members: GPUBuffer;
  readonly ofSpecies: GPUBuffer;
  private readonly packedRows: Float32Array;

  constructor(
    private readonly gpu: Gpu,
    buffers: Buffers,
    readonly layout: LayeredLayout,
    cellsPerPiece: number,
  ) {
    const { cells, habitats, members } = layout;
    const make = (this.make = new Pieces(buffers, cellsPerPiece));
    const edges = [0, cells.kinds.sharedSmall.end, cells.species];
    this.populations = [false, true].map((large, i) => {
      const spans = speciesSpans(cells, { first: edges[i], end: edges[i + 1] });
      return { large, pieces: make.upload(cells.bySpecies, spans) };
    });

    const { spans, lengths } = groupSpans(cells);
    const tiles = tilesOf(layout);
    this.scores = {
      pieces: make.upload(cells.byGroup, spans),
      spans: spans.length,
      rows: spans.length + tiles.ofPopulations,
      levels: make.tree([...lengths, ...tiles.lengths.slice(0, habitats)]),
    };
    this.tallies = { rows: tiles.ranges.length / 2, levels: make.tree(tiles.lengths) };

    this.packedRows = packRows(layout);
    const words = new Uint32Array(this.packedRows.buffer);
    const listed = new Uint32Array(2 * layout.rows);
    for (let i = 0; i < layout.rows; i++) {
      listed[2 * i] = i < cells.species ? layout.ofHabitat.items[i] : i;
      listed[2 * i + 1] = words[ROW_WORDS * listed[2 * i] + 5];
    }
    const ends = Array.from(members.start, (at) => habitats + 1 + at);
    this.rows = buffers.storage('rows', this.packedRows);
    this.tiles = buffers.storage('tiles', tiles.ranges);
    this.listed = buffers.storage('rows by habitat', listed);
    this.members = buffers.storage('members', Uint32Array.from([...ends, ...members.items]));
    this.ofSpecies = buffers.storage('populations by species', layout.ofSpecies.items);
  }

  tune(moments: Float32Array): void {
    for (let row = 0; row < this.layout.rows; row++) {
      this.packedRows[ROW_WORDS * row] = moments[2 * row];
      this.packedRows[ROW_WORDS * row + 1] = moments[2 * row + 1];
    }
    this.gpu.write(this.rows, this.packedRows);
  }
}
