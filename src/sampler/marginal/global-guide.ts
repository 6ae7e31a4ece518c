// The pool's independent proposals, in (raw α₀, log Ψ₀, log κ). Its conditional posterior is an
// exponential family in four statistics that the global step leaves alone, so a regression on them
// finds its centre. The noise is logistic.
import { logisticNoise, pairedNoise } from './kernels/pairs.js';
import { SLOTS } from './kernels/engine.js';
import type { Stream } from '../../random/stream.js';

export const STATISTICS = 4;

const LINE = 1 + STATISTICS;

/** Places in `values`: per axis an intercept and its gains, a lower triangular root by rows, flags. */
const AT = { lines: 0, root: 3 * LINE, fitted: 3 * LINE + 9, reliable: 3 * LINE + 10 } as const;

const uniforms = new Float64Array(SLOTS);
const signed = new Float64Array(SLOTS);
/** By slot and axis. */
const noise = new Float64Array(3 * SLOTS);

export class GlobalGuide {
  readonly values = new Float64Array(AT.reliable + 1);

  get fitted(): boolean {
    return this.values[AT.fitted] === 1;
  }

  /** Whether warm-up saw its proposals taken often enough to do without most of the random walk. */
  get reliable(): boolean {
    return this.values[AT.reliable] === 1;
  }

  set(lines: readonly number[], root: Float64Array, reliable: boolean): void {
    this.values.set([...lines, ...root, 1, Number(reliable)]);
  }

  /** The direction in which only an axis' noise changes, by one logistic scale. */
  direction(axis: number): number[] {
    return [0, 1, 2].map((row) => this.values[AT.root + 3 * row + axis]);
  }

  /** How many of each direction lead from the centre to a point. */
  noiseAt(statistics: Float64Array, point: Float64Array): number[] {
    const { values } = this;
    const found = [0, 0, 0];
    for (let axis = 0; axis < 3; axis++) {
      const row = AT.root + 3 * axis;
      let rest = point[axis] - this.centre(axis, statistics);
      for (let k = 0; k < axis; k++) rest -= values[row + k] * found[k];
      if (values[row + axis] > 0) found[axis] = rest / values[row + axis];
    }
    return found;
  }

  /**
   * Given the present point at the start of `points`, adds those of slots 1 to 3 after it, and
   * fills `logDensity` up to a constant.
   */
  propose(
    statistics: Float64Array,
    points: Float64Array,
    logDensity: Float64Array,
    stream: Stream,
  ): void {
    const { values } = this;
    let distance = 0;
    logDensity.fill(1);
    for (let axis = 0; axis < 3; axis++) {
      const row = AT.root + 3 * axis;
      const scale = values[row + axis];
      const centre = this.centre(axis, statistics);
      for (let slot = 0; slot < SLOTS; slot++) {
        let median = centre;
        for (let k = 0; k < axis; k++) median += values[row + k] * noise[3 * slot + k];
        if (slot === 0) {
          noise[axis] = scale > 0 ? (points[axis] - median) / scale : 0;
          for (let other = 1; other < SLOTS; other++) uniforms[other] = stream.uniform();
          pairedNoise(uniforms, noise[axis], false, signed);
        } else {
          noise[3 * slot + axis] = logisticNoise(signed[slot]);
          points[3 * slot + axis] = median + scale * noise[3 * slot + axis];
          if (scale > 0) logDensity[slot] *= 0.25 * (1 - signed[slot] * signed[slot]);
        }
      }
      const spread = 1 + Math.exp(-Math.abs(noise[axis]));
      if (scale > 0) logDensity[0] /= spread * spread;
      distance += Math.abs(noise[axis]);
    }
    for (let slot = 0; slot < SLOTS; slot++) logDensity[slot] = Math.log(logDensity[slot]);
    logDensity[0] -= distance;
  }

  private centre(axis: number, statistics: Float64Array): number {
    const line = AT.lines + LINE * axis;
    let centre = this.values[line];
    for (let i = 0; i < STATISTICS; i++) centre += this.values[line + 1 + i] * statistics[i];
    return centre;
  }
}
