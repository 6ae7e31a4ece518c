// Wires a batch's buffers to the kernels, in the order in which they run.
import type { Gpu, Part } from '../../../../device/gpu.js';
import { LARGEST_FILTERED } from '../../../../model/detection.js';
import { SLOTS } from '../../../marginal/kernels/engine.js';
import { MOST_CHAINS_PER_BATCH, VEC4, type Step } from '../../../marginal/kernels/gpu/batches.js';
import type { Buffers } from '../../../marginal/kernels/gpu/buffers.js';
import { correctionTable } from '../../../marginal/kernels/gpu/cell-law.js';
import type { Piece } from '../../../marginal/kernels/gpu/pieces.js';
import { CHAIN, HABITAT, SLOT, TALLY } from '../engine.js';
import { NODES } from '../grid.js';
import type { LayeredLayout } from '../layout.js';
import { compile, type KernelName, type Variant } from './kernels.js';
import type { DeviceAim, DeviceTable, Listed } from './table.js';
import { aimAt } from '../aim.js';
import type { Sums } from './sums.js';

/** The chains' numbers come before their records in `Chains` of records.wgsl. */
export const CHAIN_RECORDS = 4 * MOST_CHAINS_PER_BATCH;

/** Where each part of the buffer of tables.wgsl begins, in bytes per chain. */
export function tablePlaces({ cells, habitats }: LayeredLayout) {
  const ofHabitats = 4 * NODES * SLOTS * cells.groups;
  const absence = ofHabitats + 4 * NODES * SLOTS * habitats;
  return { ofHabitats, absence, end: absence + 4 * NODES * (2 * habitats + 1) };
}

export function scratchBytes({ rows, cells }: LayeredLayout): number {
  return VEC4 * Math.max(rows, 2 * cells.species);
}

/** Steps that leave rows in `answer`, of which `sums` makes the result. */
export interface Summed {
  steps: Promise<Step>[];
  answer: Required<Omit<Part, 'byteOffset'>>;
  sums: Sums;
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
  readonly shifts: GPUBuffer;
  readonly tables: GPUBuffer;
  readonly logRates: GPUBuffer;
  /** Vec4s: the update's offers, or the results of habitat-score.wgsl. */
  readonly scratch: GPUBuffer;
  private readonly size: number;
  private readonly everyGroup: Listed;
  private readonly model: Variant;

  constructor(
    private readonly gpu: Gpu,
    private readonly buffers: Buffers,
    private readonly table: DeviceTable,
    chainIds: readonly number[],
  ) {
    const { layout } = table;
    const perChain = (label: string, bytes: number) => buffers.storage(label, bytes * this.size);
    this.size = chainIds.length;
    this.everyGroup = table.list(layout.members.items);
    this.model = { HAS_HABITATS: layout.hasHabitats };
    this.batch = buffers.uniform('batch', 2 * VEC4);
    this.chains = buffers.uniform('chains', (1 + CHAIN.stride) * CHAIN_RECORDS);
    gpu.write(this.chains, Uint32Array.from(chainIds));
    this.habitats = perChain('habitats', 4 * HABITAT.stride * layout.habitats);
    this.slots = perChain('slots', 4 * SLOT.stride * layout.cells.groups);
    this.shapes = perChain('shapes', VEC4 * layout.cells.groups);
    this.misses = perChain('misses', 4 * SLOTS * LARGEST_FILTERED);
    this.choices = perChain('choices', 4 * layout.habitats);
    this.shifts = perChain('shifts', 4 * (layout.habitats + 3));
    this.tables = perChain('tables', tablePlaces(layout).end);
    this.logRates = perChain('log rates', 4 * layout.rows);
    this.scratch = perChain('scratch', scratchBytes(layout));
  }

  /** The groups' tables at so many slots, and the sums of any `habitats`. */
  zeros(slots: number, groups = this.everyGroup, habitats?: Listed): Promise<Step>[] {
    const { batch, tables, table } = this;
    if (!table.layout.filtersCells) return [];
    const made = ({ size }: Listed) => this.buffers.uniform('tables', Uint32Array.of(slots, size));
    const work = slots * groups.size;
    const inputs = [batch, made(groups), this.chains, this.slots, this.misses, groups.items];
    const steps = [
      this.step('group zeros', {}, { size: work, work: work * NODES }, [...inputs, tables]),
    ];
    if (!habitats) return steps;
    const size = (slots * habitats.size * NODES) / 4;
    const resources = [batch, made(habitats), table.members, habitats.items, tables];
    return [...steps, this.step('habitat zeros', {}, { size, work }, resources)];
  }

