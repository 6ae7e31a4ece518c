// A proposal law made of warm-up's own draws, each blurred by a t₂ along every free axis. It follows
// bends and second modes that no fixed form has.
import { log } from '../../../numeric/quick.js';
import type { Stream } from '../../../random/stream.js';
import type { Point } from '../../marginal/kernels/cpu/shapes.js';
import { FORM } from '../../marginal/kernels/group-form.js';

export const LANDMARKS = 32;

/** The blur, in the logistic scales of the block's form. */
const BLUR = 0.55;

export class Landmarks {
  private readonly widths: number[];
  /** How far the second coordinate follows the first. */
  private readonly lean: number;
  private readonly logHeight: number;

  /** `offsets` has three for each landmark, from the block's centre. */
  constructor(
    private readonly offsets: Float32Array,
    form: Float32Array,
  ) {
    const zetaScale = Math.min(form[FORM.zetaLeft], form[FORM.zetaRight]);
    this.widths = [form[FORM.alphaScale], form[FORM.kappaScale], zetaScale].map((x) => BLUR * x);
    this.lean = form[FORM.alphaScale] > 0 ? form[FORM.kappaByAlpha] / form[FORM.alphaScale] : 0;
    // A fixed axis adds a factor 2^(−3/2) to every kernel.
    this.logHeight = this.widths.reduce(
      (sum, width) => sum - Math.log(width || Math.SQRT1_2 ** 3),
      -Math.log(LANDMARKS),
    );
  }

  draw(centre: Point, stream: Stream): Point {
    const at = 3 * Math.floor(LANDMARKS * stream.uniform());
    const noise = this.widths.map((width) => {
      const side = 2 * stream.uniform() - 1;
      return width * side * Math.sqrt(2 / (1 - side * side));
    });
    noise[1] += this.lean * noise[0];
    return centre.map((x, axis) =>
      this.widths[axis] > 0 ? x + this.offsets[at + axis] + noise[axis] : x,
    ) as Point;
  }

  logDensity(point: Point, centre: Point): number {
    const { offsets, widths, lean } = this;
    const x = point[0] - centre[0];
    const y = point[1] - centre[1];
    const z = point[2] - centre[2];
    const u = widths[0] && 1 / widths[0];
    const v = widths[1] && 1 / widths[1];
    const w = widths[2] && 1 / widths[2];
    let sum = 0;
    for (let at = 0; at < offsets.length; at += 3) {
      const gap = x - offsets[at];
      const first = u * gap;
      const second = v * (y - offsets[at + 1] - lean * gap);
      const third = w * (z - offsets[at + 2]);
      const product = (2 + first * first) * (2 + second * second) * (2 + third * third);
      sum += 1 / (product * Math.sqrt(product));
    }
    return this.logHeight + log(sum);
  }
}
