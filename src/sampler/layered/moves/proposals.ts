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
  private readonly broad = new Float32Array(FORM.stride);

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
    broad[FORM.alphaScale] = form[FORM.alphaScale] > 0 ? 0.45 * ofGroup.alphaPrior.sd : 0;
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
    const { form, broad, shares, ofGroup } = this;
    const points = propose(form, present, centre, walks, stream);
    if (!ofGroup || shares[1] === 0) {
      points.forEach((point, slot) => (densities[slot] = proposalLogDensity(form, point, centre)));
      return points;
    }
    const { alphaPrior, landmarks } = ofGroup;
    const alpha = broad[FORM.alphaScale] > 0 ? alphaPrior.mean + 0.7 * alphaPrior.sd : centre[0];
    const plateau: Point = [alpha, centre[1], centre[2] + PLATEAU_OFFSET];
    // The weight of each law at a point, over the largest; the mixture's log-density goes to its slot.
    const weigh = (slot: number) => {
      const narrow = proposalLogDensity(form, points[slot], centre);
      const wide = proposalLogDensity(broad, points[slot], plateau);
      const marked = landmarks?.logDensity(points[slot], centre) ?? -Infinity;
      const top = Math.max(narrow, wide, marked);
      const weights = [narrow, wide, marked].map((x, law) => shares[law] * exp(x - top));
      densities[slot] = top + log(weights[0] + weights[1] + weights[2]);
      return weights;
    };
    const held = weigh(0);
    const [partner, fresh] = [pick(walks ? shares : held, stream), pick(shares, stream)];
    const others =
      partner === 1 || fresh === 1 ? propose(broad, present, plateau, walks, stream) : points;
    for (let slot = 1; slot < points.length; slot++) {
      const law = slot === 2 ? partner : slot === 1 && walks ? 0 : fresh;
      if (law === 1) points[slot] = others[slot];
      if (law === 2 && landmarks) points[slot] = landmarks.draw(centre, stream);
      weigh(slot);
    }
    return points;
  }
}

function pick(weights: readonly number[], stream: Stream): number {
  const place = stream.uniform() * (weights[0] + weights[1] + weights[2]);
  return Number(place >= weights[0]) + Number(place >= weights[0] + weights[1]);
}
