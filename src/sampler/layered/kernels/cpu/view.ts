// One chain's part of a scene, and the tables that follow from it.
import { stirlingTriangle } from '../../../../model/cell-law.js';
import { LARGEST_FILTERED } from '../../../../model/detection.js';
import type { PreparedShape } from '../../../marginal/kernels/cpu/shapes.js';
import { CHAIN, HABITAT, PULL_KNOTS, PULL_STEP, SLOT, type Scene } from '../engine.js';
import { NODES, STEP } from '../grid.js';
import type { LayeredLayout } from '../layout.js';
import { SLOTS } from '../../../marginal/kernels/engine.js';
import { exp, log } from '../../../../numeric/quick.js';

/** Beyond this y a zero has no chance, and the table is constant. */
const LARGEST_Y = 128;

const row = new Float64Array(LARGEST_FILTERED + 1);
const coefficients = new Float64Array(LARGEST_FILTERED + 1);

/** The twin of group-zeros.wgsl. `row[x]` is p^(n−x) S_α(n, x) / n!. */
function tabulateZeros(
  shape: PreparedShape,
  misses: Float32Array,
  origin: number,
  table: Float32Array,
) {
  const p = exp(shape.logP);
  coefficients.fill(0);
  row.fill(0)[0] = 1;
  for (let n = 1; n <= LARGEST_FILTERED; n++) {
    for (let x = n; x >= 1; x--) {
      row[x] = (row[x - 1] + p * (n - 1 - shape.alpha * x) * row[x]) / n;
      coefficients[x] += misses[n - 1] * row[x];
    }
    row[0] = 0;
  }
  const growth = exp(STEP);
  let y = exp(origin + shape.logScale + shape.logP);
  for (let node = 0; node < NODES; node++, y *= growth) {
    const held = Math.min(y, LARGEST_Y);
    let sum = 0;
    for (let x = LARGEST_FILTERED; x >= 1; x--) sum = (sum + coefficients[x]) * held;
    table[node] = Math.log1p(sum);
  }
}

interface Evidence {
  weight: number;
  rate: number;
  /** a, beside which it is weighed. */
  shape: number;
}

/** The hyperparameters of one chain at one slot. Its arrays are filled again for each chain. */
export class SlotView {
  readonly shapes: PreparedShape[] = [];
  readonly groupZeros: Float32Array;
  readonly habitatZeros: Float32Array;
  shape = 0;
  presentShape = 0;
  origin = 0;
  alpha0 = 0;
  logTilt = 0;
  private habitats: Float32Array = new Float32Array();
  private habitatStride = 0;
  private readonly triangles: Float64Array[];

  constructor(
    private readonly layout: LayeredLayout,
    private readonly slot: number,
  ) {
    const tables = layout.filtersCells ? NODES : 0;
    this.triangles = Array.from({ length: layout.cells.groups }, () => new Float64Array(36));
    this.groupZeros = new Float32Array(tables * layout.cells.groups);
    this.habitatZeros = new Float32Array(tables * layout.habitats);
  }

  show(scene: Scene, chain: number, groups = this.layout.members.items): this {
    const { layout, slot, groupZeros, habitatZeros } = this;
    const chains = scene.chains.length / CHAIN.stride;
    const record = scene.chains.subarray(CHAIN.stride * chain);
    this.shape = record[CHAIN.shapes + slot];
    this.presentShape = record[CHAIN.presentShape];
    this.origin = record[CHAIN.origin];
    this.alpha0 = record[CHAIN.alpha0];
    this.logTilt = record[CHAIN.logTilt];
    this.habitats = scene.habitats.subarray(HABITAT.stride * chain);
    this.habitatStride = HABITAT.stride * chains;
    const misses = scene.misses.subarray(LARGEST_FILTERED * (slot * chains + chain));
    habitatZeros.fill(0);
    for (const j of groups) {
      const at = SLOT.stride * (j * chains + chain) + slot;
      const alpha = scene.slots[at + SLOT.alpha];
      const logScale = scene.slots[at + SLOT.logScale];
      this.shapes[j] = {
        alpha,
        logBeta: Math.log1p(-alpha),
        logScale,
        logTilt: scene.slots[at + SLOT.logTilt],
        logP: scene.slots[at + SLOT.logP],
        kappa: scene.slots[at + SLOT.kappa],
        scale: exp(logScale),
        triangle: stirlingTriangle(alpha, this.triangles[j] as Float64Array<ArrayBuffer>),
      };
      if (!layout.filtersCells) continue;
      tabulateZeros(this.shapes[j], misses, this.origin, groupZeros.subarray(NODES * j));
      const sum = NODES * layout.habitatOfGroup[j];
      for (let i = 0; i < NODES; i++) habitatZeros[sum + i] += groupZeros[NODES * j + i];
    }
    return this;
  }

  kappa(habitat: number): number {
    return this.habitats[this.habitatStride * habitat + HABITAT.kappa + this.slot];
  }

  /** As `evidence_of` of records.wgsl, at this slot or at the chain's present state. */
  evidence(population: number, present: boolean): Evidence {
    const { logCount, habitatOf, cellsOf } = this.layout;
    const place = logCount[population] / PULL_STEP;
    const knot = Math.min(Math.floor(place), PULL_KNOTS - 2);
    const first = present ? HABITAT.presentPulls : HABITAT.pulls + this.slot;
    const at = this.habitatStride * habitatOf[population] + first + SLOTS * knot;
    const rise = this.habitats[at + SLOTS] - this.habitats[at];
    const excess = 2 * Math.max(1 + rise / PULL_STEP, 0);
    const count = exp(logCount[population]);
    const each = 1 + (count - 1) / (1 + excess * count);
    return {
      shape: present ? this.presentShape : this.shape,
      weight: each * cellsOf[population],
      rate: each * exp(this.habitats[at] + (place - knot) * rise),
    };
  }

  /** As `pulled_centres` of records.wgsl. */
  centre({ weight, rate, shape }: Evidence, logGlobal: number): number {
    if (!this.layout.hasHabitats) return log(weight / (1 + rate));
    return logGlobal + log((shape + weight) / (shape + exp(Math.min(logGlobal, 25)) * rate));
  }

  /** As `pulled_units` of records.wgsl. */
  unit({ weight, shape }: Evidence): number {
    return this.layout.hasHabitats ? 1 / Math.sqrt(shape + weight) : 1;
  }

  /** The log-density of a population's log rate under its prior, less the constant. */
  logPrior(logRate: number, logGlobal: number): number {
    if (!this.layout.hasHabitats) return this.shape * logRate - exp(logRate);
    return this.shape * (logRate - logGlobal - exp(Math.min(logRate - logGlobal, 40)));
  }
}
