// The twins of population-update.wgsl and species-update.wgsl, for one chain at a time.
import type { Stream } from '../../../../random/stream.js';
import { proposeRate } from '../../../marginal/kernels/cpu/species.js';
import { LOG_BOUND } from '../../../marginal/kernels/engine.js';
import { TAIL_EDGE, type RateRequest } from '../engine.js';
import { lookUp } from '../grid.js';
import { listOf, type LayeredLayout } from '../layout.js';
import type { SlotView } from './view.js';
import { logLikelihood } from './population.js';
import { exp, log } from '../../../../numeric/quick.js';

export interface ChainRates {
  logRates: Float32Array;
  centred: Float32Array;
}

const TAIL_TOP = 1;

/** Updates the rates of one chain. */
export class RateUpdate {
  private readonly offers: Float32Array;

  constructor(
    private readonly layout: LayeredLayout,
    private readonly view: SlotView,
    private readonly rates: ChainRates,
    private readonly moments: Float32Array,
    private readonly request: RateRequest,
    private readonly stream: Stream,
  ) {
    this.offers = new Float32Array(layout.habitats);
  }

  /** `absenceAt` gives the place of a habitat's table; the habitat after the last stands for all. */
  run(absenceAt: (habitat: number) => number): void {
    const { layout, view, offers } = this;
    const { logRates, centred } = this.rates;
    if (!layout.hasHabitats) {
      for (let row = 0; row < layout.rows; row++) this.offer(row, 0, 0, false, true);
      return;
    }
    for (let l = 0; l < layout.species; l++) {
      const row = layout.cells.species + l;
      const present = logRates[row];
      const { next, threshold } = this.propose(row, view.logTilt);
      const absenceRise = (habitat: number) =>
        lookUp(this.request.absence, absenceAt(habitat), next - view.origin) -
        lookUp(this.request.absence, absenceAt(habitat), present - view.origin);
      const populations = listOf(layout.ofSpecies, l);
      const alone = populations.length === 1;
      const joint = alone || this.request.joint;
      let rise = absenceRise(layout.habitats) - view.alpha0 * (next - present);
      rise -= exp(next) - exp(present);
      for (const population of populations) {
        rise += this.offer(population, present, next, joint, alone || !joint);
        rise -= absenceRise(layout.habitatOf[population]);
      }
      centred[row] = Math.max(present + view.logTilt, TAIL_EDGE);
      if (!(next < LOG_BOUND && threshold < rise)) continue;
      logRates[row] = next;
      for (const population of populations)
        logRates[population] = offers[layout.habitatOf[population]];
    }
  }

  private propose(row: number, offset: number, unit = 1) {
    const { layout, view, moments, stream, rates, request } = this;
    const [centre, sd] = [unit * moments[2 * row] - offset, unit * moments[2 * row + 1]];
    const present = rates.logRates[row];
    // As `species_form` and `propose_species` of global-proposal.wgsl.
    const isGlobal = row >= layout.cells.species;
    const width = isGlobal ? 0.72 : undefined;
    const skew = isGlobal ? Math.min(Math.max(0.1 * (1 - moments[2 * row]), 0), 0.25) : undefined;
    const tuned = proposeRate(stream.seek(row), present, centre, sd, request.walks, width, skew);
    const rate = 1 - view.alpha0;
    const isSpecies = !layout.hasHabitats || isGlobal;
    if (
      !isSpecies ||
      layout.cellsOf[row] > 1 ||
      stream.uniform32() >= Math.min(1 - (request.walks ? 1.5 : 6) * rate, 0.5)
    )
      return tuned;
    const top = TAIL_TOP - view.logTilt;
    const next = top + log(stream.seek(row).uniform32()) / rate;
    const hastings = present <= top ? rate * (present - next) : -Infinity;
    return { next, threshold: tuned.threshold + tuned.hastings - hastings, hastings };
  }

  /**
   * Updates a population unless the step is `joint`. Then it offers the log rate that goes with its
   * species' proposal, and returns the rise that taking both would bring.
   */
  private offer(row: number, global: number, proposed: number, joint: boolean, proposes: boolean) {
    const { layout, view, offers } = this;
    const { logRates, centred } = this.rates;
    const present = logRates[row];
    const nextGlobal = joint ? proposed : global;
    const evidence = view.evidence(row, true);
    const centre = view.centre(evidence, global);
    const unit = view.unit(evidence);
    const own = this.propose(row, -centre, unit);
    const carried = joint ? view.centre(evidence, proposed) - centre : 0;
    const next = (proposes ? own.next : present) + carried;
    const held = logLikelihood(layout, view, row, present) + view.logPrior(present, global);
    const rise = logLikelihood(layout, view, row, next) + view.logPrior(next, nextGlobal) - held;
    centred[row] = Math.max(present - centre, TAIL_EDGE) / unit;
    if (!Number.isFinite(held)) logRates[row] = NaN;
    else if (!joint && own.threshold < rise) logRates[row] = next;

    offers[layout.habitatOf[row]] = joint ? next : logRates[row];
    if (joint) return rise + (proposes ? own.hastings : 0);
    return view.logPrior(logRates[row], proposed) - view.logPrior(logRates[row], global);
  }
}
