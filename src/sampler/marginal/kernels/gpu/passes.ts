// Wires a batch's buffers to the kernels, in the order in which they run.
import { SCORE, SLOTS } from '../engine.js';
import { correctionTable } from './cell-law.js';
import type { Gpu } from '../../../../device/gpu.js';
import { compile, type KernelName, type Variant } from './kernels.js';
import type { DeviceTable } from './table.js';
import type { Buffers } from './buffers.js';
import type { Piece, SumLevel } from './pieces.js';
import { VEC4, type Step } from './batches.js';

/** `Slots` of group-records.wgsl. */
const SLOTS_BYTES = 5 * VEC4;

/** The state of one batch of chains, and the steps that advance it. */
export class Passes {
  readonly batch: GPUBuffer;
  readonly logRates: GPUBuffer;
  readonly globals: GPUBuffer;
  readonly points: GPUBuffer;
  readonly renewal: GPUBuffer;
  readonly trials: GPUBuffer;
  readonly scores: GPUBuffer;
  private readonly chains: number;
  private readonly chainIds: GPUBuffer;
  private readonly shapes: GPUBuffer;
  private readonly slots: GPUBuffer;
  private readonly groupPartials: GPUBuffer;
  private readonly groupSums: GPUBuffer[];
  private readonly totalPartials: GPUBuffer;
  private readonly totalSums: GPUBuffer[];
  private readonly correction: GPUTextureView;

  constructor(
    private readonly gpu: Gpu,
    private readonly buffers: Buffers,
    private readonly table: DeviceTable,
    chainIds: readonly number[],
  ) {
    const { species, groups } = table.layout;
    this.chains = chainIds.length;
    this.chainIds = buffers.storage('chain numbers', Uint32Array.from(chainIds));
    this.batch = buffers.uniform('batch', 2 * VEC4);
    this.logRates = this.perChain('log rates', 4 * species);
    this.globals = this.perChain('globals', VEC4);
    this.renewal = this.perChain('renewal', VEC4);
    this.shapes = this.perChain('shapes', VEC4 * groups);
    this.points = this.perChain('points', VEC4 * groups);
    this.trials = this.perChain('trials', (SLOTS - 1) * VEC4 * groups);
    this.slots = this.perChain('slots', SLOTS_BYTES * groups);
    this.scores = this.perChain('scores', 4 * SCORE.stride * groups);
    this.groupPartials = this.perChain('group partials', VEC4 * table.groups.rows);
    this.groupSums = this.sumBuffers(table.groups.levels.slice(0, -1));
    this.totalPartials = this.perChain('partial totals', VEC4 * table.totals.rows);
    this.totalSums = this.sumBuffers(table.totals.levels);
    this.correction = correctionTable(gpu);
  }

  /** The answer of `Engine.updateSpecies`. */
  get totals(): GPUBuffer {
    return this.totalSums.at(-1) ?? this.totalPartials;
  }

  updateSpecies(): Promise<Step[]> {
    const { batch, shapes, table } = this;
    const short = table.species.flatMap(({ large, pieces }) =>
      pieces.map((piece) =>
        this.step('species update', { LARGE_COUNTS: large }, piece, [
          ...this.proposing(piece),
          ...[shapes, piece.spans, piece.cells],
        ]),
      ),
    );
    return Promise.all([
      this.groupStep('group shapes', {}, [
        batch,
        table.logExposure,
        this.points,
        shapes,
        this.totalPartials,
      ]),
      ...short,
      ...this.updateLongSpecies(),
      ...this.totalSteps(false),
    ]);
  }

  /** Applies the global step, and sums the rates again. */
  renew(): Promise<Step[]> {
    return Promise.all(this.totalSteps(true));
  }

