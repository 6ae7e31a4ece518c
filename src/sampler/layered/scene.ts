// Turns hyperparameters into the records that the kernels read.
import { LARGEST_FILTERED } from '../../model/detection.js';
import { MAX_ALPHA } from '../../model/priors.js';
import { clamp } from '../../numeric/special.js';
import { ALPHA, GroupPrior, isAllowed, KAPPA, ZETA } from '../marginal/coordinates.js';
import { LOG_BOUND, SLOTS } from '../marginal/kernels/engine.js';
import { chancesAt, type LayeredChain, type LayeredProblem, type Values } from './chain.js';
import {
  CHAIN,
  HABITAT,
  LEFT_OUT,
  PULL_KNOTS,
  PULL_STEP,
  SLOT,
  type Scene,
} from './kernels/engine.js';
import { aimAt } from './kernels/aim.js';
import { listOf } from './kernels/layout.js';
import { exp, expm1Over, log, log1p, logistic } from '../../numeric/quick.js';

const { fround } = Math;

/** A group's parameters as the kernels will have them; κ_j is made from the rounded ones. */
const group = { alpha: 0, logScale: 0, logTilt: 0, logP: 0, kappa: 0, ratio: 0 };

function roundGroup(x: Float64Array, at: number, logExposure: number): typeof group {
  const alpha = fround(Math.min(logistic(Math.max(x[at + ALPHA], -2 * LOG_BOUND)), MAX_ALPHA));
  group.ratio = exp(clamp(logExposure - x[at + ZETA], LOG_BOUND));
  group.alpha = alpha;
  group.logTilt = fround(log1p(group.ratio));
  group.logP = -log1p(1 / group.ratio);
  const unit = expm1Over(-alpha, group.logTilt);
  group.logScale = fround(Math.min(clamp(x[at + KAPPA], LOG_BOUND) - log(unit), LOG_BOUND));
  group.kappa = exp(group.logScale) * unit;
  return group;
}

const KNOT_RATIO = exp(-PULL_STEP);

/** Adds ψ_j(M_j / n) at each knot. */
function addPulls(
  { alpha, logScale, logTilt, ratio }: typeof group,
  sums: Float64Array,
  at: number,
) {
  const untilted = exp(logScale - alpha * logTilt);
  for (let knot = 0, thinned = ratio; knot < PULL_KNOTS; knot++, thinned *= KNOT_RATIO) {
    sums[at + knot] += untilted * expm1Over(alpha, log1p(thinned));
  }
}

/** The scene of one batch of chains. Its arrays are filled again for each request. */
export class SceneBuilder implements Scene {
  readonly chains: Float32Array;
  readonly slots: Float32Array;
  readonly habitats: Float32Array;
  readonly misses: Float32Array;
  /** A vec4 per group and chain: its log-prior, and 1 if it lies within the prior's and the kernels' bounds. */
  readonly logPriors: Float64Array;
  readonly allowed: Uint8Array;
  private readonly all: Uint32Array;
  private readonly prior: GroupPrior;
  private readonly everyGroup: readonly number[];
  private readonly pulls: Float64Array;

  constructor(
    private readonly problem: LayeredProblem,
    private readonly batch: readonly LayeredChain[],
  ) {
    const { habitats } = problem.layout;
    this.chains = new Float32Array(CHAIN.stride * batch.length);
    this.slots = new Float32Array(SLOT.stride * problem.groups * batch.length);
    this.habitats = new Float32Array(HABITAT.stride * habitats * batch.length);
    this.misses = new Float32Array(SLOTS * LARGEST_FILTERED * batch.length);
    this.logPriors = new Float64Array(SLOTS * problem.groups * batch.length);
    this.allowed = new Uint8Array(this.logPriors.length);
    this.all = aimAt(problem.layout).habitats;
    this.prior = new GroupPrior(problem.spec);
    this.everyGroup = [...problem.exposure.keys()];
    this.pulls = new Float64Array(PULL_KNOTS * habitats);
  }

  /** Slot 0 is each chain's present state, in the given habitats. */
  ofPresent(habitats = this.all): Scene {
    this.batch.forEach((chain, c) => {
      const record = this.chains.subarray(CHAIN.stride * c);
      record[CHAIN.presentShape] = this.shapeOf(chain, c);
      record[CHAIN.alpha0] = chain.alpha0;
      record[CHAIN.logTilt] = log1p(chain.kappa());
      this.describeShared(chain, c, 0);
      this.describeHabitats(chain, c, 0, habitats);
      this.writePulls(c, habitats, HABITAT.presentPulls);
    });
    return this.records();
  }

