// A block's three proposals. A group whose counts could be a Poisson's has a plateau of likelihood
// at large ζ, where α follows its prior. Warm-up seldom sees it, and a chain that wanders there
// would stay. So a broad law over the plateau is mixed with the fitted form, and so are landmarks.
// Each pair of points comes from one law, the present point's by its posterior chance, which keeps
// the pairs exchangeable.
import type { Normal } from '../../../model/priors.js';
import type { Stream } from '../../../random/stream.js';
import { proposalLogDensity, propose } from '../../marginal/kernels/cpu/group-proposals.js';
import type { Point } from '../../marginal/kernels/cpu/shapes.js';
import { FORM } from '../../marginal/kernels/group-form.js';
import type { Landmarks } from './landmarks.js';
import { exp, log } from '../../../numeric/quick.js';

const LARGEST_SHARES = { broad: 0.12, landmarks: 0.5 };

/** How far the plateau lies beyond the centre in the third coordinate, and its logistic scale. */
const PLATEAU_OFFSET = 2.5;
const PLATEAU_SCALE = 1.5;

export class Proposals {
  /** Of the form, the broad law and the landmarks. The last two grow with the doubt about ζ. */
  private readonly shares = [1, 0, 0];
  /** Their parts in the last density, in any unit. */
  private readonly weights = [1, 0, 0];
  private readonly broad = new Float32Array(FORM.stride);
  /** Unless α is fixed. */
  private readonly plateauAlpha?: number;

  /** `ofGroup` is given for the blocks that are groups. */
  constructor(
    private readonly form: Float32Array,
    private readonly ofGroup?: { alphaPrior: Normal; landmarks?: Landmarks },
  ) {
    if (!ofGroup) return;
    const { broad, shares } = this;
    const doubt = 2 * form[FORM.zetaRight] ** 2;
    shares[1] = Math.min(LARGEST_SHARES.broad, doubt);
    shares[2] = ofGroup.landmarks ? Math.min(LARGEST_SHARES.landmarks, 2 * doubt) : 0;
    shares[0] -= shares[1] + shares[2];
    broad[FORM.zetaLeft] = broad[FORM.zetaRight] = PLATEAU_SCALE;
    if (form[FORM.alphaScale] > 0) {
      const { mean, sd } = ofGroup.alphaPrior;
      broad[FORM.alphaScale] = 0.45 * sd;
      this.plateauAlpha = mean + 0.7 * sd;
    }
    broad[FORM.kappaScale] =
      1.5 * Math.hypot(form[FORM.kappaScale], form[FORM.kappaByAlpha], 0.5 * form[FORM.kappaSlope]);
  }

  /** The four slots' points, of which the first is `present`, and the log-density that it `held`. */
  draw(present: Point, centre: Point, walks: boolean, stream: Stream) {
    const { form, broad, shares, ofGroup } = this;
    const points = propose(form, present, centre, walks, stream);
    const held = this.logDensity(present, centre);
    if (!ofGroup || shares[1] === 0) return { points, centre, held };
    const partner = pick(walks ? shares : this.weights, stream);
    const fresh = pick(shares, stream);
    const others =
      partner === 1 || fresh === 1
        ? propose(broad, present, this.plateauOf(centre), walks, stream)
        : points;
    for (let slot = 1; slot < points.length; slot++) {
      const law = slot === 2 ? partner : slot === 1 && walks ? 0 : fresh;
      if (law === 1) points[slot] = others[slot];
      if (law === 2 && ofGroup.landmarks) points[slot] = ofGroup.landmarks.draw(centre, stream);
    }
    return { points, centre, held };
  }

  logDensity(point: Point, centre: Point): number {
    const { shares, weights } = this;
    const narrow = proposalLogDensity(this.form, point, centre);
    if (shares[1] === 0) return narrow;
    const wide = proposalLogDensity(this.broad, point, this.plateauOf(centre));
    const marked = this.ofGroup?.landmarks?.logDensity(point, centre) ?? -Infinity;
    const top = Math.max(narrow, wide, marked);
    weights[0] = shares[0] * exp(narrow - top);
    weights[1] = shares[1] * exp(wide - top);
    weights[2] = shares[2] * exp(marked - top);
    return top + log(weights[0] + weights[1] + weights[2]);
  }

  private plateauOf(centre: Point): Point {
    return [this.plateauAlpha ?? centre[0], centre[1], centre[2] + PLATEAU_OFFSET];
  }
}

function pick(weights: readonly number[], stream: Stream): number {
  const place = stream.uniform() * (weights[0] + weights[1] + weights[2]);
  return Number(place >= weights[0]) + Number(place >= weights[0] + weights[1]);
}
