// A block's three proposals. A group whose counts could be a Poisson's has a plateau of likelihood
// at large ζ, where α follows its prior. Warm-up seldom sees it, and a chain that wanders there
// would stay. So a second, broad law over the plateau is mixed in. Each pair of points comes from
// one of the two laws, the present point's by its posterior chance, which keeps the pairs exchangeable.
import type { Normal } from '../../../model/priors.js';
import { softplus } from '../../../numeric/special.js';
import type { Stream } from '../../../random/stream.js';
import { proposalLogDensity, propose } from '../../marginal/kernels/cpu/group-proposals.js';
import type { Point } from '../../marginal/kernels/cpu/shapes.js';
import { FORM } from '../../marginal/kernels/group-form.js';

const LARGEST_SHARE = 0.25;

/** How far the plateau lies beyond the centre in the third coordinate, and its logistic scale. */
const PLATEAU_OFFSET = 2.5;
const PLATEAU_SCALE = 1.5;

export class Proposals {
  /** The share of the broad law, which grows with the doubt about ζ. */
  private readonly share: number;
  private readonly broad = new Float32Array(FORM.stride);

  /** `alphaPrior` is given for the blocks that are groups or habitats. */
  constructor(
    private readonly form: Float32Array,
    private readonly alphaPrior?: Normal,
  ) {
    const { broad } = this;
    this.share = alphaPrior ? Math.min(LARGEST_SHARE, 2 * form[FORM.zetaRight] ** 2) : 0;
    broad[FORM.zetaLeft] = broad[FORM.zetaRight] = PLATEAU_SCALE;
    broad[FORM.alphaScale] = alphaPrior && form[FORM.alphaScale] > 0 ? 0.45 * alphaPrior.sd : 0;
    broad[FORM.kappaScale] =
      1.5 * Math.hypot(form[FORM.kappaScale], form[FORM.kappaByAlpha], 0.5 * form[FORM.kappaSlope]);
  }

  /** The four slots' points, of which the first is `present`. Their log-densities go to `densities`. */
  draw(
    present: Point,
    centre: Point,
    walks: boolean,
    stream: Stream,
    densities: Float64Array,
  ): Point[] {
    const { form, broad, share, alphaPrior } = this;
    const points = propose(form, present, centre, walks, stream);
    if (!alphaPrior || share === 0) {
      points.forEach((point, slot) => (densities[slot] = proposalLogDensity(form, point, centre)));
      return points;
    }
    const alpha = broad[FORM.alphaScale] > 0 ? alphaPrior.mean + 0.7 * alphaPrior.sd : centre[0];
    const plateau: Point = [alpha, centre[1], centre[2] + PLATEAU_OFFSET];
    const ofBroad = (point: Point) => Math.log(share) + proposalLogDensity(broad, point, plateau);
    const ofBoth = (point: Point) => {
      const narrow = Math.log1p(-share) + proposalLogDensity(form, point, centre);
      return narrow + softplus(ofBroad(point) - narrow);
    };
    densities[0] = ofBoth(present);
    const partner = stream.uniform() < (walks ? share : Math.exp(ofBroad(present) - densities[0]));
    const fresh = stream.uniform() < share;
    if (partner || fresh) {
      const others = propose(broad, present, plateau, walks, stream);
      if (partner) points[2] = others[2];
      if (fresh) points[3] = others[3];
      if (fresh && !walks) points[1] = others[1];
    }
    for (let slot = 1; slot < points.length; slot++) densities[slot] = ofBoth(points[slot]);
    return points;
  }
}