  /** `trials` has four slots for each chain. The rates of the habitats are to be carried. */
  ofHabitats(trials: readonly Values[][], habitats: Uint32Array): Scene {
    this.ofPresent(habitats);
    trials.forEach((slots, c) =>
      slots.forEach((values, slot) => {
        this.describeShared(values, c, slot);
        this.describeHabitats(values, c, slot, habitats);
        this.writePulls(c, habitats, HABITAT.pulls + slot);
      }),
    );
    return this.records();
  }

  /** The same with all rates held. All but the given groups are marked as left out. */
  ofGroups(trials: readonly Values[][], groups = this.everyGroup): Scene {
    for (let at = SLOT.kappa; at < this.slots.length; at += SLOT.stride) this.slots[at] = LEFT_OUT;
    trials.forEach((slots, c) =>
      slots.forEach((values, slot) => {
        this.describeShared(values, c, slot);
        for (const j of groups) this.describeGroup(values.coordinates, j, c, slot);
      }),
    );
    return this.records();
  }

  private records(): Scene {
    const { chains, slots, habitats, misses } = this;
    return { chains, slots, habitats, misses };
  }

  private shapeOf({ logShape }: Values, c: number): number {
    return this.problem.layout.hasHabitats ? exp(logShape) : -this.batch[c].alpha0;
  }

  private describeShared(values: Values, c: number, slot: number): void {
    const { problem, batch } = this;
    this.chains[CHAIN.stride * c + CHAIN.origin] = batch[c].origin;
    this.chains[CHAIN.stride * c + CHAIN.shapes + slot] = this.shapeOf(values, c);
    if (!problem.layout.filtersCells) return;
    const chances = chancesAt(problem, values.curve);
    const at = LARGEST_FILTERED * (slot * batch.length + c) - 1;
    for (let n = 1; n <= LARGEST_FILTERED; n++) this.misses[at + n] = 1 - chances[n];
  }

  private describeHabitats(values: Values, c: number, slot: number, habitats: Uint32Array): void {
    this.pulls.fill(0);
    for (const k of habitats) {
      let kappa = 0;
      for (const j of listOf(this.problem.layout.members, k)) {
        const rounded = this.describeGroup(values.coordinates, j, c, slot);
        kappa += fround(rounded.kappa);
        addPulls(rounded, this.pulls, PULL_KNOTS * k);
      }
      this.habitats[HABITAT.stride * (k * this.batch.length + c) + HABITAT.kappa + slot] = kappa;
    }
  }

  private describeGroup(x: Float64Array, j: number, c: number, slot: number): typeof group {
    const { slots } = this;
    const logExposure = this.problem.logExposure[j];
    const at = 3 * j;
    const place = j * this.batch.length + c;
    const rounded = roundGroup(x, at, logExposure);
    const to = SLOT.stride * place + slot;
    slots[to + SLOT.alpha] = rounded.alpha;
    slots[to + SLOT.logScale] = rounded.logScale;
    slots[to + SLOT.logTilt] = rounded.logTilt;
    slots[to + SLOT.logP] = rounded.logP;
    slots[to + SLOT.kappa] = rounded.kappa;
    const logTheta = rounded.logScale - rounded.alpha * (x[at + ZETA] + rounded.logTilt);
    const allowed = isAllowed(x[at + ALPHA], x[at + KAPPA], logExposure - x[at + ZETA]);
    this.allowed[SLOTS * place + slot] = Number(allowed);
    this.logPriors[SLOTS * place + slot] = this.prior.at(x[at + ALPHA], logTheta, x[at + ZETA]);
    return rounded;
  }

  private writePulls(c: number, habitats: Uint32Array, first: number): void {
    for (const k of habitats) {
      const at = HABITAT.stride * (k * this.batch.length + c) + first;
      for (let knot = 0; knot < PULL_KNOTS; knot++) {
        const sum = this.pulls[PULL_KNOTS * k + knot];
        this.habitats[at + SLOTS * knot] = log(sum);
      }
    }
  }
}
