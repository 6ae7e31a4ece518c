import type { Gpu } from '../../../../device/gpu.js';
import type { Buffers } from '../../../marginal/kernels/gpu/buffers.js';
import { Pieces, type SpanPiece } from '../../../marginal/kernels/gpu/pieces.js';
import { cut, groupSpans, speciesSpan } from '../../../marginal/kernels/gpu/spans.js';
import { balance } from '../../../marginal/kernels/layout.js';
import { listOf, type LayeredLayout } from '../layout.js';
import { talliedLists } from '../tallied.js';
import type { Variant } from './kernels.js';
import { aimAt, groupsOf } from '../aim.js';
import { Sums } from './sums.js';
import { TALLY } from '../engine.js';

/** Rows that one lane tallies. */
const TILE = 128;

/** `Row` of records.wgsl. */
export const ROW_WORDS = 8;

/** The tallied lists end to end, as tally.wgsl reads them, and their tiles. */
export function tilesOf(layout: LayeredLayout) {
  const lists = talliedLists(layout);
  const listed = new Uint32Array(2 * lists.reduce((sum, { rows }) => sum + rows.length, 0));
  let end = 0;
  const tiles = lists.map(({ rows, bySpecies }) => {
    for (const row of rows) {
      listed[2 * end] = row;
      listed[2 * end++ + 1] = bySpecies ? layout.cells.species + layout.speciesOf[row] : row;
    }
    return [...cut({ first: end - rows.length, end }, TILE)];
  });
  const ranges = Uint32Array.from(tiles.flat().flatMap(({ first, end }) => [first, end]));
  return { listed, ranges, lengths: tiles.map(({ length }) => length) };
}

function packRows(layout: LayeredLayout): Float32Array {
  const { cells, speciesOf, ofSpecies, hasHabitats } = layout;
  const floats = new Float32Array(ROW_WORDS * layout.rows);
  const words = new Uint32Array(floats.buffer);
  for (let row = 0, at = 0; row < layout.rows; row++, at += ROW_WORDS) {
    const isPopulation = row < cells.species;
    const l = isPopulation ? speciesOf[row] : row - cells.species;
    floats[at + 2] = layout.cellsOf[row];
    floats[at + 3] = isPopulation ? layout.logCount[row] : 0;
    words[at + 4] = isPopulation ? layout.habitatOf[row] : layout.habitats;
    words[at + 5] = hasHabitats ? cells.species + l : row;
    words[at + 6] = ofSpecies.start[l];
    words[at + 7] = ofSpecies.start[l + 1] - ofSpecies.start[l];
  }
  return floats;
}

/** The rows of the species that have several populations. Neighbours have as many as each other. */
function sharedSpecies({ cells, species, ofSpecies: { start } }: LayeredLayout): Uint32Array {
  const size = (l: number) => start[l + 1] - start[l];
  const shared = Uint32Array.from(Array(species).keys()).filter((l) => size(l) > 1);
  balance(shared.sort((a, b) => size(a) - size(b) || a - b));
  return shared.map((l) => cells.species + l);
}

/** Populations that one variant of a kernel takes. */
export interface Kind {
  variant: Variant;
  pieces: SpanPiece[];
}

/** What one request for the habitats' scores works on. */
export interface DeviceAim {
  habitats: Listed;
  groups: Listed;
  /** Each population, and the place of its habitat. */
  populations: Listed;
  kinds: (Kind & { copies: number })[];
  sums: Sums;
}

export interface Listed {
  size: number;
  items: GPUBuffer;
}

/** The counts and the tuning on the device. All batches of chains share them. */
export class DeviceTable {
  readonly make: Pieces;
  readonly populations: Kind[];
  readonly groups: { pieces: SpanPiece[]; rows: number; sums: Sums };
  readonly tallies: { rows: number; sums: Sums };
  readonly rows: GPUBuffer;
  readonly tiles: GPUBuffer;
  readonly tallied: GPUBuffer;
  readonly members: GPUBuffer;
  readonly ofSpecies: GPUBuffer;
  readonly sharedSpecies: Listed;
  private readonly packedRows: Float32Array;
  private readonly aims = new Map<string | undefined, DeviceAim>();