  /** Scores every group at the guides' probes, the host's trials or the device's proposals. */
  scoreGroups(at: 'probes' | 'trials' | 'proposals'): Promise<Step[]> {
    const { batch, totals, points, slots, scores, groupPartials, groupSums, table } = this;
    const inputs = {
      probes: [table.guides, totals],
      trials: [points, this.trials],
      proposals: [table.guides, totals, points, table.forms, this.chainIds, scores],
    }[at];
    const { levels, large, pieces } = table.groups;
    const score = pieces.map((piece) =>
      this.step('group score', { LARGE_COUNTS: large }, piece, [
        ...[this.correction, batch, piece.uniform, this.logRates, slots],
        ...[piece.spans, piece.cells, groupPartials],
      ]),
    );
    const lastLevel = [levels[levels.length - 1].edges, groupSums.at(-1) ?? groupPartials];
    return Promise.all([
      this.groupStep(`group ${at}`, {}, [batch, table.logExposure, slots, ...inputs]),
      ...score,
      ...this.sum(levels.slice(0, -1), groupPartials, groupSums),
      this.groupStep('group finish', { PROBES: at === 'probes' }, [
        batch,
        totals,
        slots,
        ...lastLevel,
        scores,
      ]),
    ]);
  }

  private updateLongSpecies(): Promise<Step>[] {
    const { rows, levels, pieces, species } = this.table.long;
    if (rows === 0) return [];
    const partials = this.perChain('long species partials', VEC4 * rows);
    const sums = this.sumBuffers(levels);
    return [
      ...pieces.map((piece) =>
        this.step('long species score', {}, piece, [
          ...this.proposing(piece),
          ...[this.shapes, piece.spans, piece.cells, partials],
        ]),
      ),
      ...this.sum(levels, partials, sums),
      this.step('long species update', {}, species, [
        ...this.proposing(species),
        sums[sums.length - 1],
      ]),
    ];
  }

  /** The bindings of species-proposals.wgsl. */
  private proposing(piece: Piece) {
    const { correction, batch, chainIds, globals, logRates } = this;
    return [
      correction,
      batch,
      piece.uniform,
      chainIds,
      globals,
      this.table.speciesTuning,
      logRates,
    ];
  }

  private totalSteps(renew: boolean): Promise<Step>[] {
    const { batch, chainIds, renewal, logRates, totalPartials } = this;
    const { pieces, levels } = this.table.totals;
    const state = [chainIds, renewal, logRates, totalPartials];
    return [
      ...pieces.map((piece) =>
        this.step('rate totals', { RENEW: renew }, piece, [
          batch,
          piece.uniform,
          piece.tiles,
          ...state,
        ]),
      ),
      ...this.sum(levels, totalPartials, this.totalSums),
    ];
  }

  private sum(levels: SumLevel[], input: GPUBuffer, outputs: GPUBuffer[]) {
    return levels.map((level, i) => {
      const resources = [
        this.batch,
        level.edges,
        level.uniform,
        outputs[i - 1] ?? input,
        outputs[i],
      ];
      return this.step('sum rows', {}, level, resources);
    });
  }

  private sumBuffers(levels: SumLevel[]): GPUBuffer[] {
    return levels.map((level) => this.perChain('sums', VEC4 * level.size));
  }

  private perChain(label: string, bytes: number): GPUBuffer {
    return this.buffers.storage(label, bytes * this.chains);
  }

  /** A kernel with one invocation per chain and group. */
  private groupStep(name: KernelName, variant: Variant, resources: GPUBuffer[]): Promise<Step> {
    const { groups } = this.table.layout;
    return this.step(name, variant, { size: groups, work: groups }, resources);
  }

  private async step(
    name: KernelName,
    variant: Variant,
    { size, work }: { size: number; work: number },
    resources: (GPUBuffer | GPUTextureView)[],
  ): Promise<Step> {
    const pipeline = await compile(this.gpu, name, variant);
    return { ...this.gpu.bind(pipeline, resources, size * this.chains), work: work * this.chains };
  }
}
