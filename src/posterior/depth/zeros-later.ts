import { addInto, blank, copied } from '../../numeric/blank.js';
import { type RateWeights } from '../../model/rate-grid.js';
import { ZeroLaw } from '../../model/zero-law.js';
import type { Trials } from '../../random/trials.js';
import type { DroppedTotals } from './dropped-totals.js';
import type { Prospect } from './types.js';
import { totalReach, type Visit } from './visit.js';
import { atNodes, type ZerosNow } from './zeros-now.js';
import { dot } from '../../numeric/linear.js';
import { exp, expm1 } from '../../numeric/quick.js';

/** One visit. Its hazard is log Z(M) − log Z(M + m) by H: a zero stays with chance e^(−hazard). */
interface Step {
  habitat: number;
  group?: number;
  before?: ZeroLaw;
  after: ZeroLaw;
  hazard?: Float64Array;
  fill?: Float64Array;
  staying?: Float64Array;
}

/** The hazards of all visits: of each habitat by H and by G, and of the study by G. */
interface Hazards {
  byRate: Float64Array[];
  byGlobalRate: Float64Array[];
  study: Float64Array;
}

/** The prospect of any model, detection and habitats included, by sums over the grid of rates. */
export class ZerosLater implements Prospect {
  private readonly steps: Step[];
  private readonly stepOf = new Map<number | undefined, Step>();
  private readonly kappa: number;
  private readonly stillUnseen: RateWeights[] = [];
  private madeHazards: Hazards | undefined;
  private madeDropped: DroppedTotals | undefined;

  constructor(
    private readonly now: ZerosNow,
    private readonly visits: readonly Visit[],
  ) {
    const { community } = now;
    this.kappa = community.kappa + totalReach(visits);
    this.steps = visits.map((visit) => {
      const { group, exposure } = visit;
      const before = group === undefined ? undefined : community.zeros[group];
      const after =
        before && exposure === 0
          ? before
          : new ZeroLaw((before ?? visit).levy, (before?.exposure ?? 0) + exposure, now.misses);
      return { habitat: now.habitatOf(visit), group, before, after };
    });
    for (const step of this.steps) this.stepOf.set(step.group, step);
  }

  newSpecies(): number {
    return this.now.reported.gain(this.steps.filter(({ before, after }) => before !== after));
  }

  newSpeciesIn(visit: number): number {
    const step = this.steps[visit];
    const { habitat, before, after } = step;
    const fromZeros = dot(this.now.unseenIn(habitat), this.fill(step));
    const [then, later] = this.dropped();
    if (!then || !later) return fromZeros;
    const released =
      then.withReads(habitat, before, after) - later.withReads(habitat, after, after);
    return Math.max(0, fromZeros + released);
  }

  arrivalsIn(visit: number): Trials {
    const step = this.steps[visit];
    return this.now.known.arrivals(step.habitat, step.group, this.fill(step));
  }

  missedIn(visit: number): number {
    const step = this.steps[visit];
    const { habitat, group, before, after } = step;
    const fill = this.fill(step);
    const rates = copied(this.staying(step));
    for (let i = 0; i < rates.length; i++) rates[i] *= 1 - fill[i];
    const zeros =
      this.now.known.sum(habitat, group, rates) + dot(this.now.unseenIn(habitat), rates);
    const [then, later] = this.dropped();
    if (!then || !later) return zeros;
    // Those still dropped, and those that are no longer but have no read here.
    const released =
      then.rateWithoutReads(habitat, before, after) - later.rateWithoutReads(habitat, after, after);
    return zeros + released + later.mean(habitat, after.levy, after.exposure);
  }

  missedByAll(visit: number): number {
    const step = this.steps[visit];
    const { habitat, after } = step;
    const dropped = this.dropped()[1]?.mean(habitat, after.levy, after.exposure) ?? 0;
    const weights = (this.stillUnseen[habitat] ??= this.unseenLater(habitat));
    return dot(weights, this.staying(step)) + dropped;
  }

