// The plain model, in which a zero is a true zero and a species has one rate H everywhere.
import { drawTotalMass } from '../model/cell-draws.js';
import { laplaceExponent } from '../model/parameters.js';
import { sum } from '../numeric/summary.js';
import type { Prospect } from '../posterior/depth/types.js';
import { totalReach, type Visit } from '../posterior/depth/visit.js';
import type { Stream } from '../random/stream.js';
import type { KeptDraw, Run } from '../run/types.js';
import { missedMass, outlookOf, unseenMeasures } from './outlook.js';
import { binRates, type BinnedRates } from './rate-bins.js';
import type { Unreported } from './unreported.js';

export class ClosedForms implements Unreported {
  readonly closedForm = true;
  private readonly pool;
  private madeRates: Float64Array | undefined;
  private bins: BinnedRates | undefined;

  constructor(
    private readonly run: Run,
    private readonly draw: KeptDraw,
  ) {
    this.pool = unseenMeasures(run, draw).pool;
  }

  after(visits: readonly Visit[]): Prospect {
    const { pool } = this;
    const { start, column } = this.run.counts.cells;
    const reach = totalReach(visits);
    const perRate = (i: number) => missedMass(visits[i].levy, visits[i].exposure);
    return {
      newSpecies: () => laplaceExponent(pool, reach),
      newSpeciesIn: (i) => laplaceExponent(pool, visits[i].reach),
      arrivalsIn: (i) => this.absent(visits[i]).detected(visits[i].reach),
      missedIn: (i) => {
        const own = visits[i].reach;
        return (this.absent(visits[i]).missedRate(own) + missedMass(pool, own)) * perRate(i);
      },
      missedByAll: (i) => missedMass(pool, reach) * perRate(i),
      zeroHazard: (l) => {
        let absent = reach;
        for (let cell = start[l]; cell < start[l + 1]; cell++) absent -= visits[column[cell]].reach;
        return this.rates[l] * Math.max(absent, 0);
      },
    };
  }

  drawUnseen(stream: Stream) {
    const rate = drawTotalMass(stream, this.pool);
    return () => ({ rate });
  }

  unshown(species?: readonly number[]) {
    const { rates } = this;
    const rate = species ? species.reduce((total, l) => total + rates[l], 0) : sum(rates);
    return () => ({ rate });
  }

  /** θ₀ (1 + κ)^α₀ / (−α₀). */
  unseenSpecies(): number {
    const { alpha, theta, zeta } = this.pool;
    return (theta * zeta ** alpha) / -alpha;
  }

  private get rates(): Float64Array {
    return (this.madeRates ??= outlookOf(this.run, this.draw).rates);
  }

  private absent({ group }: Visit) {
    this.bins ??= binRates(this.run.counts, this.draw.logRates, this.rates);
    return group === undefined ? this.bins.all : this.bins.absent[group];
  }
}