  constructor(
    private readonly gpu: Gpu,
    private readonly buffers: Buffers,
    readonly layout: LayeredLayout,
    private readonly cellsPerPiece: number,
  ) {
    const { cells, habitats, members, habitatOf } = layout;
    const make = (this.make = new Pieces(buffers, cellsPerPiece));
    this.populations = this.sort(Uint32Array.from(habitatOf.keys()), make);

    const { spans, lengths } = groupSpans(cells);
    const pieces = make.upload(cells.byGroup, spans);
    this.groups = { pieces, rows: spans.length, sums: new Sums(make, lengths) };
    const tiles = tilesOf(layout);
    this.tallies = {
      rows: tiles.ranges.length / 2,
      sums: new Sums(make, tiles.lengths, TALLY.stride / 4),
    };

    this.packedRows = packRows(layout);
    const ends = Array.from(members.start, (at) => habitats + 1 + at);
    this.rows = buffers.storage('rows', this.packedRows);
    this.tiles = buffers.storage('tiles', tiles.ranges);
    this.tallied = buffers.storage('tallied rows', tiles.listed);
    this.members = buffers.storage('members', Uint32Array.from([...ends, ...members.items]));
    this.ofSpecies = buffers.storage('populations by species', layout.ofSpecies.items);
    this.sharedSpecies = this.list(sharedSpecies(layout));
  }

  list(items: Uint32Array, width = 1): Listed {
    return { size: items.length / width, items: this.buffers.storage('list', items) };
  }

  /** Warm-up settles on a few sets of movers, so each is laid out once. */
  aim(movers?: Uint32Array): DeviceAim {
    const key = movers?.join();
    const known = this.aims.get(key);
    if (known) return known;
    const { layout } = this;
    const { habitats, copiesOf } = aimAt(layout, movers);
    const lists = Array.from(habitats, (k) => listOf(layout.ofHabitat, k));
    const listed = Uint32Array.from(
      lists.flatMap((list, i) => Array.from(list, (row) => [row, i]).flat()),
    );
    const rows = listed.filter((_, at) => at % 2 === 0);
    const places = new Uint32Array(layout.cells.species);
    rows.forEach((row, place) => (places[row] = place));
    rows.sort();
    const kinds = [...new Set(rows.map(copiesOf))].flatMap((copies) => {
      const own = rows.filter((row) => copiesOf(row) === copies);
      const make = new Pieces(this.buffers, this.cellsPerPiece / copies);
      return this.sort(own, make, places).map((kind) => ({ ...kind, copies }));
    });
    const aim = {
      habitats: this.list(habitats),
      groups: this.list(groupsOf(layout, habitats)),
      populations: this.list(listed, 2),
      kinds,
      sums: new Sums(
        this.make,
        lists.map(({ length }) => length),
      ),
    };
    this.aims.set(key, aim);
    return aim;
  }

  /** A software adapter pays for a branch that it skips, so each kind has its own kernel. */
  private sort(rows: Uint32Array, make: Pieces, places?: Uint32Array): Kind[] {
    const { cells, cellsOf, members, habitatOf, filtersCells } = this.layout;
    const isLarge = (row: number) =>
      cells.bySpecies.firstLarge[row] < cells.bySpecies.start[row + 1];
    const hides = (row: number) =>
      filtersCells && cellsOf[row] < listOf(members, habitatOf[row]).length;
    return [false, true].flatMap((large) =>
      [false, true].map((hidden) => {
        const own = rows.filter((row) => isLarge(row) === large && hides(row) === hidden);
        const spans = Array.from(own, (row) => ({
          ...speciesSpan(cells, row, true),
          singles: places?.[row] ?? 0,
        }));
        const variant = { LARGE_COUNTS: large, FILTERS_CELLS: hidden };
        return { variant, pieces: make.upload(cells.bySpecies, spans) };
      }),
    );
  }

  tune(moments: Float32Array): void {
    for (let row = 0; row < this.layout.rows; row++) {
      this.packedRows[ROW_WORDS * row] = moments[2 * row];
      this.packedRows[ROW_WORDS * row + 1] = moments[2 * row + 1];
    }
    this.gpu.write(this.rows, this.packedRows);
  }
}