  /** All tables of the present state. */
  prepare(): Promise<Step>[] {
    const { table } = this;
    return this.zeros(1, undefined, table.list(aimAt(table.layout).habitats));
  }

  updateRates(): Promise<Step>[] {
    const { batch, chains, tables, logRates, scratch, table } = this;
    const steps = table.populations.flatMap(({ variant, pieces }) =>
      pieces.map((piece) =>
        this.step('population update', { ...this.model, ...variant }, piece, [
          ...[correctionTable(this.gpu), batch, piece.uniform, chains, this.habitats, table.rows],
          ...[tables, this.shapes, piece.spans, piece.cells, logRates, scratch],
        ]),
      ),
    );
    if (!table.layout.hasHabitats) return steps;
    const { size, items } = table.sharedSpecies;
    const species = table.make.piece(0, size);
    const inputs = [batch, species.uniform, chains, table.rows, tables, table.ofSpecies, items];
    return [...steps, this.step('species update', {}, species, [...inputs, logRates, scratch])];
  }

  tally(): Summed {
    const { batch, chains, logRates, table } = this;
    const { rows, sums } = table.tallies;
    const partials = this.buffers.storage('tallies', 4 * TALLY.stride * rows * this.size);
    const tiles = table.make.piece(0, rows, 0, table.tallied.size / 8);
    const inputs = [batch, tiles.uniform, chains, table.tiles, table.tallied, logRates, partials];
    return this.sum([this.step('tally', {}, tiles, inputs)], partials, sums);
  }

  scoreGroups(): Summed {
    const { batch, logRates, slots, table } = this;
    const { pieces, rows, sums } = table.groups;
    const partials = this.buffers.storage('scores', VEC4 * rows * this.size);
    const steps = pieces.map((piece) =>
      this.step('group score', {}, piece, [
        ...[correctionTable(this.gpu), batch, piece.uniform, logRates, slots],
        ...[piece.spans, piece.cells, partials],
      ]),
    );
    const zeros = this.zeros(SLOTS);
    return this.sum([...zeros, ...steps], partials, sums);
  }

  /** The steps that score some habitats, and the step that then takes a slot's rates. */
  scoreHabitats({ habitats, groups, populations, kinds, sums }: DeviceAim) {
    const { batch, chains, tables, logRates, scratch, table } = this;
    const steps = kinds.flatMap(({ variant, pieces, copies }) =>
      pieces.map(({ size, work, spans, cells }) => {
        const aimed = this.buffers.uniform('aimed', Uint32Array.of(size, copies, populations.size));
        return this.step(
          'habitat score',
          { ...this.model, ...variant },
          { size, work: copies * work },
          [
            ...[correctionTable(this.gpu), batch, chains, aimed, this.habitats, table.rows, tables],
            ...[this.slots, spans, cells, logRates, scratch],
          ],
        );
      }),
    );
    const places = table.make.piece(0, populations.size);
    const inputs = [batch, places.uniform, populations.items, this.choices, scratch, logRates];
    return {
      score: this.sum([...this.zeros(SLOTS, groups, habitats), ...steps], scratch, sums),
      take: this.step('take', {}, places, inputs),
    };
  }

  /** Shifts the rows from `first` up to `end`. */
  shift(first: number, end: number, sinks = false): Promise<Step> {
    const { batch, shifts, logRates, table } = this;
    const piece = table.make.piece(first, end - first);
    const resources = [batch, piece.uniform, table.rows, shifts, logRates];
    return this.step('shift', { SINKS: sinks }, piece, resources);
  }

  /** Rows have `width` vec4s for each chain, which the kernel takes for so many more chains. */
  private sum(before: Promise<Step>[], rows: GPUBuffer, sums: Sums): Summed {
    const { levels, width } = sums;
    const batch = this.buffers.uniform(
      'row',
      Uint32Array.of(0, 0, width * this.size, 0, 0, 0, 0, 0),
    );
    let answer = rows;
    const steps = levels.map(({ size, edges, uniform }) => {
      const from = answer;
      answer = this.buffers.storage('sums', VEC4 * width * size * this.size);
      const piece = { size: width * size, work: width * size };
      return this.step('sum rows', {}, piece, [batch, edges, uniform, from, answer]);
    });
    const bytes = VEC4 * width * sums.rows * this.size;
    return { steps: [...before, ...steps], answer: { buffer: answer, bytes }, sums };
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
