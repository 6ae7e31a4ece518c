// Wires a batch's buffers to the kernels, in the order in which they run.
import type { Gpu } from '../../../../device/gpu.js';
import { LARGEST_FILTERED } from '../../../../model/detection.js';
import { SLOTS } from '../../../marginal/kernels/engine.js';
import { MOST_CHAINS_PER_BATCH, VEC4, type Step } from '../../../marginal/kernels/gpu/batches.js';
import type { Buffers } from '../../../marginal/kernels/gpu/buffers.js';
import { correctionTable } from '../../../marginal/kernels/gpu/cell-law.js';
import type { Piece, SumLevel } from '../../../marginal/kernels/gpu/pieces.js';
import { CHAIN, HABITAT, SLOT, TALLY } from '../engine.js';
import { NODES } from '../grid.js';
import type { LayeredLayout } from '../layout.js';
import { compile, type KernelName, type Variant } from './kernels.js';
import type { DeviceTable } from './table.js';

/** The chains' numbers come before their records in `Chains` of records.wgsl. */
export const CHAIN_RECORDS = 4 * MOST_CHAINS_PER_BATCH;

/** Where each part of the buffer of tables.wgsl begins, in bytes per chain. */
export function tablePlaces({ cells, habitats }: LayeredLayout) {
  const ofHabitats = 4 * NODES * SLOTS * cells.groups;
  const absence = ofHabitats + 4 * NODES * SLOTS * habitats;
  return { ofHabitats, absence, end: absence + 4 * NODES * (habitats + 1) };
}

/** The state of one batch of chains, and the steps that advance it. */
export class Passes {
  readonly batch: GPUBuffer;
  readonly chains: GPUBuffer;
  readonly habitats: GPUBuffer;
  readonly slots: GPUBuffer;
  readonly shapes: GPUBuffer;
  readonly misses: GPUBuffer;
  readonly choices: GPUBuffer;
  readonly tables: GPUBuffer;
  readonly logRates: GPUBuffer;
  /** A vec4 for each row and chain: the update's offers, or the carried rates. */
  readonly scratch: GPUBuffer;
  /** Partial sums, then each level of their tree. */
  readonly scores: GPUBuffer[];
  readonly tallies: GPUBuffer[];
  private readonly size: number;
  private readonly model: Variant;

  constructor(
    private readonly gpu: Gpu,
    private readonly buffers: Buffers,
    private readonly table: DeviceTable,
    chainIds: readonly number[],
  ) {
    const { layout } = table;
    const perChain = (label: string, bytes: number) => buffers.storage(label, bytes * this.size);
    const tree = ({ rows, levels }: DeviceTable['tallies'], bytes: number) =>
      [rows, ...levels.map(({ size }) => size)].map((size) => perChain('sums', bytes * size));
    this.size = chainIds.length;
    this.model = { HAS_HABITATS: layout.hasHabitats, FILTERS_CELLS: layout.filtersCells };
    this.batch = buffers.uniform('batch', 2 * VEC4);
    this.chains = buffers.uniform('chains', (1 + CHAIN.stride) * CHAIN_RECORDS);
    gpu.write(this.chains, Uint32Array.from(chainIds));
    this.habitats = perChain('habitats', 4 * HABITAT.stride * layout.habitats);
    this.slots = perChain('slots', 4 * SLOT.stride * layout.cells.groups);
    this.shapes = perChain('shapes', VEC4 * layout.cells.groups);
    this.misses = perChain('misses', 4 * SLOTS * LARGEST_FILTERED);
    this.choices = perChain('choices', 4 * (layout.habitats + 2));
    this.tables = perChain('tables', tablePlaces(layout).end);
    this.logRates = perChain('log rates', 4 * layout.rows);
    this.scratch = perChain('scratch', VEC4 * layout.rows);
    this.scores = tree(table.scores, VEC4);
    this.tallies = tree(table.tallies, 4 * TALLY.stride);
  }