  zeroHazard(species: number): number {
    const { community } = this.now;
    const { grid, layout, draw } = community;
    const { start, column } = community.counts.cells;
    const { populations } = layout;
    const { byRate, byGlobalRate, study } = this.hazards();
    let hazard = grid.valueAt(study, draw.logRates[species]);
    for (let at = populations.start[species]; at < populations.start[species + 1]; at++) {
      const k = populations.habitat[at];
      hazard += grid.valueAt(byRate[k], community.logRates[at]);
      hazard -= grid.valueAt(byGlobalRate[k], draw.logRates[species]);
    }
    for (let cell = start[species]; cell < start[species + 1]; cell++) {
      const step = this.stepOf.get(column[cell]);
      if (step) hazard -= grid.valueAt(this.hazard(step), community.logRateOfCell(cell));
    }
    return Math.max(0, hazard);
  }

  private hazard(step: Step): Float64Array {
    if (step.hazard) return step.hazard;
    const { community } = this.now;
    const { rates } = community.grid;
    const { group, before, after } = step;
    const hazard = blank(rates.length);
    if (before === after) return (step.hazard = hazard);
    if (group !== undefined) hazard.set(community.groupLogZero(group));
    addInto(hazard, after.logChances(rates), -1);
    return (step.hazard = hazard);
  }

  private fill(step: Step): Float64Array {
    if (step.fill) return step.fill;
    const fill = copied(this.hazard(step));
    for (let i = 0; i < fill.length; i++) fill[i] = fill[i] > 0 ? -expm1(-fill[i]) : 0;
    return (step.fill = fill);
  }

  /** E[σ | H, a zero after the visit]. */
  private staying(step: Step): Float64Array {
    const { rates } = this.now.community.grid;
    const { after } = step;
    return (step.staying ??= atNodes(rates, after.kappa, (rate) => after.meanLocalRate(rate)));
  }

  private hazards(): Hazards {
    if (this.madeHazards) return this.madeHazards;
    const { community } = this.now;
    const nodes = community.grid.rates.length;
    const byRate = community.kappas.map(() => blank(nodes));
    const kappas = community.kappas.slice();
    this.steps.forEach((step, visit) => {
      addInto((byRate[step.habitat] ??= blank(nodes)), this.hazard(step));
      kappas[step.habitat] = (kappas[step.habitat] ?? 0) + this.visits[visit].reach;
    });
    const study = blank(nodes);
    const byGlobalRate = byRate.map((hazard, k) => {
      const [logZero, own] = [community.habitatLogZero(k), community.logEmpty(k)].map(copied);
      addInto(logZero, hazard, -1);
      addInto(own, community.overHabitatFactor(logZero, kappas[k]), -1);
      addInto(study, own);
      return own;
    });
    return (this.madeHazards = { byRate, byGlobalRate, study });
  }

  /** The rates H in a habitat of the species whose cells are still all zeros. */
  private unseenLater(habitat: number): RateWeights {
    const { community } = this.now;
    const { byRate, byGlobalRate, study } = this.hazards();
    const elsewhere = copied(community.unseen());
    for (let i = 0; i < study.length; i++) elsewhere[i] *= exp(byGlobalRate[habitat][i] - study[i]);
    const rates = community.ratesIfEmpty(habitat, elsewhere);
    for (let i = 0; i < rates.length; i++) rates[i] *= exp(-byRate[habitat][i]);
    return rates;
  }

  /** Under a filter on totals, the dropped species before the visits and after them. */
  private dropped(): (DroppedTotals | undefined)[] {
    const then = this.now.dropped(this.kappa);
    if (then && !this.madeDropped) {
      const unvisited = this.now.sampled.filter((_, j) => !this.stepOf.has(j));
      const visited = this.steps.map(({ habitat, after }) => ({ habitat, law: after }));
      this.madeDropped = this.now.droppedOf([...unvisited, ...visited], this.kappa);
    }
    return [then, this.madeDropped];
  }
}
