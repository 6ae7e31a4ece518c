// Learns each group's proposal from all chains together.
//
// With few groups, the species' rates move a group's conditional posterior by several of its own
// sds from one iteration to the next, and a fixed proposal is rarely accepted. The engine then
// scores three fixed probes, and a regression on their scores finds the conditional centre. The
// probes depend on the rates alone, so the proposal stays independent of the present point.
import { Matrix } from 'ml-matrix';
import { GUIDE, SLOTS } from '../kernels/engine.js';
import { FORM } from '../kernels/group-form.js';
import { AXES } from '../coordinates.js';
import { fitForm, fitGain, formOfNormal, volumeOf } from './fit-proposal.js';
import { choleskyRoot, embed, gram, restrict } from './matrices.js';

/** A draw in the window: its coordinates less the anchor's, then its probes. */
const DRAW = 6;

/** Draws that a window needs before its regression, and its verdict on probing, are trusted. */
const DRAWS_TO_REGRESS = 40;
const DRAWS_TO_JUDGE = 60;

/** How much probes must shrink a proposal's volume: in the best group for any to stay, and in each that keeps its own. */
export interface Payoff {
  best: number;
  each: number;
}

/** They add half to the cost of a plain iteration. */
const WORTHWHILE: Payoff = { best: 1.8, each: 0 };

function square(stored: Float64Array): Matrix {
  return Matrix.from1DArray(3, 3, stored.subarray(0, 9));
}

export class GroupTuning {
  readonly forms: Float64Array;
  readonly guides: Float32Array;
  /** Per group, room for `capacity` draws. */
  readonly window: Float32Array;

  /** Until `begin`, proposals are small steps around `start`, three coordinates for each group. */
  constructor(
    private readonly groups: number,
    private readonly axes: number[],
    start: ArrayLike<number>,
    private readonly capacity: number,
  ) {
    this.forms = new Float64Array(FORM.stride * groups);
    this.guides = new Float32Array(GUIDE.stride * groups);
    this.window = new Float32Array(DRAW * capacity * groups);
    const small = formOfNormal(square(embed(Matrix.eye(this.axes.length).mul(0.01), this.axes)));
    for (let j = 0; j < groups; j++) {
      this.form(j).set(small);
      this.guide(j).set(
        AXES.map((axis) => start[3 * j + axis]),
        GUIDE.intercept,
      );
    }
  }

  get probing(): boolean {
    return this.guides.some((value, i) => value !== 0 && i % GUIDE.stride >= GUIDE.gain);
  }

  isProbed(group: number): boolean {
    return this.guide(group).subarray(GUIDE.gain).some(Boolean);
  }

  /** Starts from where the Newton steps ended, with their curvature. Unless `probed`, the guides begin idle. */
  begin(pointsOf: (group: number) => number[][], bases: Float64Array, probed = true): void {
    const { axes, groups } = this;
    for (let j = 0; j < groups; j++) {
      const points = pointsOf(j);
      const anchor = new Matrix(points).mean('column');
      const covariance = points
        .map((_, c) => gram(restrict(bases.subarray(9 * (c * groups + j)), axes)))
        .reduce((sum, term) => sum.add(term));
      const root = square(embed(choleskyRoot(covariance.div(points.length)), axes));
      this.form(j).set(formOfNormal(gram(root)));

      // One sd along a whitened axis scores the gradient there less ½, and the mode is that far.
      const guide = this.guide(j);
      for (let slot = 0; slot < SLOTS; slot++) {
        const point = anchor.map((x, axis) => (slot === 0 ? x : x + root.get(axis, slot - 1)));
        guide.set(point, GUIDE.points + 4 * slot);
      }
      if (!probed) root.mul(0);
      this.setCentre(
        j,
        root.sum('row').map((sum) => sum / 2),
        root.transpose(),
      );
    }
  }

  /** Stores one group's point, and the three probes from `probes[first]` that it was drawn with. */
  observe(
    draw: number,
    group: number,
    point: readonly number[],
    probes: Float32Array,
    first: number,
  ): void {
    const anchor = GUIDE.stride * group + GUIDE.points;
    const at = DRAW * (this.capacity * group + draw);
    for (const axis of this.axes) {
      this.window[at + axis] = point[axis] - this.guides[anchor + axis];
      this.window[at + 3 + axis] = probes[first + axis];
    }
  }

  /** Refits every proposal to the first `draws` draws of the window. Probes go unless they pay or are `needed`. */
  refit(draws: number, needed = false, { best, each } = WORTHWHILE): void {
    const groups = Array.from({ length: this.groups }, (_, j) => j);
    const shrinkages = groups.map((j) => {
      if (needed || !this.isProbed(j)) return needed ? Infinity : 0;
      if (draws < DRAWS_TO_JUDGE) return Infinity;
      const { points, residuals } = this.regress(j, draws, true);
      return volumeOf(points, this.axes) / volumeOf(residuals, this.axes);
    });
    const pays = shrinkages.some((shrinkage) => shrinkage > best);
    for (const j of groups) {
      const { gain, residuals } = this.regress(j, draws, pays && shrinkages[j] > each);
      this.setCentre(j, fitForm(residuals, this.form(j)), gain);
    }
  }

  /** The first `draws` of a group's window, one in each row. Points are offsets from the anchor. */
  observed(group: number, draws: number): { points: Matrix; probes: Matrix } {
    const at = DRAW * this.capacity * group;
    const stored = Matrix.from1DArray(draws, DRAW, this.window.subarray(at, at + DRAW * draws));
    return {
      points: stored.subMatrix(0, draws - 1, 0, 2),
      probes: stored.subMatrix(0, draws - 1, 3, 5),
    };
  }

  protected regress(group: number, draws: number, probing: boolean) {
    const { points, probes } = this.observed(group, draws);
    if (!probing) return { points, gain: new Matrix(3, 3), residuals: points };
    const gain = draws < DRAWS_TO_REGRESS ? this.gain(group) : fitGain(points, probes);
    return { points, gain, residuals: Matrix.sub(points, probes.mmul(gain)) };
  }

  /** One row per probe. */
  protected gain(group: number): Matrix {
    const guide = this.guide(group);
    return new Matrix(
      AXES.map((probe) => AXES.map((axis) => guide[GUIDE.gain + 4 * probe + axis])),
    );
  }

  protected setCentre(group: number, offset: readonly number[], gain: Matrix): void {
    const guide = this.guide(group);
    for (const axis of AXES) {
      guide[GUIDE.intercept + axis] = guide[GUIDE.points + axis] + offset[axis];
      guide.set(gain.getRow(axis), GUIDE.gain + 4 * axis);
    }
  }

  private guide(group: number): Float32Array {
    return this.guides.subarray(GUIDE.stride * group, GUIDE.stride * (group + 1));
  }

  private form(group: number): Float64Array {
    return this.forms.subarray(FORM.stride * group, FORM.stride * (group + 1));
  }
}