  /** The tables of the first `slots` slots: the groups', and their sums if `summed`. */
  zeros(slots: number, summed: boolean): Promise<Step>[] {
    const { batch, tables, table } = this;
    const { cells, habitats, filtersCells } = table.layout;
    if (!filtersCells) return [];
    const { uniform } = table.make.piece(0, slots);
    const ofGroups = { size: slots * cells.groups, work: slots * cells.groups * NODES };
    const ofHabitats = { size: (slots * habitats * NODES) / 4, work: slots * cells.groups };
    const inputs = [this.chains, this.slots, this.misses];
    return [
      this.step('group zeros', {}, ofGroups, [batch, uniform, ...inputs, tables]),
      ...(summed
        ? [this.step('habitat zeros', {}, ofHabitats, [batch, uniform, table.members, tables])]
        : []),
    ];
  }

  updateRates(): Promise<Step>[] {
    const { batch, chains, tables, logRates, scratch, table } = this;
    const steps = table.populations.flatMap(({ large, pieces }) =>
      pieces.map((piece) =>
        this.step('population update', { ...this.model, LARGE_COUNTS: large }, piece, [
          ...[correctionTable(this.gpu), batch, piece.uniform, chains, this.habitats, table.rows],
          ...[tables, this.shapes, piece.spans, piece.cells, logRates, scratch],
        ]),
      ),
    );
    if (!table.layout.hasHabitats) return steps;
    const species = table.make.piece(0, table.layout.species);
    const inputs = [batch, species.uniform, chains, table.rows, tables, table.ofSpecies];
    return [...steps, this.step('species update', {}, species, [...inputs, logRates, scratch])];
  }

  tally(): Promise<Step>[] {
    const { batch, chains, logRates, tallies, table } = this;
    const tiles = table.make.piece(0, table.tallies.rows, 0, table.layout.rows);
    const inputs = [batch, tiles.uniform, chains, table.tiles, table.listed, logRates];
    return [
      this.step('tally', this.model, tiles, [...inputs, tallies[0]]),
      ...this.sum(table.tallies.levels, tallies, TALLY.stride / 4),
    ];
  }

  score(carry: boolean): Promise<Step>[] {
    const { batch, chains, tables, logRates, scratch, scores, table } = this;
    const { pieces, spans, rows, levels } = table.scores;
    const tiles = table.make.piece(0, rows - spans, spans, table.layout.cells.species);
    const carried = () =>
      this.step('carry', this.model, tiles, [
        ...[batch, tiles.uniform, chains, this.habitats, table.rows, tables, table.tiles],
        ...[table.listed, logRates, scratch, scores[0]],
      ]);
    const variant = { FILTERS_CELLS: table.layout.filtersCells, CARRY: carry };
    return [
      ...this.zeros(SLOTS, carry),
      ...(carry ? [carried()] : []),
      ...pieces.map((piece) =>
        this.step('cell score', variant, piece, [
          ...[correctionTable(this.gpu), batch, piece.uniform, chains, logRates, scratch, tables],
          ...[this.slots, piece.spans, piece.cells, scores[0]],
        ]),
      ),
      ...this.sum(levels, scores, 1),
    ];
  }

  commit(): Promise<Step>[] {
    const { batch, choices, scratch, logRates, table } = this;
    const { rows, cells } = table.layout;
    return [
      table.make.piece(0, cells.species),
      table.make.piece(cells.species, rows - cells.species),
    ].map((piece) =>
      this.step('commit', {}, piece, [
        batch,
        piece.uniform,
        table.rows,
        choices,
        scratch,
        logRates,
        this.chains,
      ]),
    );
  }

  /** Rows have `width` vec4s for each chain, which the kernel takes for so many more chains. */
  private sum(levels: SumLevel[], rows: GPUBuffer[], width: number): Promise<Step>[] {
    const batch = this.buffers.uniform(
      'row',
      Uint32Array.of(0, 0, width * this.size, 0, 0, 0, 0, 0),
    );
    return levels.map(({ size, edges, uniform }, i) => {
      const resources = [batch, edges, uniform, rows[i], rows[i + 1]];
      return this.step('sum rows', {}, { size: width * size, work: width * size }, resources);
    });
  }

  private async step(
    name: KernelName,
    variant: Variant,
    { size, work }: Pick<Piece, 'size' | 'work'>,
    resources: (GPUBuffer | GPUTextureView)[],
  ): Promise<Step> {
    const pipeline = await compile(this.gpu, name, variant);
    return { ...this.gpu.bind(pipeline, resources, size * this.size), work: work * this.size };
  }
}
