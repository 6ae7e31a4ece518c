import { detectionChances, LARGEST_FILTERED, type Detection } from '../../model/detection.js';
import type { Hyperparameters } from '../../model/parameters.js';
import { DEFAULT_LAYER_PRIORS, type LayerPriors } from '../../model/priors.js';
import { logistic } from '../../numeric/special.js';
import { rowSums } from '../../table/sparse.js';
import { Chain, type Problem } from '../marginal/chain.js';
import type { Point } from '../marginal/kernels/cpu/shapes.js';
import type { SamplerSetup } from '../types.js';
import type { LayeredLayout } from './kernels/layout.js';
import { gridOrigin } from './kernels/grid.js';

/** What all chains share. */
export interface LayeredProblem extends Problem {
  layout: LayeredLayout;
  priors: LayerPriors;
  detection?: Detection['kind'];
  /** How many cells, or under `total` species, have each count that the curve acts on. */
  smallCounts: Float64Array;
}

export function layeredProblem({ spec, seed, counts }: SamplerSetup, layout: LayeredLayout) {
  const detection = spec.detection === 'none' ? undefined : spec.detection;
  const smallCounts = new Float64Array(LARGEST_FILTERED + 1);
  for (const n of detection === 'total' ? rowSums(counts.cells) : counts.cells.count) {
    if (n <= LARGEST_FILTERED) smallCounts[n]++;
  }
  const { groups, logExposure } = layout.cells;
  return {
    ...{ spec, seed, layout, detection, smallCounts, groups, logExposure },
    species: layout.species,
    exposure: counts.exposure,
    priors: { ...DEFAULT_LAYER_PRIORS, ...spec.priors },
  } satisfies LayeredProblem;
}

/** The hyperparameters that the kernels score. */
export interface Values {
  /** Three for each group. */
  readonly coordinates: Float64Array;
  /** m, log s and logit δ. The last has a long left tail, as a group's log ζ has. */
  curve: Point;
  /** log a. */
  logShape: number;
}

export function detectionAt(kind: Detection['kind'], [midpoint, logSlope, logitFloor]: Point) {
  return { kind, floor: logistic(logitFloor), midpoint, slope: Math.exp(logSlope) };
}

const ALWAYS = new Float64Array(LARGEST_FILTERED + 1).fill(1, 1);
const knownChances = new WeakMap<Point, Float64Array>();

/** d(0) to d(32), not to be changed; without detection no count is dropped. */
export function chancesAt({ detection }: LayeredProblem, curve: Point): Float64Array {
  if (!detection) return ALWAYS;
  const chances = knownChances.get(curve) ?? detectionChances(detectionAt(detection, curve));
  knownChances.set(curve, chances);
  return chances;
}

export class LayeredChain extends Chain implements Values {
  curve: Point = [0, 0, 0];
  logShape = 0;
  /** The log rate at the grid's first node, during this iteration. */
  origin = 0;

  constructor(
    private readonly layers: LayeredProblem,
    id: number,
  ) {
    super(layers, id);
  }

  placeGrid(): void {
    this.origin = Math.fround(gridOrigin(this.kappa()));
  }

  /** A copy of the values, to be changed. */
  trial(): Values {
    return { coordinates: this.coordinates.slice(), curve: this.curve, logShape: this.logShape };
  }

  override hyperparameters(): Hyperparameters {
    const { detection, layout } = this.layers;
    return {
      ...super.hyperparameters(),
      ...(detection && { detection: detectionAt(detection, this.curve) }),
      ...(layout.hasHabitats && { habitatShape: Math.exp(this.logShape) }),
    };
  }

  override save(): number[] {
    return [this.logShape, ...this.curve, ...super.save()];
  }

  override restore(saved: Float64Array): void {
    this.logShape = saved[0];
    this.curve = [saved[1], saved[2], saved[3]];
    super.restore(saved.subarray(4));
  }
}
