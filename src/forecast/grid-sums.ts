// A model with detection or habitats.
import { Community } from '../model/community.js';
import { KnownSpecies } from '../posterior/depth/known-species.js';
import type { Prospect } from '../posterior/depth/types.js';
import { visitOf, type Visit } from '../posterior/depth/visit.js';
import { ZerosLater } from '../posterior/depth/zeros-later.js';
import { ZerosNow } from '../posterior/depth/zeros-now.js';
import type { Stream } from '../random/stream.js';
import type { KeptDraw, Run } from '../run/types.js';
import { drawWithMoments } from './mass.js';
import type { Unreported } from './unreported.js';
import { dot } from '../numeric/linear.js';

export class GridSums implements Unreported {
  readonly closedForm = false;
  private readonly zeros: ZerosNow;

  /** `depth` is the largest multiple of the table's exposure that will be asked about. */
  constructor(run: Run, draw: KeptDraw, depth?: number) {
    this.zeros = new ZerosNow(new Community(run.counts, draw, depth));
  }

  after(visits: readonly Visit[]): Prospect {
    return new ZerosLater(this.zeros, visits);
  }

  /** The groups share one factor, as they share the species; each has its own variance in all. */
  drawUnseen(stream: Stream) {
    const { zeros } = this;
    const fitted = zeros.community.zeros.map(({ levy }, j) =>
      zeros.unseenMoments(visitOf(levy, 0, j)),
    );
    const shared = fitted.reduce(
      (least, { mean, variance }) => (mean > 0 ? Math.min(least, variance / mean ** 2) : least),
      this.poolSpread(),
    );
    const factor = drawWithMoments(stream, { mean: 1, variance: shared });
    return (visit: Visit) => {
      const { mean, variance } =
        visit.group === undefined ? zeros.unseenMoments(visit) : fitted[visit.group];
      const own = factor * (variance - shared * mean ** 2);
      return { rate: 0, rest: { mean: factor * mean, variance: own } };
    };
  }

  unshown(species?: readonly number[]) {
    const { zeros } = this;
    const known = species ? new KnownSpecies(zeros.community, species) : zeros.known;
    return (visit: Visit, rate: number) => ({ rate, rest: zeros.absentMoments(visit, known) });
  }

  unseenSpecies(): number {
    const { alpha0, theta0 } = this.zeros.community.draw.hyperparameters;
    return Math.max(0, theta0 / -alpha0 - this.zeros.reported.now);
  }

  /** The squared coefficient of variation of the unseen species' summed rates in their habitats. */
  private poolSpread(): number {
    const { community } = this.zeros;
    const { grid, kappas, shape } = community;
    const sizes = grid.rates.map((rate) =>
      kappas.reduce((sum, kappa) => sum + (rate * kappa) / (1 + (rate * kappa) / shape), 0),
    );
    const squares = sizes.map((size) => size * size);
    return dot(community.unseen(), squares) / dot(community.unseen(), sizes) ** 2;
  }
}
